import { readdirSync } from 'node:fs';
import { join, resolve } from '../base/paths.js';
import { codeOf } from '../base/errors.js';
import { noteGarbage } from '../base/garbage.js';
import { CHECKPOINT_KEY, locked, pageKey, seal, storeFailure } from './database.js';
import { removeScratch, scratchPath, syncFile } from './files.js';
import { checksumOf, DATABASE_FOLDER, readManifest, writeManifest } from './manifest.js';
import { Pages } from './pages.js';
import { liveHolder, readStatusFile, thisHolder, writeStatusFile, type StatusFile } from './status-file.js';
import { readCommit, verify, type Commit } from './verify.js';

const NOTE_EVERY_MS = 500;

/** The part of classic-level, which `level` is on Node, that its types leave out. */
interface Compactable {
  compactRange(start: string, end: string): Promise<void>;
}

function pagesAt(location: string, store: string): Pages {
  return new Pages({ location, store, counter: new Int32Array(new SharedArrayBuffer(4)) });
}

/** By directory, the stores that this process has open. */
const inUse = new Map<string, { signal?: AbortSignal; closed: Promise<void> }>();

/** A run that was told to stop is about to close its store, so that is worth waiting for. */
async function waitForStopped(directory: string): Promise<void> {
  const user = inUse.get(resolve(directory));
  if (user?.signal?.aborted) await user.closed;
}

/** Pages that last as long as a run. Nothing touches the disk unless they are used. */
export class TemporaryStore {
  private readonly path = scratchPath();
  readonly pages = pagesAt(this.path, `${this.path} (temporary; TMPDIR or --store moves it)`);

  async close(): Promise<void> {
    await this.pages.close();
    removeScratch(this.path);
  }
}

/** A directory of pages, with one checkpoint that is replaced atomically. */
export class Store {
  readonly pages: Pages;
  private last: Commit;
  private nextNote = 0;
  private release: (() => void) | undefined;
  /** What was last published for `status`. */
  note: unknown;

  private constructor(
    readonly directory: string,
    manifest: unknown,
  ) {
    this.pages = pagesAt(join(directory, DATABASE_FOLDER), directory);
    this.last = { serial: 0, manifest: checksumOf(manifest), live: [], state: undefined };
  }

  /** Opens the store, or creates it with this manifest. The caller has compared it with `readManifest`. */
  static async open(directory: string, manifest: unknown, signal?: AbortSignal): Promise<Store> {
    await waitForStopped(directory);
    const stored = readManifest(directory);
    const store = new Store(directory, stored ?? manifest);
    if (!inUse.has(resolve(directory))) inUse.set(resolve(directory), { signal, closed: store.released() });
    try {
      if (stored === undefined) writeManifest(directory, manifest);
      const status = readStatusFile(directory);
      await store.check(status, { signal });
      store.last = (await readCommit(store.pages)) ?? store.last;
      store.tell(status?.note);
      await store.sweep(signal);
      return store;
    } catch (error) {
      await store.pages.close();
      store.release?.();
      throw signal?.aborted ? error : storeFailure(directory, error);
    }
  }

  /** The last checkpoint of a store that exists. Nothing is written. */
  static async peek(directory: string, manifest: unknown): Promise<Commit | undefined> {
    await waitForStopped(directory);
    return new Store(directory, manifest)
      .check(readStatusFile(directory), { pagesToo: false })
      .catch((error: unknown) => {
        throw storeFailure(directory, error);
      });
  }

  get job(): unknown {
    return this.last.job;
  }

  /** What the last checkpoint saved. */
  get state(): unknown {
    return this.last.state;
  }

  /** The pages that it needs. */
  get live(): number[] {
    return this.last.live;
  }

  /** Makes a state durable. Every thread has flushed its share of the `live` pages. */
  async commit(state: unknown, live: number[], job?: unknown): Promise<void> {
    const { pages, last } = this;
    await pages.flush();
    const database = await pages.database();
    const commit = { ...last, serial: last.serial + 1, live, state, job };
    await pages.guard(async () => {
      this.syncLogs();
      await database.put(CHECKPOINT_KEY, seal(CHECKPOINT_KEY, Buffer.from(JSON.stringify(commit))), {
        sync: true,
      });
    });
    this.last = commit;
    pages.pin(live);
    for (const page of last.live) pages.discard(page);
    this.tell(this.note);
  }

  /** Like `tell`, for news that comes too often to be written each time. */
  tellSoon(note: unknown): void {
    this.note = note;
    if (performance.now() >= this.nextNote) this.tell(note);
  }

  /** Publishes a note for `status`. */
  tell(note: unknown, held = true): void {
    this.note = note;
    this.nextNote = performance.now() + NOTE_EVERY_MS;
    try {
      const holder = held ? thisHolder(this.directory) : undefined;
      writeStatusFile(this.directory, { checkpoints: this.last.serial, holder, note });
    } catch {
      // The note is a courtesy. If the disk is full, the next page says so.
    }
  }

  /** Deletes every page outside the checkpoint, and gives the space back. Nothing else may be using them. */
  async sweep(signal?: AbortSignal): Promise<void> {
    const { pages, last } = this;
    const database = await pages.database();
    const live = new Set(last.live);
    const garbage: number[] = [];
    pages.pin(live);
    await pages.flush();
    await pages.guard(async () => {
      for await (const key of database.keys({ lt: CHECKPOINT_KEY })) {
        const page = parseInt(key, 16);
        if (!live.has(page)) garbage.push(page);
        pages.address.counter[0] = Math.max(pages.address.counter[0], page + 1);
      }
      // A range at a time, so that a signal is heard in between.
      for (let from = 0; from < garbage.length && !signal?.aborted; from += 2048) {
        const doomed = garbage.slice(from, from + 2048);
        for (const page of doomed) pages.discard(page);
        await pages.flush();
        await (database as unknown as Compactable).compactRange(pageKey(doomed[0]), pageKey(doomed.at(-1)!));
        noteGarbage(100 * doomed.length);
      }
    });
  }

  async close(): Promise<void> {
    await this.pages.close();
    this.tell(this.note, false);
    this.release?.();
  }

  private released(): Promise<void> {
    const key = resolve(this.directory);
    return new Promise((done) => {
      this.release = (): void => {
        inUse.delete(key);
        done();
      };
    });
  }

  private async check(
    status: StatusFile | undefined,
    depth: { signal?: AbortSignal; pagesToo?: boolean },
  ): Promise<Commit | undefined> {
    const { directory, pages, last } = this;
    const holder = liveHolder(directory, status);
    if (holder) throw locked(directory, `process ${holder.pid} on ${holder.host}`);
    return verify(pages.address.location, directory, { ...last, serial: status?.checkpoints ?? 0 }, depth);
  }

  /** A synced write covers only LevelDB's newest log, and the one before may not be a table yet. */
  private syncLogs(): void {
    const { location } = this.pages.address;
    for (const file of readdirSync(location).filter((name) => name.endsWith('.log'))) {
      try {
        syncFile(join(location, file));
      } catch (error) {
        if (codeOf(error) !== 'ENOENT') throw error;
      }
    }
  }
}
