import type { Keys } from '../../../base/keys/key-buffer.js';
import { sortPrefix } from '../../../base/keys/words.js';
import { LIMITS } from '../../../base/limits.js';
import { NumberedCell } from '../../../semantics/cell.js';
import { checkCopies, tooManyEvents } from '../../../semantics/finiteness.js';
import type { Model } from '../../../semantics/model.js';
import { Terminators } from '../../../semantics/terminators.js';
import { EnablingIndex } from '../../../simulation/enabling-index.js';
import { Rows } from '../../../simulation/rows.js';
import type { PackedMarking } from '../../encoding/packed-marking.js';
import type { StateSpace } from '../../encoding/state-space.js';
import type { Walk } from '../../successors/walk.js';
import { StepConstraints } from '../../successors/step-constraints.js';

/**
 * Visits the cells over one marking, depth first. Starting events in event order reaches each cell
 * exactly once, so nothing is looked up, and the explicit stack lets a walk pause at any cell.
 */
export class CornerWalk implements Walk {
  readonly cell: NumberedCell;
  private readonly model: Model;
  private readonly marking: PackedMarking;
  private readonly enabling: EnablingIndex;
  private readonly constraints: StepConstraints;
  private readonly terminators: Terminators;
  private readonly pre: Rows;
  /** By dimension: where that cell's starters begin in `cell.starters`, and which one to follow next. */
  private readonly first = new Int32Array(LIMITS.dimension + 2);
  private readonly cursor = new Int32Array(LIMITS.dimension + 1);
  private atCorner = false;

  constructor(space: StateSpace) {
    const model = (this.model = space.model);
    this.marking = space.marking();
    this.cell = new NumberedCell(this.marking);
    this.enabling = new EnablingIndex(model, space.sample.frequency);
    this.constraints = new StepConstraints(model);
    this.terminators = new Terminators(model);
    this.pre = new Rows(model.events.map(({ pre }) => pre));
  }

  load(keys: Keys, at: number): void {
    const { cell, marking, enabling, constraints } = this;
    marking.load(keys, at);
    const count = enabling.find(marking);
    const starters = cell.reserveStarters(count);
    for (let i = 0; i < count; i++) starters[i] = enabling.enabled[i];
    sortPrefix(starters, count);
    constraints.load(marking.tokens, starters, count);
    for (let i = 0; i < count; i++) checkCopies(this.model, starters[i], constraints.copies(starters[i]));
    cell.dimension = this.cursor[0] = 0;
    this.first[1] = count;
    this.atCorner = true;
  }

  readonly next = (): boolean => {
    const { cell, first, cursor } = this;
    if (this.atCorner) {
      this.atCorner = false;
    } else {
      while (cursor[cell.dimension] === first[cell.dimension + 1]) {
        if (cell.dimension === 0) return false;
        const event = cell.events[--cell.dimension];
        this.constraints.undo(event);
        this.moveTokens(event, 1);
      }
      this.start(cell.starters[cursor[cell.dimension]++]);
    }
    cell.moves++;
    cell.firstStarter = first[cell.dimension];
    cell.lastStarter = first[cell.dimension + 1];
    this.terminators.find(cell);
    return true;
  };

  private readonly start = (event: number): void => {
    const { cell, first, constraints } = this;
    if (cell.dimension === LIMITS.dimension) throw tooManyEvents(this.model);
    constraints.begin(event);
    this.moveTokens(event, -1);
    cell.events[cell.dimension] = event;
    const dimension = ++cell.dimension;
    // Whatever can start now could start before, so the lower face's starters are the only candidates.
    const from = first[dimension - 1];
    const to = first[dimension];
    const starters = cell.reserveStarters(2 * to - from);
    let end = to;
    let earlier = 0;
    for (let i = dimension < this.model.maxDim ? from : to; i < to; i++) {
      if (!constraints.allows(starters[i])) continue;
      if (starters[i] < event) earlier++;
      starters[end++] = starters[i];
    }
    this.cursor[dimension] = to + earlier;
    first[dimension + 1] = end;
  };

  private moveTokens(event: number, sign: number): void {
    const { start, place, tokens } = this.pre;
    for (let i = start[event]; i < start[event + 1]; i++) this.marking.tokens[place[i]] += sign * tokens[i];
  }
}
