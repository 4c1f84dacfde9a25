import type { Multiset } from '../../net/multiset.js';
import type { Event, Model } from '../../semantics/model.js';
import { Rows } from '../../simulation/rows.js';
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
    // A G-net may need one of these for each cell, so this is a plain loop.
    const [words, addends]: number[][] = [[], []];
    this.start = new Int32Array(terms.length + 1);
    terms.forEach((change, event) => {
      for (const [place, gain] of change) {
        if (Math.abs(gain) > most[place]) continue;
        const isNew = words.length === this.start[event] || words[words.length - 1] !== word[place];
        if (isNew) words.push(word[place]);
        addends.push((isNew ? 0 : addends.pop()!) + (gain << shift[place]));
      }
      this.start[event + 1] = words.length;
    });
    this.word = new Int32Array(words);
    this.addend = new Int32Array(addends);
  }

  /** The addends as a full table, with a row of this many words for each event. */
  byWord(words: number): Int32Array {
    const table = new Int32Array(this.terms.length * words);
    for (let event = 0; event < this.terms.length; event++) {
      for (let i = this.start[event]; i < this.start[event + 1]; i++)
        table[event * words + this.word[i]] += this.addend[i];
    }
    return table;
  }
}
