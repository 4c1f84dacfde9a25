import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Progress } from '../base/progress.js';
import type { Stop } from '../base/stop.js';
import type { Outcome } from '../cells/packet.js';
import { readRunManifest } from '../engines/explicit/manifest.js';
import type { ExploreOptions } from '../engines/options.js';
import type { Note } from '../engines/run.js';
import type { Semantics } from '../semantics/four-semantics.js';
import type { Rules } from '../semantics/options.js';
import { type Output, sinksFor } from '../sinks/files/outputs.js';
import { liveHolder, readStatusFile } from '../store/status-file.js';
import { execute } from './execute.js';
import { type Job, jobOf } from './run.js';

export interface StoreStatus extends Progress {
  net: string;
  semantics: Semantics;
  /** `stopped` by a limit or a signal; `broken off` by a kill or a failure. */
  state: 'running' | 'complete' | 'stopped' | 'broken off';
  complete: boolean;
  stop?: Stop;
  /** The process that is using the store. */
  pid?: number;
  /** When the last checkpoint was made. */
  checkpointed?: string;
  diskBytes: number;
}

function sizeOf(directory: string): number {
  const files = readdirSync(directory, { recursive: true, encoding: 'utf8' });
  return files.reduce(
    (sum, file) => sum + (statSync(join(directory, file), { throwIfNoEntry: false })?.size ?? 0),
    0,
  );
}

/** Looks at a store without opening it, so also while a run holds it. */
export function status(directory: string): StoreStatus {
  const { net, rules } = readRunManifest(directory);
  const file = readStatusFile(directory);
  const { progress, outcome, checkpointed } = (file?.note ?? {}) as Note;
  const holder = liveHolder(directory, file);
  const ended = outcome?.complete ? 'complete' : 'stopped';
  const state = holder ? 'running' : outcome ? ended : 'broken off';
  return {
    net: net.id,
    semantics: rules.semantics,
    state,
    complete: outcome?.complete ?? false,
    stop: outcome?.stop,
    ...(progress ?? { cells: 0, states: 0, frontier: 0 }),
    pid: holder?.pid,
    checkpointed,
    diskBytes: sizeOf(directory),
  };
}

export interface ResumeOptions extends Omit<ExploreOptions, keyof Rules | 'store' | 'expander'> {
  /** What to write, if not what the store's last run wrote. */
  outputs?: readonly Output[];
}

/** Continues the run that last used a store, with its outputs and resources but without its limits. */
export async function resume(directory: string, options: ResumeOptions = {}): Promise<Outcome> {
  const { net, rules } = readRunManifest(directory);
  const job = ((readStatusFile(directory)?.note as Note | undefined)?.job as Job | undefined) ?? {
    outputs: [{ format: 'stats' }],
  };
  const { outputs, ...earlier } = options.outputs
    ? { ...job, outputs: options.outputs, truncate: undefined, symmetrize: undefined, engine: undefined }
    : job;
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const settings = {
    ...earlier,
    ...(Object.fromEntries(given) as ResumeOptions),
    ...rules,
    store: directory,
  };
  const sinks = sinksFor(outputs, []);
  return execute({ kind: 'net', file: directory, net }, sinks, settings, jobOf(outputs, settings));
}
