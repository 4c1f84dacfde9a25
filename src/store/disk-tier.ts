import { diskHash, hashBatch } from '../base/keys/hash.js';
import { type Keys, sizeAt } from '../base/keys/key-buffer.js';
import { BATCH, type Gate, KeyTable, tooLittleMemory } from '../base/keys/key-table.js';
import { BloomFilter } from './bloom-filter.js';
import type { Pages } from './pages.js';
import { partitionOf, PARTITIONS, Spool } from './spool.js';

/** Delayed keys may pile up to this many words, or to the size of the tier, before they are due. */
const PATIENCE = 1 << 26;

/**
 * Delayed duplicate detection. What a `DeduplicatingSet` cannot keep in memory lies on disk, behind a filter.
 * A candidate that the filter cannot rule out waits on disk too, and one scan of a partition checks all of its own.
 */
export class DiskTier implements Gate {
  readonly delayed: Spool;
  private readonly keys: Spool;
  private readonly filter: BloomFilter;
  /** The delayed being checked, and by half their offset whether they were found. */
  private readonly open: KeyTable;
  private readonly found: Uint8Array;
  private readonly hashes = new Int32Array(BATCH);
  private partition = 0;

  constructor(
    private readonly pages: Pages,
    bytes: number,
    keyWords: number,
  ) {
    this.filter = new BloomFilter(0.55 * bytes);
    this.keys = new Spool(pages, 0.14 * bytes);
    this.delayed = new Spool(pages, 0.14 * bytes);
    this.open = new KeyTable(0.15 * bytes, keyWords);
    this.found = new Uint8Array((this.open.capacity >>> 1) + 1);
  }

  async add(keys: Keys, to: number): Promise<void> {
    for (let at = 0; at < to;) {
      at = this.addSome(keys, at, to);
      await this.pages.drain();
    }
  }

  expect(hashes: Int32Array, count: number): void {
    this.filter.warm(hashes, count);
  }

  /** Whether the key is certainly not here. If not, it becomes delayed. */
  admits(keys: Keys, at: number, hash: number): boolean {
    const second = diskHash(keys, at);
    if (!this.filter.mayHold(hash, second)) return true;
    this.delayed.add(partitionOf(second), keys, at);
    return false;
  }

  /** Whether a sweep over the partitions is under way, or there are enough delayed keys to pay for one. */
  get isDue(): boolean {
    return this.partition > 0 || this.delayed.words > Math.max(PATIENCE, this.keys.words);
  }

  /** Checks the next partition that has delayed. Those found neither here nor in `hot` go to `accept`. */
  async detectNext(hot: KeyTable, accept: (keys: Keys) => Promise<void>): Promise<void> {
    const { delayed, open } = this;
    while (this.partition < PARTITIONS && delayed.sizeOf(this.partition) === 0) this.partition++;
    if (this.partition < PARTITIONS) {
      for await (const page of delayed.read(this.partition)) {
        for (let at = this.gather(page, 0); at < page.length; at = this.gather(page, at)) {
          if (open.size === 0) throw tooLittleMemory();
          await accept(await this.unknown(hot));
          open.clear();
        }
      }
      await accept(await this.unknown(hot));
      open.clear();
      delayed.clear(this.partition++);
    }
    if (delayed.words === 0 || this.partition === PARTITIONS) this.partition = 0;
  }

  private addSome(keys: Keys, from: number, to: number): number {
    const { filter, hashes } = this;
    let at = from;
    while (at < to && !this.pages.isBacklogged) {
      const count = hashBatch(keys, at, to, hashes);
      filter.warm(hashes, count);
      for (let i = 0; i < count && !this.pages.isBacklogged; i++, at += sizeAt(keys, at)) {
        const second = diskHash(keys, at);
        filter.add(hashes[i], second);
        this.keys.add(partitionOf(second), keys, at);
      }
    }
    return at;
  }

  /** Takes delayed while there is room, and returns the offset of the first one left. */
  private gather(page: Keys, from: number): number {
    const { open } = this;
    let at = from;
    for (; at < page.length && open.hasRoom(sizeAt(page, at), 1); at += sizeAt(page, at)) {
      open.add(page, at);
    }
    return at;
  }

  /**
   * Scans the partition, and packs the open delayed that are new at the front of their arena. Those in `hot`
   * must go too: accepting the others may evict them, and then they would pass for new.
   */
  private async unknown(hot: KeyTable): Promise<Keys> {
    const { open, found } = this;
    const { arena } = open;
    found.fill(0, 0, (open.end >>> 1) + 1);
    if (open.size > 0) for await (const page of this.keys.read(this.partition)) this.markFound(page);
    let end = 0;
    for (let at = 0, size; at < open.end; at += size) {
      size = sizeAt(arena, at);
      if (found[(at + 1) >>> 1] === 1 || hot.find(arena, at) >= 0) continue;
      for (let i = 0; i < size; i++) arena[end++] = arena[at + i];
    }
    return arena.subarray(0, end);
  }

  private markFound(page: Keys): void {
    for (let at = 0; at < page.length; at += sizeAt(page, at)) {
      const offset = this.open.find(page, at);
      if (offset >= 0) this.found[(offset + 1) >>> 1] = 1;
    }
  }
}
