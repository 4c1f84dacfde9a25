import { sortPrefix } from '../../base/keys/words.js';
import { LIMITS } from '../../base/limits.js';
import type { NumberedCell } from '../../semantics/cell.js';
import { checkCopies, tooManyEvents } from '../../semantics/finiteness.js';
import type { Model } from '../../semantics/model.js';
import { start, testsFreeMarking } from '../../semantics/starters.js';
import { EnablingIndex } from '../../simulation/enabling-index.js';
import type { StateSpace } from '../encoding/state-space.js';
import type { MemoryTable } from './memory-table.js';
import { StepConstraints } from './step-constraints.js';

/** Finds a cell's starters. Only an event that passes its guards can start, so `start` is asked about no other. */
export class StarterSearch {
  private readonly model: Model;
  private readonly enabling: EnablingIndex;
  private constraints: StepConstraints | undefined;

  /** Whether the guards, and for a G-net the memory, are all that `start` could ask for. */
  private readonly plain: boolean;

  constructor(
    { model, sample }: StateSpace,
    private readonly memories?: MemoryTable,
  ) {
    this.model = model;

    this.enabling = new EnablingIndex(model, sample.frequency, testsFreeMarking(model));
    this.plain = model.rules.autoconcurrency && testsFreeMarking(model) && !model.hasCapacities;
  }

  find(cell: NumberedCell): void {
    const { model } = this;
    const { enabled } = this.enabling;
    const candidates = cell.dimension < model.maxDim ? this.enabling.find(cell.marking) : 0;
    sortPrefix(enabled, candidates);
    const starters = cell.reserveStarters(candidates);
    let count = 0;
    for (let i = 0; i < candidates; i++) {
      if (this.memories) {
        const memory = this.memories.ofStarting(enabled[i], cell.marking.tokens);
        if (!memory || (!(this.plain && memory.isChecked) && !start(model, cell, enabled[i], memory)))
          continue;
        memory.isChecked = true;
        cell.starterMemories[count] = memory;
      } else if (!this.plain && !start(model, cell, enabled[i])) continue;
      starters[count++] = enabled[i];
    }
    cell.lastStarter = count;
    if (count > 0 && cell.dimension === LIMITS.dimension) throw tooManyEvents(model);
    if (cell.dimension === 0 && model.maxDim === Infinity) this.checkDimension(cell);
  }

  /** Sees at a 0-cell that the dimension will pass its limit, which the walk itself would take hours to reach. */
  private checkDimension({ marking, starters, lastStarter }: NumberedCell): void {
    const { model } = this;
    const constraints = (this.constraints ??= new StepConstraints(model));
    constraints.load(marking.tokens, starters, lastStarter);
    for (let i = 0; i < lastStarter; i++) {
      const event = starters[i];
      const { weights } = model.events[event];
      checkCopies(model, event, weights ? this.copies(event, marking.tokens) : constraints.copies(event));
    }
  }

  /** A lower bound on the copies of a marking-dependent transition that can run at once. */
  private copies(event: number, marking: Float64Array): number {
    const { events, rules, capacity } = this.model;
    const { weights, reads } = events[event];
    const first = weights!.evaluate(marking)!;
    if (!rules.autoconcurrency || first.pre.some(([place]) => marking[place] <= LIMITS.dimension)) return 1;
    const tokens = marking.slice();
    for (let copies = 0; copies <= LIMITS.dimension; copies++) {
      const memory = weights!.evaluate(tokens);
      if (memory === undefined || reads.some(([place, needed]) => tokens[place] < needed)) return copies;
      if (memory.post.some(([place]) => capacity[place] !== Infinity)) return copies;
      if (memory.pre.length === 0) return Infinity;
      for (const [place, consumed] of memory.pre) tokens[place] -= consumed;
    }
    return LIMITS.dimension + 1;
  }
}
