import type { Multiset, Term } from '../net/multiset.js';

/** A marking to work on: the tokens of every place, and a list so that empty places cost nothing. */
export class Marking {
  readonly tokens: Float64Array;
  /** The first `size` entries include every place with tokens. */
  readonly marked: Int32Array;
  size = 0;

  constructor(placeCount: number) {
    this.tokens = new Float64Array(placeCount);
    this.marked = new Int32Array(placeCount);
  }

  clear(): void {
    const { tokens, marked, size } = this;
    for (let i = 0; i < size; i++) tokens[marked[i]] = 0;
    this.size = 0;
  }

  terms(): Multiset {
    const places = Array.from(this.marked.subarray(0, this.size)).sort((a, b) => a - b);
    return places.map((place): Term => [place, this.tokens[place]]).filter(([, tokens]) => tokens > 0);
  }
}
