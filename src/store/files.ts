import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from '../base/paths.js';

export const UNFINISHED = '.new';

/** Replaces a file in one step, so that a reader or a crash never sees half of it. */
export function writeJson(path: string, value: unknown, durable = false): void {
  fs.writeFileSync(path + UNFINISHED, `${JSON.stringify(value)}\n`, { flush: durable });
  fs.renameSync(path + UNFINISHED, path);
}

/** The file's object, or nothing if it is missing or holds something else. */
export function readJson(path: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(fs.readFileSync(path, 'utf8'));
    return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}

export function syncFile(path: string): void {
  const descriptor = fs.openSync(path, 'r');
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

const scratch = new Set<string>();

/** LevelDB's own thread may add a file while the directory is being emptied, hence the retries. */
export function removeScratch(path: string): void {
  for (let attempt = 0; attempt < 5 && scratch.has(path); attempt++) {
    try {
      fs.rmSync(path, { recursive: true, force: true });
      scratch.delete(path);
    } catch {
      continue;
    }
  }
  if (scratch.size === 0) process.off('exit', removeAllScratch);
}

/** Leaves a temporary file for the user. */
export function keepScratch(path: string): void {
  scratch.delete(path);
  removeScratch(path);
}

function removeAllScratch(): void {
  for (const path of scratch) removeScratch(path);
}

/** Whether temporary files can be written. The slash makes it fail for anything but a directory. */
export function hasScratch(): boolean {
  try {
    fs.accessSync(`${tmpdir()}/`, fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** A fresh temporary path. Whatever is put there goes when the process exits, at the latest. */
export function scratchPath(directory = tmpdir(), prefix = ''): string {
  const path = join(directory, `${prefix}hdaflow-${randomUUID()}`);
  if (scratch.size === 0) process.on('exit', removeAllScratch);
  scratch.add(path);
  return path;
}
