import { add, type Count } from '../base/count.js';
import type { Multiset } from '../net/multiset.js';
import type { NumberedCell } from '../semantics/cell.js';
import type { Marking } from '../semantics/marking.js';
import { type Counts, mergeCounts, NO_COUNTS } from './counts.js';

/** Counts cells as they go by. Doubles are exact here: no run lives to see 2^53 cells one at a time. */
export class Tally {
  cells = 0;
  starters = 0;
  terminators = 0;
  missingUpperFaces = 0;
  deadlocks = 0;
  /** A 0-cell with the most tokens. */
  fullest: Multiset = [];
  readonly cellsByDim: number[] = [];
  maxTokensInPlace = 0;
  maxTokensPerMarking: Count = 0;
  /** `maxTokensPerMarking` as a double, but never so large that rounding could hide a new record. */
  private record = 0;

  addCells(dimension: number, count: number): void {
    if (count === 0) return;
    while (this.cellsByDim.length <= dimension) this.cellsByDim.push(0);
    this.cellsByDim[dimension] += count;
    this.cells += count;
  }

  addCell(cell: NumberedCell): void {
    const starters = cell.lastStarter - cell.firstStarter;
    if (cell.dimension === 0) this.addMarking(cell.marking, starters);
    else this.addCells(cell.dimension, 1);
    this.starters += starters;
    this.terminators += cell.terminatorCount + cell.joints.length;
    this.missingUpperFaces += cell.missingUpperFaces;
  }

  /** Counts a 0-cell, but not its edges. */
  addMarking(marking: Marking, starters: number): void {
    const { tokens, marked, size } = marking;
    let sum = 0;
    let most = this.maxTokensInPlace;
    for (let i = 0; i < size; i++) {
      const held = tokens[marked[i]];
      sum += held;
      if (held > most) most = held;
    }
    this.maxTokensInPlace = most;
    if (sum > this.record) this.challengeRecord(marking.terms());
    this.addVertex(starters);
  }

  /** Whether a marking with these tokens in all, and in its fullest place, needs `addMarking`. */
  isRecord(tokens: number, most: number): boolean {
    return tokens > this.record || most > this.maxTokensInPlace;
  }

  /** Counts a 0-cell that sets no record. */
  addVertex(starters: number): void {
    if (starters === 0) this.deadlocks++;
    this.addCells(0, 1);
  }

  counts(): Counts {
    // Merging copies the list, and leaves out the fields that are no counts.
    return mergeCounts(NO_COUNTS, this);
  }

  private challengeRecord(marking: Multiset): void {
    const sum = marking.reduce<Count>((all, [, tokens]) => add(all, tokens), 0);
    if (sum <= this.maxTokensPerMarking) return;
    this.maxTokensPerMarking = sum;
    this.record = Math.min(Number(sum), Number.MAX_SAFE_INTEGER);
    this.fullest = marking;
  }
}
