import type { Keys } from '../base/key-buffer.js';
import { LIMITS } from '../base/limits.js';
import { sortPrefix } from '../base/words.js';
import { Cell, type Walk } from './cell.js';
import { Claims } from './claims.js';
import { Enabling } from './enabling.js';
import { checkCopies, tooManyEvents } from './halts.js';
import type { Model } from './model.js';
import type { PackedMarking } from './packed-marking.js';
import { Rows } from './rows.js';
import type { Space } from './space.js';
import { Terminators } from './terminators.js';

/**
 * Visits the cells over one marking, depth first. Starting events in event order reaches each cell
 * exactly once, so nothing is looked up, and the explicit stack lets a walk pause at any cell.
 */
export class CornerWalk implements Walk {
  readonly cell: Cell;
  private readonly model: Model;
  private readonly marking: PackedMarking;
  private readonly enabling: Enabling;
  private readonly claims: Claims;
  private readonly terminators: Terminators;
  private readonly pre: Rows;
  /** By dimension: where that cell's starters begin in `cell.starters`, and which one to follow next. */
  private readonly first = new Int32Array(LIMITS.dimension + 2);
  private readonly cursor = new Int32Array(LIMITS.dimension + 1);
  private atCorner = false;

  constructor(space: Space) {
    const model = (this.model = space.model);
    this.marking = space.marking();
    this.cell = new Cell(this.marking);
    this.enabling = new Enabling(model, space.sample.frequency);
    this.claims = new Claims(model);
    this.terminators = new Terminators(model);
    this.pre = new Rows(model.events.map(({ pre }) => pre));
  }

  load(keys: Keys, at: number): void {
    const { cell, marking, enabling, claims } = this;
    marking.load(keys, at);
    const count = enabling.find(marking);
    const starters = cell.reserveStarters(count);
    for (let i = 0; i < count; i++) starters[i] = enabling.enabled[i];
    sortPrefix(starters, count);
    claims.load(marking.tokens, starters, count);
    for (let i = 0; i < count; i++) checkCopies(this.model, starters[i], claims.copies(starters[i]));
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
        this.claims.undo(event);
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
    const { cell, first, claims } = this;
    if (cell.dimension === LIMITS.dimension) throw tooManyEvents(this.model);
    claims.begin(event);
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
      if (!claims.allows(starters[i])) continue;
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
