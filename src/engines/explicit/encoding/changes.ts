import { type Multiset, multiset } from '../../../net/multiset.js';
import type { Event, Model } from '../../../semantics/model.js';
import { Rows, rowStarts } from '../../simulation/rows.js';
import type { Layout } from './layout.js';

/** One change of marking for each event, prepared so that it is a few additions on packed words. */
export class Changes {
  /** The places that gain tokens, each with the most it may hold beforehand for its field to suffice. */
  readonly ceilings: Rows;
  readonly start: Int32Array;
  readonly word: Int32Array;
  readonly addend: Int32Array;

  readonly terms: readonly Multiset[];

  /** With several kinds of change, those of each kind follow one another. */
  static of(
    { model, layout }: { model: Model; layout: Layout },
    ...kinds: ((event: Event) => Multiset)[]
  ): Changes {
    return new Changes(
      layout,
      kinds.flatMap((changeOf) => model.events.map(changeOf)),
    );
  }

  constructor({ word, shift, most }: Layout, terms: readonly Multiset[]) {
    this.terms = terms;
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

  /** The addends as a full table, with a row of this many words for each event. */
  byWord(words: number): Int32Array {
    const table = new Int32Array(this.terms.length * words);
    for (let event = 0; event < this.terms.length; event++) {
      for (let i = this.start[event]; i < this.start[event + 1]; i++)
        table[event * words + this.word[i]] = this.addend[i];
    }
    return table;
  }
}
