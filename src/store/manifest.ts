import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { join } from '../base/paths.js';
import { codeOf, HdaflowError } from '../base/errors.js';
import { damaged, storeFailure } from './database.js';
import { readJson, syncFile, UNFINISHED, writeJson } from './files.js';
import { STATUS_FILE } from './status-file.js';

const FILE = 'store.json';
const FORMAT = 'hdaflow-store';
/** The newest. A store has the oldest version that can hold its content. */
const VERSION = 2;
/** What an unused directory may hold: a fresh file system's own folder, or the trace of a killed first run. */
const HARMLESS = ['lost+found', FILE + UNFINISHED];

export const DATABASE_FOLDER = 'pages';

/** Whether a store keeps this name in its directory for itself. */
export function isStoreEntry(name: string): boolean {
  return [FILE, STATUS_FILE, DATABASE_FOLDER].some((own) => name === own || name === own + UNFINISHED);
}

export function isStore(directory: string): boolean {
  return existsSync(join(directory, DATABASE_FOLDER, 'CURRENT')) && existsSync(join(directory, FILE));
}

/** Whether a directory says that it is a store, or plainly was one. */
export function hasManifest(directory: string): boolean {
  return isStore(directory) || readJson(join(directory, FILE))?.format === FORMAT;
}

export function filesOfStore(directory: string): string[] {
  const pages = isStore(directory) ? readdirSync(join(directory, DATABASE_FOLDER)) : [];
  return [FILE, STATUS_FILE, ...pages.map((name) => join(DATABASE_FOLDER, name))].map((name) =>
    join(directory, name),
  );
}

export function checksumOf(content: unknown): number {
  return crc32(JSON.stringify(content) ?? '');
}

export function notAStore(directory: string, problem?: string): HdaflowError {
  return new HdaflowError(
    'NOT_A_STORE',
    `${directory} is not a hdaflow store${problem ? `: ${problem}` : ''}`,
  );
}

/** What the store in a directory is about, or nothing if the directory is free to become one. Writes nothing. */
export function readManifest(directory: string): unknown {
  const entries = listDirectory(directory);
  if (entries.every((entry) => HARMLESS.includes(entry))) return undefined;
  const manifest = readJson(join(directory, FILE));
  if (manifest?.format !== FORMAT) {
    if (entries.includes(FILE) && existsSync(join(directory, DATABASE_FOLDER, 'CURRENT')))
      throw damaged(directory, `${FILE} is unreadable`);
    throw notAStore(directory, 'it holds other files. Give a new or empty directory');
  }
  if (typeof manifest.version === 'number' && manifest.version > VERSION) {
    const message = `store ${directory} has format version ${manifest.version}, newer than ${VERSION}. Upgrade hdaflow`;
    throw new HdaflowError('STORE_VERSION', message);
  }
  if (manifest.checksum !== checksumOf(manifest.content))
    throw damaged(directory, `${FILE} fails its checksum`);
  return manifest.content;
}

export function writeManifest(directory: string, content: unknown): void {
  mkdirSync(directory, { recursive: true });
  const { version = 1 } = content as { version?: number };
  const manifest = { format: FORMAT, version, checksum: checksumOf(content), content };
  writeJson(join(directory, FILE), manifest, true);
  syncFile(directory);
}

function listDirectory(directory: string): string[] {
  try {
    return readdirSync(directory);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    if (codeOf(error) === 'ENOTDIR')
      throw notAStore(directory, 'it is not a directory. Give a new or empty one');
    throw storeFailure(directory, error);
  }
}
