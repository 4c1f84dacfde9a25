import type { Counted } from '../cells/counts.js';
import type { Header } from '../cells/header.js';
import type { Outcome } from '../cells/packet.js';
import type { ExploreOptions } from '../engines/options.js';
import type { Source } from '../formats/source/bytes.js';
import type { LooseNet } from '../net/net.js';
import { sinksFor, type Output, type SinkOutput } from '../sinks/files/outputs.js';
import { statistics } from '../sinks/formats.js';
import type { Stats } from '../sinks/statistics/stats.js';
import { execute } from './execute.js';
import type { Stages } from './stages.js';
import type { Input } from './input/input.js';
import { opened, type ReadOptions } from './input/open-input.js';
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
  const sinks = sinksFor(outputs, { sources: [source], store: given.store });
  const [input, options] = await opened(source, given, outputs);
  return execute(input, sinks, options, jobOf(outputs, options));
}

export interface Gathered {
  header: Header;
  stats: Stats;
  order?: Counted['order'];
}

/** Runs an input for its statistics, and feeds some more sinks on the way. */
export async function gather(
  input: Input,
  sinks: readonly SinkOutput[],
  options: StatsOptions,
): Promise<Gathered> {
  const { distinct = false } = options;
  let result: Gathered | undefined;
  const kind = statistics(
    distinct,
    (gathered, { header, counted }) => (result = { header, stats: gathered, order: counted()?.order }),
  );
  const job = jobOf([{ format: 'stats', distinct }], options);
  const outcome = await execute(input, [{ name: `statistics ${distinct}`, kind }, ...sinks], options, job);
  return { ...result!, stats: { ...result!.stats, ...outcome } };
}

/** The statistics of a net or a cell stream. Without `distinct`, cells are counted and not listed. */
export async function stats(source: Source | LooseNet, given: StatsOptions = {}): Promise<Stats> {
  const [input, options] = await opened(source, given);
  return (await gather(input, [], options)).stats;
}
