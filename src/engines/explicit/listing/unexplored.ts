import { KeyBuffer } from '../../../base/keys/key-buffer.js';
import type { Stop } from '../../../base/stop.js';
import { CellBatch } from '../../../cells/batch.js';
import { vocabularyOf } from '../../../cells/header.js';
import { ID_WORDS } from '../../../cells/ids/cell-ids.js';
import { readId } from '../../../cells/ids/id-words.js';
import { DeduplicatingSet } from '../../../store/deduplicating-set.js';
import type { Pages } from '../../../store/pages.js';
import type { Cursor } from '../checkpoint.js';
import type { StateSpace } from '../../encoding/state-space.js';
import type { StateSource } from './cell-reader.js';
import { listerFor } from './lister.js';

/** Beyond this many cells, naming the unexplored targets would keep a stopped run going for too long. */
export function mostReplayed({ reason }: Stop): number {
  return reason === 'interrupted' ? -1 : reason === 'timeout' ? 30_000 : 1_000_000;
}

const SET_BYTES = 16 * 2 ** 20;
const IDS_AT_ONCE = 4096;

/**
 * The targets that a prefix names but does not list. It lists the prefix twice more into one set: first
 * the cells, then the targets, and whatever the second pass adds is unexplored.
 */
export async function* unexploredIds(
  space: StateSpace,

  source: StateSource,
  listed: readonly Cursor[],
  pages: Pages,
): AsyncGenerator<string[]> {
  const known = new DeduplicatingSet(pages, SET_BYTES, ID_WORDS);
  const own = new KeyBuffer();
  for await (const { ids, id, size } of replay(space, source, listed)) {
    own.end = 0;
    for (let cell = 0; cell < size; cell++) own.copy(ids.words, id[cell]);
    await known.add(own.view());
  }
  await known.detectAll();
  let position = known.length;
  for await (const { ids } of replay(space, source, listed)) await known.add(ids.view());
  await known.detectAll();
  while (position < known.length) {
    const keys = (await known.read(position)).subarray(0, IDS_AT_ONCE * (ID_WORDS + 1));
    position += keys.length;
    yield Array.from({ length: keys.length / (ID_WORDS + 1) }, (_, i) => readId(keys, i * (ID_WORDS + 1)));
  }
}

async function* replay(
  space: StateSpace,

  source: StateSource,
  listed: readonly Cursor[],
): AsyncGenerator<CellBatch> {
  const batch = new CellBatch(vocabularyOf(space.model));
  const lister = listerFor(space);
  const upTo = (ends: readonly (readonly [number, number])[]): StateSource => ({
    lengths: ends,
    read: async (segment, position) => {
      const end = ends.find(([index]) => index === segment)![1];
      return (await source.read(segment, position)).subarray(0, end - position);
    },
  });
  const list = async function* (states: StateSource, most: number): AsyncGenerator<CellBatch> {
    while (lister.cells < most && (await lister.hasMore(states))) {
      batch.clear();
      await lister.fill(batch, states, most);
      yield batch;
    }
  };
  yield* list(upTo(listed.map(({ position }, segment) => [segment, position])), Infinity);
  // At most one state is listed in part.
  const segment = listed.findIndex(({ skip }) => skip > 0);
  if (segment < 0) return;
  const lengths = source.lengths.filter(([index]) => index === segment);
  yield* list(upTo(lengths), lister.cells + listed[segment].skip);
}
