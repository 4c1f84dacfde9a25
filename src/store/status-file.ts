import { readFileSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from '../base/paths.js';
import { codeOf } from '../base/errors.js';
import { readJson, writeJson } from './files.js';

export const STATUS_FILE = 'status.json';
/** A run on another machine counts as alive this long after its last note. */
const SILENCE_MS = 30_000;

export interface Holder {
  pid: number;
  host: string;
  /** Tells the process from a later one with the same pid. */
  birth?: string;
  /** Tells the directory from a copy of it. */
  inode: number;
}

/** A small file beside LevelDB, which admits one process only. Anyone may read it at any time. */
export interface StatusFile {
  updated: string;
  /** How many checkpoints have been committed. */
  checkpoints: number;
  holder?: Holder;
  /** The store's user says here how far it has come. */
  note?: unknown;
}

/** On Linux: when a process started, or "gone" if only its exit status is left. */
function birthOf(pid: number): string | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return fields[0] === 'Z' ? 'gone' : fields[19];
  } catch {
    return undefined;
  }
}

export function thisHolder(directory: string): Holder {
  return { pid: process.pid, host: hostname(), birth: birthOf(process.pid), inode: statSync(directory).ino };
}

export function readStatusFile(directory: string): StatusFile | undefined {
  return readJson(join(directory, STATUS_FILE)) as StatusFile | undefined;
}

export function writeStatusFile(directory: string, status: Omit<StatusFile, 'updated'>): void {
  writeJson(join(directory, STATUS_FILE), { version: 1, updated: new Date().toISOString(), ...status });
}

/** The process that is using the store now, if any. */
export function liveHolder(directory: string, status: StatusFile | undefined): Holder | undefined {
  const holder = status?.holder;
  if (!holder || holder.inode !== statSync(directory).ino) return undefined;
  if (holder.host !== hostname())
    return Date.now() - Date.parse(status.updated) < SILENCE_MS ? holder : undefined;
  try {
    process.kill(holder.pid, 0);
  } catch (error) {
    if (codeOf(error) !== 'EPERM') return undefined;
  }
  return birthOf(holder.pid) === holder.birth ? holder : undefined;
}
