import type { Multiset, Term } from '../net/multiset.js';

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

  row(index: number): Term[] {
    const terms: Term[] = [];
    for (let at = this.start[index]; at < this.start[index + 1]; at++)
      terms.push([this.place[at], this.tokens[at]]);
    return terms;
  }

  /** A row for each of so many places, with what each of these rows has there. */
  transposed(places: number): Rows {
    const { start, place, tokens } = this;
    const columns = new Rows([]);
    const starts = new Int32Array(places + 1);
    for (const column of place) starts[column + 1]++;
    for (let column = 0; column < places; column++) starts[column + 1] += starts[column];
    Object.assign(columns, { start: starts, place: place.slice(), tokens: tokens.slice() });
    const next = starts.slice();
    for (let row = 0; row + 1 < start.length; row++)
      for (let at = start[row]; at < start[row + 1]; at++) {
        columns.place[next[place[at]]] = row;
        columns.tokens[next[place[at]]++] = tokens[at];
      }
    return columns;
  }
}

/** Where each list begins once they are laid end to end, and where the last one ends. */
export function rowStarts(rows: readonly ArrayLike<unknown>[]): Int32Array {
  const start = new Int32Array(rows.length + 1);
  rows.forEach((row, index) => (start[index + 1] = start[index] + row.length));
  return start;
}
