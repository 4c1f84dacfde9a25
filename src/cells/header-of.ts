import type { Multiset } from '../net/multiset.js';
import type { Model } from '../semantics/model.js';
import type { Header } from './header.js';
import { idKey } from './ids/cell-ids.js';
import { IdVectors } from './ids/id-vectors.js';
import { readId } from './ids/id-words.js';

/** The id of the 0-cell with this marking. */
export function idOfMarking(vectors: IdVectors, marking: Multiset): string {
  return readId(idKey(vectors.ofMarking(marking)), 0);
}

export function headerOf(model: Model): Header {
  let initial: string | undefined;
  return {
    net: model.net,
    rules: model.rules,
    symmetric: false,
    filtered: false,
    // Hashing every node's id is wasted on a run that only counts.
    get initial(): string {
      return (initial ??= idOfMarking(new IdVectors(model), model.initial));
    },
  };
}
