import type { Outcome } from '../cells/packet.js';
import type { ExploreOptions } from '../engines/options.js';
import type { Source } from '../formats/source/bytes.js';
import type { LooseNet } from '../net/net.js';
import { sinksFor, type Output } from '../sinks/files/outputs.js';
import type { Stats } from '../sinks/statistics/stats.js';
import { gather } from './gather.js';
import { selectAndExecute } from './chosen-cells.js';
import type { Stages } from './stages.js';
import { opened, sourcesOf, type ReadOptions } from './input/open-input.js';
import { jobOf } from './job.js';

export type RunOptions = ReadOptions & ExploreOptions & Stages;
export type StatsOptions = RunOptions & { distinct?: boolean };

/**
 * Writes a net's automaton, or a cell stream, to any number of outputs in one pass. With a `store`,
 * calling it again continues where it stopped, files included.
 */
export async function run(
  source: Source | LooseNet,
  outputs: readonly Output[],
  given: RunOptions = {},
): Promise<Outcome> {
  const sinks = sinksFor(outputs, { sources: sourcesOf(source, given), store: given.store });
  const [input, options] = await opened(source, given, outputs);
  return selectAndExecute(input, sinks, options, jobOf(outputs, options));
}

/** The statistics of a net or a cell stream. Without `distinct`, cells are counted and not listed. */
export async function stats(source: Source | LooseNet, given: StatsOptions = {}): Promise<Stats> {
  const [input, options] = await opened(source, given);
  return (await gather(input, [], options)).stats;
}
