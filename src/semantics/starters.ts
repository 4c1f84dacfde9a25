import { LIMITS } from '../base/limits.js';
import { sortPrefix } from '../base/words.js';
import { type Memory, tokensAt } from '../net/multiset.js';
import type { Cell } from './cell.js';
import { Claims } from './claims.js';
import { Enabling } from './enabling.js';
import { checkCopies, endlessEvent, tooManyEvents, tooManyTokens } from './halts.js';
import type { Model } from './model.js';
import type { Space } from './space.js';

/** Finds the starters of any cell, by the definitions of the four semantics. */
export class Starters {
  private readonly model: Model;
  private readonly enabling: Enabling;
  private readonly claims: Claims;
  /** Whether tests look at the corner; otherwise `enabling` applies them to the free marking. */
  private readonly testsCorner: boolean;
  /** Whether enough tokens are all that an event needs. */
  private readonly plain: boolean;

  constructor({ model, sample }: Space) {
    const { semantics, autoconcurrency } = model.rules;
    this.model = model;
    this.testsCorner = model.hasTests && (semantics === 'a-posteriori' || semantics === 'a-priori-step');
    this.enabling = new Enabling(model, sample.frequency, !this.testsCorner);
    this.claims = new Claims(model);
    this.plain = autoconcurrency && !this.testsCorner && !model.hasMemory && !model.hasCapacities;
  }

  find(cell: Cell): void {
    const { model } = this;
    const { enabled } = this.enabling;
    const candidates = cell.dimension < model.maxDim ? this.enabling.find(cell.marking) : 0;
    sortPrefix(enabled, candidates);
    const starters = cell.reserveStarters(candidates);
    let count = 0;
    for (let i = 0; i < candidates; i++) {
      if (!this.plain) {
        const memory = this.memoryOfStart(cell, enabled[i]);
        if (memory === undefined) continue;
        if (model.hasMemory) cell.starterMemories[count] = memory;
      }
      starters[count++] = enabled[i];
    }
    cell.lastStarter = count;
    if (count > 0 && cell.dimension === LIMITS.dimension) throw tooManyEvents(model);
    if (cell.dimension === 0 && model.maxDim === Infinity) this.checkDimension(cell);
  }

  /** What the event would remember, if starting it leads to a cell. */
  private memoryOfStart(cell: Cell, event: number): Memory | undefined {
    const { model } = this;
    const { autoconcurrency } = model.rules;
    if (!autoconcurrency && cell.events.subarray(0, cell.dimension).includes(event)) return undefined;
    const rule = model.events[event];
    const memory = rule.weights ? rule.weights.evaluate(cell.marking.tokens) : rule;
    if (memory === undefined || (model.hasCapacities && !this.hasRoom(cell, memory))) return undefined;
    if (this.testsCorner && !this.passesInCorner(cell, event)) return undefined;
    for (const [place, tokens] of memory.post) if (tokens > LIMITS.tokens) throw tooManyTokens(model, place);
    if (model.hasMemory && memory.pre.length === 0 && autoconcurrency && model.maxDim === Infinity) {
      if (memory.post.every(([place]) => model.capacity[place] === Infinity))
        throw endlessEvent(model, event);
    }
    return memory;
  }

  /** Adds up an amount over the running events. */
  private total(cell: Cell, amount: (memory: Memory) => number): number {
    const { hasMemory, events } = this.model;
    let sum = 0;
    for (let at = 0; at < cell.dimension; at++)
      sum += amount(hasMemory ? cell.memories[at] : events[cell.events[at]]);
    return sum;
  }

  private hasRoom(cell: Cell, starting: Memory): boolean {
    return starting.post.every(([place]) => {
      const capacity = this.model.capacity[place];
      if (capacity === Infinity) return true;
      const reserved = ({ pre, post }: Memory): number =>
        Math.max(tokensAt(pre, place), tokensAt(post, place));
      const free = cell.marking.tokens[place] - tokensAt(starting.pre, place);
      return free + reserved(starting) + this.total(cell, reserved) <= capacity;
    });
  }

  private passesInCorner(cell: Cell, event: number): boolean {
    const starting = this.model.events[event];
    const aPosteriori = this.model.rules.semantics === 'a-posteriori';
    const corner = (place: number): number =>
      cell.marking.tokens[place] + this.total(cell, ({ pre }) => tokensAt(pre, place));
    const tested = aPosteriori ? new Set([event, ...cell.events.subarray(0, cell.dimension)]) : [event];
    for (const own of [...tested].map((index) => this.model.events[index])) {
      const byOthers = (side: keyof Memory, place: number): number => {
        const amount = (memory: Memory): number => tokensAt(memory[side], place);
        return aPosteriori ? this.total(cell, amount) - amount(own) + amount(starting) : 0;
      };
      if (own.inhibitors.some(([place, threshold]) => corner(place) + byOthers('post', place) >= threshold))
        return false;
      if (own.reads.some(([place, needed]) => corner(place) - byOthers('pre', place) < needed)) return false;
    }
    return true;
  }

  /** Sees at a 0-cell that the dimension will pass its limit, which the walk itself would take hours to reach. */
  private checkDimension({ marking, starters, lastStarter }: Cell): void {
    const { model, claims } = this;
    claims.load(marking.tokens, starters, lastStarter);
    for (let i = 0; i < lastStarter; i++) {
      const event = starters[i];
      checkCopies(
        model,
        event,
        model.events[event].weights ? this.copies(event, marking.tokens) : claims.copies(event),
      );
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
