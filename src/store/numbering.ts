import { diskHash } from '../base/keys/hash.js';
import { sizeAt, type Keys } from '../base/keys/key-buffer.js';
import { KeyMap } from '../base/keys/key-map.js';
import { tooLittleMemory } from '../base/keys/key-table.js';
import { atLeast } from '../base/keys/words.js';
import type { Pages } from './pages.js';
import { partitionOf, PARTITIONS, Spool, spoolShares } from './spool.js';

const LEAST_BYTES = 4 * 2 ** 20;

/** Records that wait for the number of their name. A record is a key whose first words are a key: the name. */
export class Lookups extends Spool {
  request(record: Keys): void {
    this.add(partitionOf(diskHash(record, 1)), record, 0);
  }
}

/** The kind and the number of a name that was never defined. */
export const UNDEFINED = -1;
const INDEX_RANGE = 2 ** 29;

/** Answers a record. Its payload lies in the page from `payload` to `end`. */
export type Answer = (
  page: Keys,
  payload: number,
  end: number,
  kind: number,
  number: number,
  partition: number,
) => void;

/**
 * Gives names dense numbers in bounded memory, by a hash join in partitions, each of which fits into the processor's
 * cache for millions of names. Numbers follow the names' hashes, so they depend on the set of names alone, not on their
 * order of arrival or on the budget. Each kind of name is numbered on its own.
 */
export class Numbering {
  /** By kind, how many names the last `match` has numbered. */
  counts: number[] = [];
  /** The definitions. The last word of each is the name's kind, and defining a name again changes nothing. */
  readonly names: Lookups;
  private readonly bytes: number;
  private table: KeyMap | undefined;
  /** By the index that the table has for a name. */
  private kinds = new Int32Array(1024);
  private numbers = new Int32Array(1024);
  private offsets = new Int32Array(1024);
  private order = new Float64Array(1024);

  constructor(pages: Pages, bytes: number) {
    this.names = new Lookups(pages, ...spoolShares(bytes / 2));
    this.bytes = Math.min(Math.max(LEAST_BYTES, bytes / 3), 16 * LEAST_BYTES);
  }

  /** Answers the records of some spools, which may include `names`. It pauses after each page. */
  async *match(questions: readonly (readonly [Lookups, Answer])[]): AsyncGenerator<void> {
    this.counts = [];
    for (let partition = 0; partition < PARTITIONS; partition++) {
      const bits = Math.max(0, Math.ceil(Math.log2((20 * this.names.sizeOf(partition)) / this.bytes)));
      const isUsed = [this.names, ...questions.map(([lookups]) => lookups)].some(
        (spool) => spool.sizeOf(partition) > 0,
      );
      for (let slice = 0; isUsed && slice < 2 ** bits; slice++) {
        const inSlice =
          bits === 0
            ? undefined
            : (keys: Keys, at: number): boolean => (diskHash(keys, at + 1) << 8) >>> (32 - bits) === slice;
        await this.number(partition, inSlice);
        for (const [lookups, answer] of questions)
          for await (const page of lookups.read(partition))
            yield this.answerPage(page, answer, partition, inSlice);
      }
    }
  }

  private answerPage(
    page: Keys,
    answer: Answer,
    partition: number,
    inSlice?: (keys: Keys, at: number) => boolean,
  ): void {
    const { kinds, numbers } = this;
    const table = this.table!;
    for (let at = 0, end; at < page.length; at = end) {
      end = at + sizeAt(page, at);
      if (inSlice && !inSlice(page, at)) continue;
      const index = table.get(page, at + 1);
      answer(
        page,
        at + 2 + page[at + 1],
        end,
        index < 0 ? UNDEFINED : kinds[index],
        index < 0 ? UNDEFINED : numbers[index],
        partition,
      );
    }
  }

  private async number(partition: number, inSlice?: (keys: Keys, at: number) => boolean): Promise<void> {
    const table = (this.table ??= new KeyMap(this.bytes, 5));
    table.clear();
    let count = 0;
    for await (const page of this.names.read(partition)) {
      for (let at = 0; at < page.length; at += sizeAt(page, at)) {
        if ((inSlice && !inSlice(page, at)) || table.get(page, at + 1) >= 0) continue;
        if (count === this.kinds.length)
          for (const list of ['kinds', 'numbers', 'offsets', 'order'] as const)
            this[list] = atLeast(this[list], count + 1) as never;
        this.offsets[count] = table.table.end;
        this.kinds[count] = page[at + page[at]];
        this.order[count] = (diskHash(page, at + 1) & 0xffffff) * INDEX_RANGE + count;
        if (!table.set(page, at + 1, count++)) throw tooLittleMemory();
      }
    }
    const { kinds, numbers, counts } = this;
    for (const entry of this.sorted(count)) {
      const index = entry % INDEX_RANGE;
      counts[kinds[index]] = (numbers[index] = counts[kinds[index]] ?? 0) + 1;
    }
  }

  /** By hash, and the few with equal hashes by name. */
  private sorted(count: number): Float64Array {
    const order = this.order.subarray(0, count).sort();
    const { arena } = this.table!.table;
    const isAfter = (a: number, b: number): boolean => {
      if (Math.floor(a / INDEX_RANGE) !== Math.floor(b / INDEX_RANGE)) return false;
      const [one, other] = [this.offsets[a % INDEX_RANGE], this.offsets[b % INDEX_RANGE]];
      let i = 0;
      while (i < arena[one] && arena[one + i] === arena[other + i]) i++;
      return arena[one + i] > arena[other + i];
    };
    for (let next = 1; next < count; next++) {
      for (let at = next; at > 0 && isAfter(order[at - 1], order[at]); at--)
        [order[at - 1], order[at]] = [order[at], order[at - 1]];
    }
    return order;
  }
}
