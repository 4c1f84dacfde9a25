import { boundaryAfter, KeyBuffer, type Keys, sizeAt } from '../base/keys/key-buffer.js';
import { KeyTable, tooLittleMemory } from '../base/keys/key-table.js';
import { DiskTier } from './disk-tier.js';
import { type KeySequence, Log, type SavedLog } from './log.js';
import type { Pages } from './pages.js';

const PAGE_WORDS = 1 << 16;
const HOT_SHARE = 0.58;

/** The truth about one or more sets. Everything else is an index, and is rebuilt from this. */
export interface SavedKeys {
  logs: SavedLog[];
  /** The pages of delayed keys, under the name that stores have for them. */
  suspects: number[];
}

export function pagesOf({ logs, suspects }: SavedKeys): number[] {
  return [...logs.flatMap(({ pages }) => pages), ...suspects];
}

/**
 * An exact set of keys, such as packed states, in bounded memory. It is also their queue, in order of arrival.
 * The newest keys are in a hash table. When that fills up, its older half moves to disk, and
 * from then on a new key may take until `detectAll` to appear.
 */
export class DeduplicatingSet implements KeySequence {
  private readonly hot: KeyTable;
  private readonly log: Log;
  private cold: DiskTier | undefined;
  /** The offset in the hot arena of position 0; negative once that has been evicted. */
  private origin = 0;
  private evicted = 0;
  private restoring = false;

  constructor(
    private readonly pages: Pages,
    private readonly bytes: number,
    private readonly keyWords: number,
  ) {
    this.hot = new KeyTable(HOT_SHARE * bytes, keyWords);
    this.log = new Log(pages);
  }

  /** The keys known so far, restored ones included. */
  get size(): number {
    return this.evicted + this.hot.size;
  }

  /** The words of the queue, which leaves out restored keys. */
  get length(): number {
    return this.restoring ? 0 : this.hot.end - this.origin;
  }

  get hasDelayed(): boolean {
    return this.cold !== undefined && this.cold.delayed.words > 0;
  }

  get isDetectionDue(): boolean {
    return this.cold?.isDue ?? false;
  }

  /** The result is valid until keys are added. */
  async read(position: number): Promise<Keys> {
    const offset = position + this.origin;
    return offset >= 0 ? this.hot.arena.subarray(offset, this.hot.end) : await this.log.read(position);
  }

  add(keys: Keys): Promise<void> {
    return this.insert(keys, true);
  }

  /** Decides about some of the delayed keys. */
  async detectSome(): Promise<void> {
    await this.cold?.detectNext(this.hot, (keys) => this.insert(keys, false));
  }

  async detectAll(): Promise<void> {
    while (this.hasDelayed) await this.detectSome();
  }

  async save(): Promise<SavedKeys> {
    await this.logFullPages();
    const log = this.log.save(this.hot.arena.subarray(this.log.length + this.origin, this.hot.end));
    return { logs: [log], suspects: (await this.cold?.delayed.save())?.pages.flat() ?? [] };
  }

  /** Takes over saved keys, or those of them that it `owns`, pausing after each page. The set must be empty. */
  async *restore(
    { logs, suspects }: SavedKeys,
    owns?: (keys: Keys, at: number) => boolean,
  ): AsyncGenerator<void> {
    const owned = new KeyBuffer();
    const load = async (page: number): Promise<Keys> => {
      const [keys] = await this.pages.get([page]);
      if (owns === undefined) return keys;
      owned.end = 0;
      for (let at = 0; at < keys.length; at += sizeAt(keys, at)) if (owns(keys, at)) owned.copy(keys, at);
      return owned.view();
    };
    this.restoring = true;
    for (const page of logs.flatMap((log) => log.pages)) yield await this.insert(await load(page), false);
    this.restoring = false;
    this.origin = this.hot.end;
    for (const page of suspects) yield await this.add(await load(page));
  }

  private async insert(keys: Keys, mayBeCold: boolean): Promise<void> {
    const { hot } = this;
    for (let from = 0, to; from < keys.length; from = to) {
      to = boundaryAfter(keys, from, keys.length, hot.chunkWords);
      while (!hot.hasRoom(to - from, Math.min(to - from, hot.chunkWords))) await this.evict();
      hot.addAll(keys, from, to, mayBeCold ? this.cold : undefined);
      if (this.pages.isBacklogged) await this.pages.drain();
    }
  }

  private async evict(): Promise<void> {
    const { hot, log } = this;
    if (hot.size === 0) throw tooLittleMemory();
    const cut = boundaryAfter(hot.arena, 0, hot.end, Math.ceil(hot.end / 2));
    if (!this.restoring) {
      await this.logFullPages();
      if (log.length + this.origin < cut) log.append(hot.arena.subarray(log.length + this.origin, hot.end));
    }
    this.cold ??= new DiskTier(this.pages, (1 - HOT_SHARE) * this.bytes, this.keyWords);
    await this.cold.add(hot.arena, cut);
    const before = this.size;
    hot.dropBefore(cut);
    this.evicted = before - hot.size;
    this.origin -= cut;
  }

  /** Pages are cut by size alone, so the moment of a checkpoint never shows in the order of work. */
  private async logFullPages(): Promise<void> {
    const { hot, log } = this;
    for (let from = log.length + this.origin; hot.end - from > PAGE_WORDS; from = log.length + this.origin) {
      log.append(hot.arena.subarray(from, boundaryAfter(hot.arena, from, hot.end, PAGE_WORDS)));
      await this.pages.drain();
    }
  }
}
