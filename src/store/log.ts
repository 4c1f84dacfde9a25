import type { Keys } from '../base/keys/key-buffer.js';
import type { Pages } from './pages.js';

const CACHED_PAGES = 2;

export interface SavedLog {
  pages: number[];
  /** For each page, the position at which it ends. */
  ends: number[];
}

/** Keys in a fixed order. A position counts words from the start. */
export interface KeySequence {
  readonly length: number;
  /** Some keys from this position on; at least one. */
  read(position: number): Promise<Keys>;
}

/** An append-only sequence of keys on disk. */
export class Log implements KeySequence {
  private readonly numbers: number[];
  private readonly ends: number[];
  /** Readers come back to the page they are in. */
  private readonly cache = new Map<number, Keys>();

  constructor(
    private readonly pages: Pages,
    saved: SavedLog = { pages: [], ends: [] },
  ) {
    this.numbers = [...saved.pages];
    this.ends = [...saved.ends];
  }

  get length(): number {
    return this.ends.at(-1) ?? 0;
  }

  append(page: Keys): void {
    this.numbers.push(this.pages.put(page));
    this.ends.push(this.length + page.length);
  }

  async read(position: number): Promise<Keys> {
    const { ends, cache } = this;
    let index = 0;
    for (let high = ends.length - 1; index < high;) {
      const middle = (index + high) >>> 1;
      if (ends[middle] > position) high = middle;
      else index = middle + 1;
    }
    const page = cache.get(index) ?? (await this.pages.get([this.numbers[index]]))[0];
    cache.delete(index);
    cache.set(index, page);
    if (cache.size > CACHED_PAGES) cache.delete(cache.keys().next().value!);
    if (position + page.length === ends[index] && index > 0) cache.delete(index - 1);
    return page.subarray(page.length - (ends[index] - position));
  }

  /** The log as it would be with one more page, which is written but not appended. */
  save(tail?: Keys): SavedLog {
    if (!tail?.length) return { pages: [...this.numbers], ends: [...this.ends] };
    return {
      pages: [...this.numbers, this.pages.put(tail)],
      ends: [...this.ends, this.length + tail.length],
    };
  }
}
