import type { Multiset } from '../net/multiset.js';

/** Many multisets in flat arrays, for hot loops. Row `r` lies from `start[r]` to `start[r + 1]`. */
export class Rows {
  readonly start: Int32Array;
  readonly place: Int32Array;
  readonly tokens: Float64Array;

  constructor(rows: readonly Multiset[]) {
    this.start = rowStarts(rows);
    this.place = new Int32Array(this.start[rows.length]);
    this.tokens = new Float64Array(this.place.length);
    let at = 0;
    for (const row of rows) {
      for (const term of row) {
        this.place[at] = term[0];
        this.tokens[at++] = term[1];
      }
    }
  }
}

/** Where each list begins once they are laid end to end, and where the last one ends. */
export function rowStarts(rows: readonly ArrayLike<unknown>[]): Int32Array {
  const start = new Int32Array(rows.length + 1);
  rows.forEach((row, index) => (start[index + 1] = start[index] + row.length));
  return start;
}
