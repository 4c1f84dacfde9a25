import { readdirSync, statSync } from 'node:fs';
import type { Writable } from 'node:stream';
import * as z from 'zod/mini';
import { join } from '../base/paths.js';
import { clockOf } from '../base/clock.js';
import { parseCount, type Count } from '../base/count.js';
import { badUsage } from '../base/errors.js';
import type { Progress } from '../base/progress.js';
import type { Stop } from '../base/stop.js';
import type { Outcome } from '../cells/packet.js';
import type { Checked } from '../checking/publishing.js';
import { savedRequestOf } from '../checking/saved-check.js';
import type { EngineChoice } from '../engines/engine.js';
import { readRunManifest } from '../engines/manifest.js';
import type { ExploreOptions } from '../engines/options.js';
import { noteOf, type Note } from '../engines/run.js';
import type { Semantics } from '../semantics/four-semantics.js';
import type { Rules } from '../semantics/options.js';
import { sinksFor, type Output } from '../sinks/files/outputs.js';
import { liveHolder, readStatusFile } from '../store/status-file.js';
import { parseSaved } from '../store/saved.js';
import { Store } from '../store/store.js';
import { checkProperties, type CheckOptions } from './check.js';
import { selectAndExecute } from './chosen-cells.js';
import { stagesOf, type Stages } from './stages.js';
import { jobOf, lastOutputs, savedJobOf, unfinishedFiles, type Job } from './job.js';
import { accepted, definedIn } from './options.js';

export interface StoreStatus extends Omit<Progress, 'cells' | 'states'> {
  /** As in `Progress`. Past 2^53 an exact count is a bigint. */
  cells: Count;
  states: Count;
  /** Set if those two are estimates, only the states that `check` has looked at, or doubles past 2^53. */
  approximate?: true;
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
  /** The output files that `resume` has yet to finish, if there are any. */
  unfinished?: string[];
}

function sizeOf(directory: string): number {
  const files = readdirSync(directory, { recursive: true, encoding: 'utf8' });
  return files.reduce(
    (sum, file) => sum + (statSync(join(directory, file), { throwIfNoEntry: false })?.size ?? 0),
    0,
  );
}

function countsIn(
  { progress = { cells: 0, states: 0, frontier: 0 }, exact, isRough }: Note,
  job: Job | undefined,
): Pick<StoreStatus, keyof Progress | 'approximate'> {
  if (exact) return { ...progress, cells: parseCount(exact.cells), states: parseCount(exact.states) };
  // Earlier releases did not say so. With diagrams alone there is no frontier, and `check` counts nothing.
  const isEstimate = isRough ?? job?.isCheck ?? (progress.nodes !== undefined && progress.frontier === 0);
  return { ...progress, ...((isEstimate || !Number.isSafeInteger(progress.cells)) && { approximate: true }) };
}

/** Looks at a store without opening it, so also while a run holds it. */
export function status(directory: string): StoreStatus {
  const { net, rules } = readRunManifest(directory);
  const file = readStatusFile(directory);
  const note = noteOf(file?.note);
  const [{ outcome, checkpointed }, job] = [note, savedJobOf(note.job)];
  const unfinished = unfinishedFiles(job && { isFinished: outcome?.complete, ...job }, directory).map(
    ({ to }) => to!,
  );
  const holder = liveHolder(directory, file);
  const ended = outcome?.complete ? 'complete' : 'stopped';
  const state = holder ? 'running' : outcome ? ended : 'broken off';
  return {
    net: net.id,
    semantics: rules.semantics,
    state,
    complete: outcome?.complete ?? false,
    stop: outcome?.stop,
    ...countsIn(note, job),
    pid: holder?.pid,
    checkpointed,
    diskBytes: sizeOf(directory),
    ...(unfinished.length > 0 && { unfinished }),
  };
}

export interface ResumeOptions extends Omit<ExploreOptions, keyof Rules | 'store' | 'expander'> {
  /** What to write, if not what the store's last run wrote. A function adjusts those outputs, in which no `to` is standard output. */
  outputs?: readonly Output[] | ((last: Output[]) => Output[]);
  /** Where to write what the last run wrote to standard output or a stream. */
  to?: string | Writable;
}

/** What `resume` needs of a checkpoint's state. */
const STATE = z.partial(
  z.object({ check: z.unknown(), listing: z.object({ sinks: z.array(z.object({ name: z.string() })) }) }),
);

/** The checkpoint has the job. The first release kept it in the status file, and named its outputs in the listing. */
async function readJob(directory: string, manifest: unknown): Promise<Job & { check?: unknown }> {
  const commit = await Store.peek(directory, manifest);
  const note = noteOf(readStatusFile(directory)?.note);
  const { check, listing } = parseSaved(STATE, commit?.state ?? {}, 'checkpoint');
  const listed = (listing?.sinks ?? []).flatMap(({ name }): unknown =>
    name.startsWith('{') ? JSON.parse(name) : [],
  );
  const job = savedJobOf(
    commit?.job ?? note.job ?? { outputs: listed.length > 0 ? listed : [{ format: 'stats' }] },
  );
  return { isFinished: note.outcome?.complete, ...job!, check };
}

/**
 * Continues the run that last used a store, with its outputs and resources but without its limits. It also finishes
 * the files that any earlier run left unfinished. If that run was `check`, the result has its `answers`.
 */
export async function resume(
  directory: string,
  given: ResumeOptions = {},
): Promise<Outcome & Partial<Checked>> {
  const { outputs: chosen, to, ...options } = accepted(given);
  const wanted = typeof chosen === 'function' ? undefined : chosen;
  const adjusted = typeof chosen === 'function' ? chosen : (last: Output[]): Output[] => last;
  const manifest = readRunManifest(directory);
  clockOf(options).waitForStore();
  const job = await readJob(directory, manifest);
  const { memory, workers, checkpointEvery } = job;
  const settings = {
    memory,
    workers,
    checkpointEvery,
    ...definedIn(options),
    ...manifest.rules,
    store: directory,
  };
  const input = { kind: 'net', file: directory, net: manifest.net } as const;
  const finish = (outputs: readonly Output[], stages: Stages, engine?: EngineChoice): Promise<Outcome> => {
    const all = { engine, ...settings, ...stagesOf(stages) };
    const sinks = sinksFor(outputs, { sources: [], store: directory });
    return selectAndExecute(input, sinks, all, jobOf(outputs, all));
  };
  const outputs =
    wanted ??
    adjusted(lastOutputs(job, directory)).map((output) => {
      const target = output.to ?? to ?? process.stdout;
      return { ...output, to: target, histogram: (target as { isTTY?: boolean }).isTTY };
    });
  const isCheck = job.isCheck && !wanted;
  const stages: Stages = wanted ? {} : job;
  const pending = unfinishedFiles(job, directory, outputs);
  const isAlike = (other: Stages): boolean =>
    !isCheck && JSON.stringify(stagesOf(other)) === JSON.stringify(stagesOf(stages));
  for (const output of pending.filter((other) => !isAlike(other))) {
    const outcome = await finish([output], output);
    if (!outcome.complete) return outcome;
  }
  if (isCheck) {
    const { properties = [], ...asked } = savedRequestOf(job.check) ?? {};
    if (properties.length === 0)
      throw badUsage(`the check on store ${directory} ended before it had begun. Repeat its command`);
    return checkProperties(input, properties, {
      engine: job.engine,
      ...settings,
      ...asked,
      output: outputs.at(0) as CheckOptions['output'],
    });
  }
  const alike = pending.filter(isAlike);
  return finish([...alike, ...outputs], stages, wanted || alike.length > 0 ? undefined : job.engine);
}
