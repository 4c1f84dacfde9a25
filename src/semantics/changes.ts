import { type Multiset, multiset } from '../net/multiset.js';
import type { Layout } from './layout.js';
import { Rows, rowStarts } from './rows.js';

/** One change of marking for each event, prepared so that it is a few additions on packed words. */
export class Changes {
  /** The places that gain tokens, each with the most it may hold beforehand for its field to suffice. */
  readonly ceilings: Rows;
  readonly start: Int32Array;
  readonly word: Int32Array;
  readonly addend: Int32Array;

  constructor(
    readonly terms: readonly Multiset[],
    { word, shift, most }: Layout,
  ) {
    const gains = terms.map((change) => change.filter(([, gain]) => gain > 0));
    this.ceilings = new Rows(
      gains.map((change) => change.map(([place, gain]) => [place, most[place] - gain])),
    );
    const sums = terms.map((change) =>
      multiset(
        change.map(([place, gain]) => [word[place], Math.abs(gain) > most[place] ? 0 : gain << shift[place]]),
      ),
    );
    this.start = rowStarts(sums);
    this.word = Int32Array.from(sums.flat(), ([index]) => index);
    this.addend = Int32Array.from(sums.flat(), ([, sum]) => sum);
  }
}
