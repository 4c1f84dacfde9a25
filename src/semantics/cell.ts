import { atLeast } from '../base/keys/words.js';
import { LIMITS } from '../base/limits.js';
import type { Marking } from './marking.js';
import { compareMemories, type Memory } from './memory.js';

/**
 * A cell (m, U) of Section 4, with places and events as numbers, and its outgoing edges. m is the free marking and U
 * the conclist. Event t has the lower face (m + pre(t), U − t) and the upper face (m + post(t), U − t).
 * One object stands for cell after cell.
 */
export class NumberedCell {
  dimension = 0;
  /** The conclist. */
  readonly events = new Int32Array(LIMITS.dimension + 1);
  /** One for each running event of a G-net; otherwise empty. */
  readonly memories: Memory[] = [];
  /** The events that can start lie from `firstStarter` to `lastStarter`, in event order. */
  starters: Int32Array = new Int32Array(4096);
  firstStarter = 0;
  lastStarter = 0;
  /** Under time, the transitions that wait. Those of them that time lets start next are the starters. */
  waiting: Int32Array | undefined;
  /** Indexed like `starters`, for a G-net. */
  readonly starterMemories: Memory[] = [];
  /** Positions in the conclist of the events that can terminate alone: the last of each run of copies. */
  readonly terminators = new Int32Array(LIMITS.dimension + 1);
  terminatorCount = 0;
  /** The positions of each joint terminator's events. */
  joints: readonly (readonly number[])[] = [];
  missingUpperFaces = 0;
  /**
   * Counts the moves of a depth-first walk, in which each cell but a corner is the latest cell of one dimension
   * less with its last event started. Other walks leave it at 0.
   */
  moves = 0;

  constructor(readonly marking: Marking) {}

  /** Makes `starters` at least this long. */
  reserveStarters(length: number): Int32Array {
    if (length > this.starters.length) this.starters = atLeast(this.starters, length);
    return this.starters;
  }

  /** Where a starting event goes in the conclist: in event order (Section 5), after its copies. */
  positionFor(event: number, memory?: Memory): number {
    const { events, memories } = this;
    let at = this.dimension;
    while (at > 0 && events[at - 1] > event) at--;
    if (memory === undefined) return at;
    while (at > 0 && events[at - 1] === event && compareMemories(memories[at - 1], memory) > 0) at--;
    return at;
  }
}
