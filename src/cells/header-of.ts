import type { Header } from './header.js';
import { readId } from './id-words.js';
import { CellIds, ID_WORDS } from '../semantics/cell-ids.js';
import type { Model } from '../semantics/model.js';
import type { Multiset } from '../net/multiset.js';

/** The id of the 0-cell with this marking. */
export function idOfMarking(ids: CellIds, marking: Multiset): string {
  const key = new Int32Array(ID_WORDS + 1);
  ids.loadMarking(marking);
  ids.write(key, 0);
  return readId(key, 0);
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
      return (initial ??= idOfMarking(new CellIds(model), model.initial));
    },
  };
}
