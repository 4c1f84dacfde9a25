import type { Outcome } from '../cells/packet.js';
import type { ExploreOptions } from '../explore/options.js';
import type { Source } from '../input/bytes.js';
import { openInput, type ReadOptions } from '../input/input.js';
import type { Net } from '../net/net.js';
import { statistics } from '../sinks/formats.js';
import type { Stats } from '../sinks/stats.js';
import { runPipeline, type Stages } from './pipeline.js';
import { checkDestinations, describeOutput, type Output, tapFor } from './taps.js';

export type RunOptions = ReadOptions & ExploreOptions & Stages;

/** What a store remembers of the command that last used it. */
export interface Job extends Stages, Pick<ExploreOptions, 'memory' | 'workers' | 'checkpointEvery'> {
  outputs: Output[];
}

export function jobOf(
  outputs: readonly Output[],
  { truncate, symmetrize, memory, workers, checkpointEvery }: RunOptions,
): Job {
  return { outputs: outputs.map(describeOutput), truncate, symmetrize, memory, workers, checkpointEvery };
}

/**
 * Writes a net's automaton, or a cell stream, to any number of outputs in one pass. With a `store`,
 * calling it again continues where it stopped, files included.
 */
export async function run(
  source: Source | Net,
  outputs: readonly Output[],
  options: RunOptions = {},
): Promise<Outcome> {
  const taps = outputs.map(tapFor);
  checkDestinations(
    taps.map(({ to }) => to),
    [source],
  );
  return runPipeline(await openInput(source, options), taps, options, jobOf(outputs, options));
}

/** The statistics of a net or a cell stream. Without `distinct`, cells are counted and not listed. */
export async function stats(
  source: Source | Net,
  options: RunOptions & { distinct?: boolean } = {},
): Promise<Stats> {
  const { distinct = false } = options;
  let result: Stats | undefined;
  const tap = {
    name: `statistics ${distinct}`,
    kind: statistics(distinct, (gathered) => (result = gathered)),
  };
  await runPipeline(
    await openInput(source, options),
    [tap],
    options,
    jobOf([{ format: 'stats', distinct }], options),
  );
  return result!;
}
