import { basename, dirname, relative } from 'node:path';
import { crc32 } from 'node:zlib';
import * as z from 'zod/mini';
import { join, resolve } from '../base/paths.js';
import { abridge, badUsage, type Warn } from '../base/errors.js';
import { ENGINES } from '../engines/engine.js';
import type { ExploreOptions } from '../engines/options.js';
import type { Bookkeeping } from '../engines/run.js';
import { locate, statOf } from '../sinks/files/clashes.js';
import { describeOutput, type Output } from '../sinks/files/outputs.js';
import { isStore } from '../store/manifest.js';
import { number, parseSaved, text, toggle } from '../store/saved.js';
import { stagesOf, type Stages } from './stages.js';
import fs from 'node:fs';

/** The start of a file may be masked, so its fingerprint is of what follows. */
const [FROM, TO] = [10, 4096];

const nodes = z.union([text, z.readonly(z.array(text))]);
const FILTER = z.object({ running: nodes, notRunning: nodes, marked: nodes, empty: nodes, where: text });
const SAMPLE = z.extend(z.partial(z.object({ seed: number, dim: number, where: text })), { count: number });
const STAGES = { sample: SAMPLE, filter: z.partial(FILTER), truncate: number, symmetrize: toggle };

/** An output as a store remembers it. The `fingerprint` is how many of the file's first bytes were seen last, and their checksum. */
const FILE = z.object({
  ...STAGES,
  to: text,
  distinct: toggle,
  short: toggle,
  fingerprint: z.tuple([number, number]),
});
const OUTPUT = z.extend(z.partial(FILE), { format: text as z.ZodMiniType<Output['format']> });
type KeptOutput = z.infer<typeof OUTPUT>;

const COMMAND = z.object({
  ...STAGES,
  ...{ memory: z.union([number, text]), workers: number, engine: z.enum(ENGINES) },
  /** JSON has no word for infinity. */
  checkpointEvery: z.pipe(
    z.nullable(number),
    z.transform((seconds) => seconds ?? Infinity),
  ),
  isFinished: toggle,
  /** Set if it was `check`. Its output, if any, has a format of answers, and no other run finishes it. */
  isCheck: z.literal(true),
  /** The files that commands before it left unfinished. */
  pending: z.array(OUTPUT),
  /** Where the store was. The first release did not say. */
  home: text,
});

/** What a store remembers of the last command that used it. */
const JOB = z.extend(z.partial(COMMAND), { outputs: z.array(OUTPUT) });
export type Job = z.infer<typeof JOB>;

export const savedJobOf = (saved: unknown): Job | undefined => parseSaved(z.optional(JOB), saved, 'outputs');

function fingerprintOf(path: string, most = TO): KeptOutput['fingerprint'] {
  if (!statOf(path)?.isFile()) return undefined;
  const bytes = Buffer.alloc(most);
  try {
    const descriptor = fs.openSync(path, 'r');
    const length = fs.readSync(descriptor, bytes, 0, most, 0);
    fs.closeSync(descriptor);
    return [length, crc32(bytes.subarray(FROM, length))];
  } catch {
    return undefined;
  }
}

/** Whether writing to a path destroys nothing but this output's own earlier content. */
function isOwn(path: string, { fingerprint }: KeptOutput): boolean {
  if (!statOf(path)?.size) return true;
  return (
    fingerprint !== undefined &&
    fingerprint[0] > FROM &&
    String(fingerprintOf(path, fingerprint[0])) === String(fingerprint)
  );
}

/** Where an output's file is, now that the store is at `home`. Nothing, if the store has no claim to any. */
function followed(output: KeptOutput, job: Job, home: string): string | undefined {
  const to = output.to!;
  if (job.home === home || statOf(to)?.isFile() === false) return to;
  if (job.home === undefined) {
    const beside = join(dirname(home), basename(to));
    const isCopy =
      fs.existsSync(beside) &&
      (!fs.existsSync(to) || String(fingerprintOf(to)) === String(fingerprintOf(beside)));
    return isCopy ? beside : to;
  }
  const moved = resolve(home, relative(job.home, String(locate(to))));
  // The original of a copied store still has its files.
  const candidates = isStore(job.home) ? [moved].filter((path) => path !== locate(to)) : [moved, to];
  return (
    candidates.find((path) => fs.existsSync(path) && isOwn(path, output)) ??
    candidates.find((path) => !fs.existsSync(path) && fs.existsSync(dirname(path)))
  );
}

/** The outputs of the last command, with the paths that they have now. */
export function lastOutputs(job: Job, store: string): Output[] {
  return job.outputs.map((output) => {
    const to = output.to && followed(output, job, String(locate(store)));
    if (to !== undefined || output.to === undefined)
      return { format: output.format, distinct: output.distinct, short: output.short, to };
    throw badUsage(
      `store ${store} was moved or copied, and has no ${basename(output.to)} of its own in the new place. Name the outputs, as in --${output.format} FILE`,
    );
  });
}

/** The files that are unfinished and still the store's, other than those that are `taken`. */
export function unfinishedFiles(
  job: Job | undefined,
  store: string,
  taken: readonly Output[] = [],
  warn?: Warn,
): KeptOutput[] {
  if (job === undefined) return [];

  const last =
    job.isFinished || job.isCheck ? [] : job.outputs.map((output) => ({ ...output, ...stagesOf(job) }));
  const paths = new Set(taken.map(({ to }) => typeof to === 'string' && locate(to)));
  return [...(job.pending ?? []), ...last].flatMap((output) => {
    if (output.to === undefined || statOf(output.to)?.isFile() === false) return [];
    const to = followed(output, job, String(locate(store)));
    if (to === undefined || paths.has(locate(to)) || !fs.existsSync(to)) return [];
    // Without a fingerprint worth the name, the run was killed before its first checkpoint.
    if (isOwn(to, output) || (output.fingerprint?.[0] ?? 0) <= FROM) return [{ ...output, to }];
    warn?.(`${to} has changed since a run left it unfinished, and stays as it is`);
    return [];
  });
}

/** The same bookkeeping for a run that only prepares the one that writes. */
export const preliminary = (job: Bookkeeping | undefined): Bookkeeping | undefined =>
  job && { ...job, isPreliminary: true };

export function checkJobOf(
  output: { format: string; to?: Output['to'] } | undefined,
  options: ExploreOptions,
): Bookkeeping {
  const job = jobOf(output ? [output as Output] : [], options);
  return { ...job, record: (isFinished): Job => ({ ...(job.record(isFinished) as Job), isCheck: true }) };
}

/** The bookkeeping of a run that writes these outputs. */
export function jobOf(outputs: readonly Output[], options: ExploreOptions & Stages): Bookkeeping {
  const { store, memory, workers, checkpointEvery, engine, onWarning } = options;
  let pending: KeptOutput[] = [];
  return {
    begin(earlier): void {
      pending = unfinishedFiles(savedJobOf(earlier), store!, outputs, onWarning);
      if (pending.length > 0)
        onWarning?.(
          `an earlier run left ${abridge(pending.map(({ to }) => to!))} unfinished; "hdaflow resume" finishes that`,
        );
    },
    record: (isFinished) => ({
      outputs: outputs.map(describeOutput).map((output) => ({
        ...output,
        fingerprint: output.to === undefined ? undefined : fingerprintOf(output.to),
      })),
      ...{ isFinished, pending, home: String(locate(store!)) },
      ...stagesOf(options),
      ...{ memory, workers, checkpointEvery, engine },
    }),
  };
}
