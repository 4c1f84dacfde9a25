import type { Multiset } from '../../../../net/multiset.js';
import { type Guard, guardsOf } from '../../../../semantics/enabled.js';
import type { Model } from '../../../../semantics/model.js';
import type { Layout } from '../../../encoding/layout.js';

/** A table has a row for each value of this many bits. Of a wider field it covers the low values. */
const CHUNK_BITS = 9;
export const LAST_ROW = 2 ** CHUNK_BITS - 1;
/** A row holds the chunk's tokens and the most in one place, then for each 32 events a word for each column. */
export const ROW_HEAD = 2;

/** Column 0 says whether an event is allowed, and column 1 whether its change fits the fields. */
interface Condition extends Guard {
  event: number;
  column: number;
}

/** Adjacent fields of a packed marking, and what the events ask of them. */
export interface Chunk {
  word: number;
  shift: number;
  bits: number;
  places: number[];
  conditions: Condition[];
}

/** `changes` has for each event the change that must fit. */
export function chunksOf(
  model: Model,
  { widths, word, shift, most }: Layout,
  changes: readonly Multiset[],
): Chunk[] {
  const chunks: Chunk[] = [];
  const chunkOf = widths.map((width, place) => {
    const last = chunks.at(-1);
    if (last?.word !== word[place] || last.bits + width > CHUNK_BITS) {
      chunks.push({ word: word[place], shift: shift[place], bits: 0, places: [], conditions: [] });
    }
    const chunk = chunks[chunks.length - 1];
    chunk.bits += width;
    chunk.places.push(place);
    return chunk;
  });
  model.events.forEach((rule, event) => {
    for (const guard of guardsOf(model, rule))
      chunkOf[guard.place].conditions.push({ ...guard, event, column: 0 });
    for (const [place, gain] of changes[event]) {
      if (gain > 0)
        chunkOf[place].conditions.push({ place, least: 0, most: most[place] - gain, event, column: 1 });
    }
  });
  return chunks;
}

export function tableOf(chunk: Chunk, layout: Layout, rowWords: number): Int32Array {
  const values = 2 ** Math.min(chunk.bits, CHUNK_BITS);
  const table = new Int32Array(values * rowWords).fill(-1);
  const held = (value: number, place: number): number =>
    (value >>> (layout.shift[place] - chunk.shift)) & layout.most[place];
  for (let value = 0, row = 0; value < values; value++, row += rowWords) {
    table[row] = table[row + 1] = 0;
    for (const place of chunk.places) {
      table[row] += held(value, place);
      table[row + 1] = Math.max(table[row + 1], held(value, place));
    }
    for (const { place, least, most, event, column } of chunk.conditions) {
      const tokens = held(value, place);
      if (tokens < least || tokens > most)
        table[row + ROW_HEAD + 2 * (event >>> 5) + column] &= ~(1 << event);
    }
  }
  return table;
}

/** A field that is wider than a table has values beyond its last row. Up to this one, they allow the same events. */
export function ceilingOf({ conditions }: Chunk): number {
  return conditions.reduce(
    (ceiling, { least, most }) =>
      Math.min(ceiling, least > LAST_ROW ? least - 1 : Infinity, most >= LAST_ROW ? most : Infinity),
    2 ** 30,
  );
}
