import { crc32 } from 'node:zlib';
import type { Level } from 'level';
import { codeOf, HdaflowError, ioFailure, messageOf } from '../base/errors.js';

export type Database = Level<string, Buffer>;

const KIB = 1024;

/**
 * LevelDB maps its open tables into memory, and that counts as resident. It keeps at least 64 open, so
 * they are as small as it allows. They stay small under every budget, since any run may reopen them.
 */
const OPTIONS = {
  valueEncoding: 'buffer',
  compression: false,
  maxOpenFiles: 74,
  maxFileSize: 1024 * KIB,
  writeBufferSize: 640 * KIB,
  cacheSize: 64 * KIB,
  multithreading: true,
};

export async function openDatabase(location: string, store: string): Promise<Database> {
  const { Level } = await import('level');
  const database = new Level<string, Buffer>(location, OPTIONS);
  try {
    await database.open();
  } catch (error) {
    throw storeFailure(store, (error as Error).cause ?? error);
  }
  return database;
}

/** Keys that only ever increase let LevelDB move its tables down without rewriting them. */
export function pageKey(page: number): string {
  return page.toString(16).padStart(8, '0');
}

/** Sorts after every page. */
export const CHECKPOINT_KEY = 'state';

/** LevelDB does not check what it reads, so each value starts with a checksum of its key and content. */
export function seal(key: string, content: Uint8Array): Buffer {
  const value = Buffer.allocUnsafe(4 + content.length);
  value.writeUInt32LE(crc32(content, crc32(key)));
  value.set(content, 4);
  return value;
}

export function unseal(key: string, value: Buffer | undefined, store: string): Buffer {
  const what = key === CHECKPOINT_KEY ? 'the checkpoint' : `page ${key}`;
  if (value === undefined) throw damaged(store, `${what} is missing`);
  const content = value.subarray(4);
  if (value.length < 4 || value.readUInt32LE() !== crc32(content, crc32(key)))
    throw damaged(store, `${what} fails its checksum`);
  return content;
}

export function damaged(store: string, problem: string, cause?: unknown): HdaflowError {
  const remedy = 'Restore it from a copy, or start again in a new directory';
  return new HdaflowError('STORE_DAMAGED', `store ${store} is damaged: ${problem}. ${remedy}`, { cause });
}

export function locked(store: string, holder = 'another run'): HdaflowError {
  return new HdaflowError(
    'STORE_LOCKED',
    `store ${store} is locked by ${holder}. Wait for it, or stop it first`,
  );
}

export function storeFailure(store: string, cause: unknown): HdaflowError {
  if (cause instanceof HdaflowError) return cause;
  if (codeOf(cause) === 'LEVEL_LOCKED') return locked(store);
  if (codeOf(cause) === 'LEVEL_CORRUPTION') return damaged(store, messageOf(cause), cause);
  return ioFailure(`cannot use store ${store}`, cause);
}
