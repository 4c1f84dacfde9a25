import { diskHash } from '../base/keys/hash.js';
import { type Keys, sizeAt } from '../base/keys/key-buffer.js';
import { KeyMap } from '../base/keys/key-map.js';
import { tooLittleMemory } from '../base/keys/key-table.js';
import type { Pages } from './pages.js';
import { partitionOf, PARTITIONS, type SavedSpool, Spool } from './spool.js';

const LEAST_BYTES = 4 * 2 ** 20;

/** Records that wait for the number of their name. A record is a key whose first words are a key: the name. */
export class Lookups extends Spool {
  request(record: Keys): void {
    this.add(partitionOf(diskHash(record, 1)), record, 0);
  }
}

export interface Match {
  /** The record's words after the name. */
  payload: Keys;
  /** The name's kind and its number among that kind; both -1 if it was never defined. */
  kind: number;
  number: number;
}

/**
 * Gives names dense numbers in bounded memory, by a hash join on disk. Numbers follow the names' hashes,
 * so they depend on the set of names alone, not on their order of arrival or on the budget.
 */
export class Numbering {
  /** By kind, how many names the last `match` has numbered. */
  counts: number[] = [];
  private readonly names: Lookups;
  private readonly bytes: number;
  private table: KeyMap | undefined;

  constructor(pages: Pages, bytes: number) {
    this.names = new Lookups(pages, bytes / 3);
    this.bytes = Math.min(Math.max(LEAST_BYTES, bytes / 3), 16 * LEAST_BYTES);
  }

  /** The record's payload is one word, the name's kind. Defining a name again changes nothing. */
  define(record: Keys): void {
    this.names.request(record);
  }

  /**
   * Answers the lookups, a page at a time. An empty list closes a slice: the lookups about one name
   * share a slice, and later slices have higher numbers. `weight` is how much the caller holds for each word of them.
   */
  async *match(lookups: Lookups, weight = 0): AsyncGenerator<Match[]> {
    const counts: number[] = (this.counts = []);
    for (let partition = 0; partition < PARTITIONS; partition++) {
      const load = 20 * this.names.sizeOf(partition) + weight * lookups.sizeOf(partition);
      const bits = Math.max(0, Math.ceil(Math.log2(load / this.bytes)));
      const slices = this.names.sizeOf(partition) + lookups.sizeOf(partition) > 0 ? 2 ** bits : 0;
      for (let slice = 0; slice < slices; slice++) {
        const inSlice = (keys: Keys, at: number): boolean =>
          bits === 0 || (diskHash(keys, at + 1) << 8) >>> (32 - bits) === slice;
        const { table, kinds, numbers } = await this.number(partition, inSlice, counts);
        for await (const page of lookups.read(partition)) {
          const matches: Match[] = [];
          for (let at = 0; at < page.length; at += sizeAt(page, at)) {
            if (!inSlice(page, at)) continue;
            const index = table.get(page, at + 1);
            const payload = page.subarray(at + 2 + page[at + 1], at + 1 + page[at]);
            matches.push(
              index < 0
                ? { payload, kind: -1, number: -1 }
                : { payload, kind: kinds[index], number: numbers[index] },
            );
          }
          if (matches.length > 0) yield matches;
        }
        yield [];
      }
    }
  }

  save(): Promise<SavedSpool> {
    return this.names.save();
  }

  restore(saved: SavedSpool): void {
    this.names.restore(saved);
  }

  private async number(
    partition: number,
    inSlice: (keys: Keys, at: number) => boolean,
    counts: number[],
  ): Promise<{ table: KeyMap; kinds: number[]; numbers: Float64Array }> {
    const table = (this.table ??= new KeyMap(this.bytes, 5));
    table.clear();
    const names: { index: number; offset: number; hash: number }[] = [];
    const kinds: number[] = [];
    for await (const page of this.names.read(partition)) {
      for (let at = 0; at < page.length; at += sizeAt(page, at)) {
        if (!inSlice(page, at) || table.get(page, at + 1) >= 0) continue;
        names.push({ index: kinds.length, offset: table.table.end, hash: diskHash(page, at + 1) & 0xffffff });
        if (!table.set(page, at + 1, kinds.length)) throw tooLittleMemory();
        kinds.push(page[at + page[at]]);
      }
    }
    const { arena } = table.table;
    const compare = (a: number, b: number): number => {
      let i = 0;
      while (i < arena[a] && arena[a + i] === arena[b + i]) i++;
      return arena[a + i] - arena[b + i];
    };
    const numbers = new Float64Array(names.length);
    for (const { index } of names.sort((a, b) => a.hash - b.hash || compare(a.offset, b.offset))) {
      numbers[index] = counts[kinds[index]] ?? 0;
      counts[kinds[index]] = numbers[index] + 1;
    }
    return { table, kinds, numbers };
  }
}
