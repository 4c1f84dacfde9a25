import { Clock } from '../base/clock.js';
import { RunLimits } from '../base/run-limits.js';
import { paced } from '../cells/flow.js';
import type { Outcome } from '../cells/packet.js';
import type { ExploreOptions } from '../engines/options.js';
import { Planner } from '../engines/planner.js';
import type { Bookkeeping } from '../engines/run.js';
import type { SinkOutput } from '../sinks/files/outputs.js';
import { formulaFor } from '../stages/filter.js';
import { limit } from '../stages/limit.js';
import { feed } from './consume.js';
import { emitFramed, execute, type Search } from './execute.js';
import { gather, type Gathered } from './gather.js';
import { modelOf, type Input, type NetInput } from './input/input.js';
import { preliminary } from './job.js';
import { emitFetched, withRanking, type Ranking } from './ranked-cells.js';
import { writeSample } from './sample.js';
import { staged, stagesOf, type Stages } from './stages.js';

type Options = ExploreOptions & Stages;

/** Whoever sets a limit may want a prefix of an infinite automaton. So then counting gets at most this long. */
const COUNTING_SECONDS = 20;

/** Like `execute`. But if a net is sampled, or filtered by a formula, it chooses the cells on a diagram where it can, and lists no others. */
export async function selectAndExecute(
  input: Input,
  sinks: readonly SinkOutput[],
  options: Options,
  job?: Bookkeeping,
): Promise<Outcome> {
  if (options.sample) return writeSample(input, sinks, options, job);
  if (input.kind === 'cells' || options.filter?.where === undefined)
    return execute(input, sinks, options, job);
  const model = modelOf(input, options);
  const where = formulaFor(options.filter, model, options.onWarning);
  const { isPlain } = where;
  const write = async ({ value: cells, stop }: Ranking): Promise<Outcome> => {
    // For a condition, the filter stage cuts the edges. That is quicker than looking each target up.
    const list: Search = async (emit) =>
      stop ?? emitFetched(model, cells!.size, (rank, n) => cells!.from(rank, n, !isPlain), options, emit);
    const packets = paced(async (emit) => void (await emitFramed(model, options, emit, list, {})));
    const stages = isPlain ? options : { ...options, filter: undefined };
    return feed(staged(packets, stages).pipe(limit(new RunLimits(options))), sinks, options);
  };
  const unlimited = { ...options, ...stagesOf({}), maxCells: undefined };
  const planner = new Planner(model, unlimited);
  const isHurried = isPlain && !planner.mustUseDiagrams && new RunLimits(options).areExplicit;
  const counted = planner.mayUseDiagrams
    ? await count(input, unlimited, isHurried, preliminary(job))
    : undefined;
  const diagrams = counted && planner.prefersDiagrams(counted, 'listing') ? counted : undefined;
  if (counted?.stats.stop && (diagrams || !isPlain)) return write(counted.stats);
  const outcome = await withRanking(model, where, unlimited, { job, diagrams }, write);
  return outcome ?? execute(input, sinks, options, job);
}

function count(input: NetInput, options: Options, isHurried: boolean, job?: Bookkeeping): Promise<Gathered> {
  if (!isHurried) return gather(input, [], options, job);
  const { signal } = new Clock({
    signal: options.signal,
    timeout: Math.min(COUNTING_SECONDS, (options.timeout ?? Infinity) / 2),
  });
  return gather(input, [], { ...options, timeout: undefined, signal }, job);
}
