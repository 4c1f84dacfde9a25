import { type Keys, sizeAt } from '../base/keys/key-buffer.js';
import type { Pages } from './pages.js';

export const PARTITIONS = 256;
const READ_WORDS = 1 << 17;
const LEAST_PAGE_WORDS = 256;

/** The partition of a key with this `diskHash`. */
export function partitionOf(hash: number): number {
  return hash >>> 24;
}

export interface SavedSpool {
  /** By partition. */
  pages: number[][];
  sizes: number[];
}

/** Keys sorted into partitions on disk, each with one open page in memory. */
export class Spool {
  /** Words in all partitions. */
  words = 0;
  /** By partition: pages on disk by their numbers, and those that are kept in memory. */
  private written: (number | Keys)[][] = Array.from({ length: PARTITIONS }, () => []);
  private readonly sizes = new Float64Array(PARTITIONS);
  private readonly pageWords: number;
  /** The room that each open page has. It is small at first, since a large array costs a tiny run a garbage collection. */
  private stride = LEAST_PAGE_WORDS;
  private open = new Int32Array(PARTITIONS * LEAST_PAGE_WORDS);
  private readonly filled = new Int32Array(PARTITIONS);

  /** `bytes` is for the open pages. Full ones stay in memory too, up to `keptBytes` or the next checkpoint. */
  constructor(
    private readonly pages: Pages,
    bytes: number,
    private keptBytes = 0,
  ) {
    this.pageWords = Math.max(LEAST_PAGE_WORDS, Math.min(1 << 16, Math.floor(bytes / 4 / PARTITIONS)));
  }

  add(partition: number, keys: Keys, at: number): void {
    const { filled, pageWords } = this;
    const size = sizeAt(keys, at);
    if (filled[partition] + size > this.stride && this.stride < pageWords) this.widen();
    const { open, stride } = this;
    this.words += size;
    this.sizes[partition] += size;
    if (filled[partition] + size > pageWords) {
      if (filled[partition] > 0) this.retire(partition, this.openPage(partition));
      filled[partition] = 0;
      if (size > pageWords) return this.retire(partition, keys.subarray(at, at + size));
    }
    const first = partition * stride + filled[partition];
    for (let i = 0; i < size; i++) open[first + i] = keys[at + i];
    filled[partition] += size;
  }

  sizeOf(partition: number): number {
    return this.sizes[partition];
  }

  /** The partition's keys in order of arrival. Nothing may be added to it meanwhile. */
  async *read(partition: number): AsyncGenerator<Keys> {
    const written = this.written[partition];
    const group = Math.ceil(READ_WORDS / this.pageWords);
    for (let from = 0; from < written.length; from += group) {
      const some = written.slice(from, from + group);
      const numbers = some.filter((page) => typeof page === 'number');
      const loaded = numbers.length > 0 ? await this.pages.get(numbers) : [];
      for (const page of some) yield typeof page === 'number' ? loaded.shift()! : page;
    }
    if (this.filled[partition] > 0) yield this.openPage(partition);
  }

  clear(partition: number): void {
    for (const page of this.written[partition]) if (typeof page === 'number') this.pages.discard(page);
    this.written[partition] = [];
    this.words -= this.sizes[partition];
    this.sizes[partition] = this.filled[partition] = 0;
  }

  /** Open pages are saved as copies and stay open, so a checkpoint never changes what happens next. */
  async save(): Promise<SavedSpool> {
    const pages: number[][] = [];
    for (const [partition, written] of this.written.entries()) {
      for (const [i, page] of written.entries()) {
        if (typeof page === 'number') continue;
        written[i] = this.pages.put(page);
        this.keptBytes += page.byteLength;
        await this.pages.drain();
      }
      pages.push([
        ...(written as number[]),
        ...(this.filled[partition] > 0 ? [this.pages.put(this.openPage(partition))] : []),
      ]);
      await this.pages.drain();
    }
    return { pages, sizes: [...this.sizes] };
  }

  restore({ pages, sizes }: SavedSpool): void {
    this.written = pages.map((partition) => [...partition]);
    this.sizes.set(sizes);
    this.words = sizes.reduce((a, b) => a + b, 0);
  }

  private widen(): void {
    const open = new Int32Array(PARTITIONS * this.pageWords);
    for (let partition = 0; partition < PARTITIONS; partition++)
      open.set(this.openPage(partition), partition * this.pageWords);
    [this.open, this.stride] = [open, this.pageWords];
  }

  private retire(partition: number, page: Keys): void {
    const isKept = page.byteLength <= this.keptBytes;
    if (isKept) this.keptBytes -= page.byteLength;
    this.written[partition].push(isKept ? page.slice() : this.pages.put(page));
  }

  private openPage(partition: number): Keys {
    const first = partition * this.stride;
    return this.open.subarray(first, first + this.filled[partition]);
  }
}

/** Divides the memory of a spool between its open pages and its full ones. */
export function spoolShares(bytes: number): [open: number, kept: number] {
  const open = Math.min(bytes / 2, 2 ** 24);
  return [open, bytes < 2 ** 26 ? 0 : bytes - open];
}
