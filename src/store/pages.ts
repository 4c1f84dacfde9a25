import { mkdirSync } from 'node:fs';
import { noteGarbage } from '../base/garbage.js';
import type { Keys } from '../base/keys/key-buffer.js';
import { bytesOf, wordsOf } from '../base/keys/words.js';
import { type Database, openDatabase, pageKey, seal, storeFailure, unseal } from './database.js';

/** A message, since that is all that an error keeps between threads. */
export const ABANDONED = 'the pages are abandoned';
const WRITE_BYTES = 256 * 1024;

/** All that another thread needs to share a page store. */
export interface PagesAddress {
  /** LevelDB's directory. */
  location: string;
  /** The store's name in messages. */
  store: string;
  /** The next free page number, in shared memory. */
  counter: Int32Array;
  /** Set to 1, in shared memory, once nobody needs these pages any more. Waiting for the disk then throws. */
  abandoned?: Int32Array;
}

type Operation = { type: 'put'; key: string; value: Buffer } | { type: 'del'; key: string };

/** Numbered, checksummed pages in LevelDB, which is opened only once a page has to be written or read. */
export class Pages {
  private opening: Promise<Database> | undefined;
  private queue: Operation[] = [];
  private queuedBytes = 0;
  private writing: Promise<void> = Promise.resolve();
  /** Pages that a checkpoint refers to. Only a later checkpoint may delete them. */
  private pinned = new Set<number>();

  /**
   * LevelDB's cache belongs to whichever thread opens the database first, and goes when that closes it. So the run's own
   * pages must be open before those of other threads. In its own thread, others take the database from their `owner`.
   */
  constructor(
    readonly address: PagesAddress,
    private readonly owner?: Pages,
  ) {}

  database(): Promise<Database> {
    if (this.owner) return this.owner.database();
    const { location, store } = this.address;
    this.opening ??= this.guard(() => {
      mkdirSync(location, { recursive: true });
      return openDatabase(location, store);
    });
    return this.opening;
  }

  /** Copies the words to a new page. Callers `drain` often, so that few pages wait in memory. */
  put(words: Keys): number {
    const page = Atomics.add(this.address.counter, 0, 1);
    const key = pageKey(page);
    this.queue.push({ type: 'put', key, value: seal(key, bytesOf(words)) });
    this.queuedBytes += words.byteLength;
    return page;
  }

  discard(page: number): void {
    if (!this.pinned.has(page)) this.queue.push({ type: 'del', key: pageKey(page) });
  }

  pin(pages: Iterable<number>): void {
    this.pinned = new Set(pages);
  }

  get isBacklogged(): boolean {
    return this.queuedBytes >= WRITE_BYTES;
  }

  /** Lets one write run behind the caller's back, and waits if another is due before it is done. */
  async drain(): Promise<void> {
    this.checkWanted();
    if (this.isBacklogged) await this.startWrite();
  }

  async flush(): Promise<void> {
    if (this.queue.length > 0) await this.startWrite();
    await this.writing;
  }

  async get(pages: readonly number[]): Promise<Keys[]> {
    this.checkWanted();
    await this.flush();
    const database = await this.database();
    const keys = pages.map(pageKey);
    const values = await this.guard(() => database.getMany(keys, { fillCache: false }));
    noteGarbage(values.reduce((bytes, value) => bytes + (value?.length ?? 0), 0));
    return values.map((value, index) => wordsOf(unseal(keys[index], value, this.address.store)));
  }

  /** Drops whatever is not yet written. */
  async close(): Promise<void> {
    this.queue = [];
    await this.writing.catch(() => undefined);
    const database = await this.opening?.catch(() => undefined);
    await database?.close();
  }

  async guard<T>(action: () => Promise<T>): Promise<T> {
    try {
      return await action();
    } catch (error) {
      throw storeFailure(this.address.store, error);
    }
  }

  private checkWanted(): void {
    if (this.address.abandoned?.[0]) throw new Error(ABANDONED);
  }

  private async startWrite(): Promise<void> {
    const [operations, earlier] = [this.queue, this.writing];
    this.queue = [];
    this.queuedBytes = 0;
    this.writing = this.guard(async () => {
      await earlier;
      const database = await this.database();
      for (let from = 0; from < operations.length;) {
        // A table is as large as the write that fills it, so large writes are cut up.
        let [to, bytes] = [from, 0];
        for (; to < operations.length && bytes < 1.5 * WRITE_BYTES; to++) {
          const operation = operations[to];
          if (operation.type === 'put') bytes += operation.value.length;
        }
        await database.batch(operations.slice(from, to));
        noteGarbage(bytes);
        from = to;
      }
    });
    // A failure surfaces at the next wait.
    this.writing.catch(() => undefined);
    await earlier;
  }
}
