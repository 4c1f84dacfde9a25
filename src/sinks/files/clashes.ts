import fs, { type Stats as FileStats } from 'node:fs';
import { devNull } from 'node:os';
import { basename, dirname, isAbsolute, relative, sep } from 'node:path';
import type { Writable } from 'node:stream';
import { join, resolve } from '../../base/paths.js';
import { badUsage } from '../../base/errors.js';
import type { Origin } from '../../cells/origin.js';
import { filesOfStore, isStore, isStoreEntry } from '../../store/manifest.js';

const MOST_LINKS = 40;
const DESCRIPTOR = new RegExp(`^/(?:dev|proc/${process.pid}(?:/task/\\d+)?)/fd/(\\d+)$`);

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export function statOf(file: string | number): FileStats | undefined {
  return attempt(() => (typeof file === 'number' ? fs.fstatSync(file) : fs.statSync(file)));
}

/** What a name stands for, whether or not it exists yet: a path with no link in it, or one of our open descriptors. */
export function locate(name: string): string | number {
  let path = name;
  for (let links = 0; links < MOST_LINKS; links++) {
    path = join(
      attempt(() => fs.realpathSync.native(dirname(path))) ?? resolve(dirname(path)),
      basename(path),
    );
    const descriptor = DESCRIPTOR.exec(path);
    if (descriptor) return Number(descriptor[1]);
    const link = attempt(() => fs.readlinkSync(path));
    if (link === undefined) break;
    path = isAbsolute(link) ? link : `${dirname(path)}/${link}`;
  }
  return path;
}

/** The file behind a path or a stream, if there is one. */
function fileOf(thing: unknown): string | number | undefined {
  if (typeof thing === 'string') return locate(thing);
  const { fd, path } = (thing ?? {}) as { fd?: unknown; path?: unknown };
  return typeof fd === 'number' ? fd : typeof path === 'string' ? locate(path) : undefined;
}

/** Equal for all names of one file. */
function identityOf(thing: unknown): unknown {
  const file = fileOf(thing);
  const stat = file === undefined ? undefined : statOf(file);
  return stat ? `${stat.dev}:${stat.ino}` : (file ?? thing);
}

/** Whether a path is one that a store keeps for itself: the given store, or any that exists. */
function isInStore(path: string, store: string | undefined): boolean {
  const own = store === undefined ? undefined : locate(store);
  const holders = [dirname(path), dirname(dirname(path))];
  return (
    path === own ||
    holders.some(
      (holder) => isStoreEntry(relative(holder, path).split(sep)[0]) && (holder === own || isStore(holder)),
    )
  );
}

/** Refuses outputs that would overwrite an input, a store or each other, or that have nowhere to go. */
export function checkDestinations(
  destinations: readonly (string | Writable | undefined)[],
  { sources, store }: Origin,
): void {
  const read = new Set(sources.filter((source) => statOf(fileOf(source) ?? '')?.isFile()).map(identityOf));
  const kept = new Set(store === undefined ? [] : filesOfStore(store).map(identityOf));
  const written = new Set<unknown>();
  for (const to of destinations) {
    if (to === undefined) continue;
    const name =
      typeof to === 'string' ? to : to === process.stdout ? 'standard output' : 'the output stream';
    const [file, identity] = [fileOf(to), identityOf(to)];
    if (kept.has(identity) || (typeof file === 'string' && isInStore(file, store)))
      throw badUsage(`${name} belongs to a store, which writing it would ruin. Write to another file`);
    if (typeof to === 'string' && (to === '' || to.endsWith('/') || statOf(to)?.isDirectory()))
      throw badUsage(`cannot write to the directory ${to || '.'}. Name a file`);
    if (typeof to === 'string' && !statOf(dirname(to))?.isDirectory())
      throw badUsage(`cannot write ${to}: there is no directory ${dirname(to)}. Create it first`);
    if (read.has(identity)) throw badUsage(`${name} is both an input and an output. Write to another file`);
    if (written.has(identity) && identity !== identityOf(devNull))
      throw badUsage(`two outputs go to ${name}. Give each a file of its own`);
    written.add(identity);
  }
}
