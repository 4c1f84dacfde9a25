import { type Keys, sizeAt } from '../base/keys/key-buffer.js';
import type { Pages } from './pages.js';

export const PARTITIONS = 256;
const READ_WORDS = 1 << 17;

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
  private written: number[][] = Array.from({ length: PARTITIONS }, () => []);
  private readonly sizes = new Float64Array(PARTITIONS);
  private readonly pageWords: number;
  private readonly open: Int32Array;
  private readonly filled = new Int32Array(PARTITIONS);

  constructor(
    private readonly pages: Pages,
    bytes: number,
  ) {
    this.pageWords = Math.max(256, Math.min(1 << 16, Math.floor(bytes / 4 / PARTITIONS)));
    this.open = new Int32Array(PARTITIONS * this.pageWords);
  }

  add(partition: number, keys: Keys, at: number): void {
    const { open, filled, pageWords } = this;
    const size = sizeAt(keys, at);
    this.words += size;
    this.sizes[partition] += size;
    if (filled[partition] + size > pageWords) {
      if (filled[partition] > 0) this.written[partition].push(this.pages.put(this.openPage(partition)));
      filled[partition] = 0;
      if (size > pageWords)
        return void this.written[partition].push(this.pages.put(keys.subarray(at, at + size)));
    }
    const first = partition * pageWords + filled[partition];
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
    for (let from = 0; from < written.length; from += group)
      yield* await this.pages.get(written.slice(from, from + group));
    if (this.filled[partition] > 0) yield this.openPage(partition);
  }

  clear(partition: number): void {
    for (const page of this.written[partition]) this.pages.discard(page);
    this.written[partition] = [];
    this.words -= this.sizes[partition];
    this.sizes[partition] = this.filled[partition] = 0;
  }

  /** Open pages are saved as copies and stay open, so a checkpoint never changes what happens next. */
  async save(): Promise<SavedSpool> {
    const pages: number[][] = [];
    for (const [partition, written] of this.written.entries()) {
      pages.push(
        this.filled[partition] > 0 ? [...written, this.pages.put(this.openPage(partition))] : [...written],
      );
      await this.pages.drain();
    }
    return { pages, sizes: [...this.sizes] };
  }

  restore({ pages, sizes }: SavedSpool): void {
    this.written = pages.map((partition) => [...partition]);
    this.sizes.set(sizes);
    this.words = sizes.reduce((a, b) => a + b, 0);
  }

  private openPage(partition: number): Keys {
    const first = partition * this.pageWords;
    return this.open.subarray(first, first + this.filled[partition]);
  }
}
