import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { join, resolve } from '../base/paths.js';
import { messageOf } from '../base/errors.js';
import { CHECKPOINT_KEY, damaged, unseal } from './database.js';
import { removeScratch, scratchPath } from './files.js';
import { nextFileNumber } from './next-file-number.js';
import { Pages } from './pages.js';

const PAGES_AT_ONCE = 4;

/** The one record that says what a store holds. Pages that it does not list are garbage. */
export interface Commit {
  serial: number;
  /** The checksum of the manifest that it belongs to. */
  manifest: number;
  live: number[];
  state: unknown;
  /** What the store's user has yet to do besides. */
  job?: unknown;
}

export async function readCommit(pages: Pages): Promise<Commit | undefined> {
  const database = await pages.database();
  const value = await pages.guard(() => database.get(CHECKPOINT_KEY));
  return value && (JSON.parse(unseal(CHECKPOINT_KEY, value, pages.address.store).toString()) as Commit);
}

/**
 * Checks the checkpoint, and unless `pagesToo` is false every page of it. Merely opening LevelDB rewrites files, so this
 * works on a clone whose tables are links: a damaged store stays exactly as it was found.
 */
export async function verify(
  location: string,
  store: string,
  expected: Pick<Commit, 'serial' | 'manifest'>,
  { signal, pagesToo = true }: { signal?: AbortSignal; pagesToo?: boolean },
): Promise<Commit | undefined> {
  const files = existsSync(location) ? readdirSync(location) : [];
  if (!files.includes('CURRENT')) {
    if (expected.serial === 0 && !files.some((file) => file.endsWith('.ldb'))) return undefined;
    throw damaged(store, "LevelDB's files are missing");
  }
  const clone = scratchPath();
  const pages = new Pages({ location: clone, store, counter: new Int32Array(1) });
  try {
    mkdirSync(clone, { mode: 0o700 });
    // A MANIFEST that is cut short makes LevelDB use numbers again. It would write through their links, so those tables are copied.
    const manifest = basename(readFileSync(join(location, 'CURRENT'), 'latin1').trim());
    if (!files.includes(manifest)) throw damaged(store, "LevelDB's CURRENT names no MANIFEST that is there");
    const firstFree = nextFileNumber(readFileSync(join(location, manifest)));
    for (const file of files) {
      if (file.endsWith('.ldb') && parseInt(file) < firstFree)
        symlinkSync(resolve(location, file), join(clone, file));
      else if (!/^(LOCK|LOG)/.test(file)) copyFileSync(join(location, file), join(clone, file));
    }
    const commit = await readCommit(pages);
    if ((commit?.serial ?? 0) < expected.serial) throw damaged(store, 'its last checkpoint is lost');
    if (commit && commit.manifest !== expected.manifest)
      throw damaged(store, 'its pages belong to another store');
    const live = (pagesToo && commit?.live.toSorted((a, b) => a - b)) || [];
    for (let from = 0; from < live.length; from += PAGES_AT_ONCE) {
      signal?.throwIfAborted();
      await pages.get(live.slice(from, from + PAGES_AT_ONCE));
    }
    return commit;
  } catch (error) {
    // LevelDB reports a lost or shortened file as an ordinary I/O error.
    const lost = /\/([\w.-]+): (No such file|Invalid argument)/.exec(messageOf(error));
    throw lost ? damaged(store, `the file ${lost[1]} is missing or cut short`, error) : error;
  } finally {
    await pages.close();
    removeScratch(clone);
  }
}
