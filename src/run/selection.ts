import { Clock } from '../base/clock.js';
import { RunLimits } from '../base/run-limits.js';
import type { Stop } from '../base/stop.js';
import { paced } from '../cells/flow.js';
import { headerOf } from '../cells/header.js';
import { noteOrigin } from '../cells/origin.js';
import { outcomeOf, type Outcome } from '../cells/packet.js';
import type { ExploreOptions } from '../engines/options.js';
import type { Bookkeeping } from '../engines/run.js';
import { DiagramSession, mayUseDiagrams, type Answer } from '../engines/symbolic/session.js';
import { checkSymbolic } from '../engines/symbolic/symbolic-engine.js';
import type { Model } from '../semantics/model.js';
import type { SinkOutput } from '../sinks/files/outputs.js';
import { formulaFor } from '../stages/filter.js';
import { limit } from '../stages/limit.js';
import { feed } from './consume.js';
import { execute } from './execute.js';
import { gather, type Gathered } from './gather.js';
import { modelOf, type Input, type NetInput } from './input/input.js';
import { cellsInGraph, cellsOnDiagrams, emitFetched, type RankedCells } from './ranked-cells.js';
import { staged, stagesOf, type Stages } from './stages.js';

type Options = ExploreOptions & Stages;

/** Up to so many cells, going through them all is quicker than a diagram; and up to the second, than one that has lost the race to count. */
const [FEW_CELLS, SOME_CELLS] = [50_000, 3_000_000];
/** Whoever sets a limit may want a prefix of an infinite automaton. So then counting gets at most this long. */
const COUNTING_SECONDS = 20;

/** Like `execute`. But if a net is filtered by a formula, that chooses its cells on a diagram where it can, and lists no others. */
export async function selectAndExecute(
  input: Input,
  sinks: readonly SinkOutput[],
  options: Options,
  job?: Bookkeeping,
): Promise<Outcome> {
  if (input.kind === 'cells' || options.filter?.where === undefined)
    return execute(input, sinks, options, job);
  const model = modelOf(input, options);
  const where = formulaFor(options.filter, model);
  const unlimited = { ...options, ...stagesOf({}), maxCells: undefined };
  const isForced = options.engine === 'symbolic';
  if (isForced) checkSymbolic(model);
  const counted = mayUseDiagrams(model, unlimited)
    ? await count(input, unlimited, where.isPlain && !isForced && new RunLimits(options).areExplicit, job)
    : undefined;
  if (counted && (isForced || isLarge(counted))) {
    const diagrams = new DiagramSession(model, unlimited, counted.order);
    try {
      const chosen = counted.stats.stop
        ? counted.stats
        : await cellsOnDiagrams(diagrams, { of: 'cells', where });
      if (isForced || chosen.stop?.reason !== 'memory-limit')
        return await write(model, chosen, where.isPlain, sinks, options);
    } finally {
      await diagrams.close();
    }
  }
  if (where.isPlain) return execute(input, sinks, options, job);
  const stop = counted?.stats.stop;
  return write(model, stop ? { stop } : await cellsInGraph(model, where, unlimited), false, sinks, options);
}

function count(input: NetInput, options: Options, isHurried: boolean, job?: Bookkeeping): Promise<Gathered> {
  if (!isHurried) return gather(input, [], options, job);
  const { signal } = new Clock({
    signal: options.signal,
    timeout: Math.min(COUNTING_SECONDS, (options.timeout ?? Infinity) / 2),
  });
  return gather(input, [], { ...options, timeout: undefined, signal }, job);
}

function isLarge({ stats, order }: Gathered): boolean {
  return stats.complete && stats.cells > (order ? FEW_CELLS : SOME_CELLS);
}

/** For a condition, the filter stage cuts the edges. That is quicker than looking each target up. */
function write(
  model: Model,
  { value: cells, stop }: Answer<RankedCells>,
  isPlain: boolean,
  sinks: readonly SinkOutput[],
  options: Options,
): Promise<Outcome> {
  const packets = paced(async (emit) => {
    noteOrigin(model.net, { store: options.store, signal: options.signal });
    await emit({ type: 'header', header: headerOf(model) });
    const early: Stop | undefined = cells
      ? await emitFetched(
          model,
          cells.size,
          (rank, length) => cells.from(rank, length, !isPlain),
          options,
          emit,
        )
      : stop;
    await emit({ type: 'end', outcome: { ...outcomeOf(early), filtered: true } });
  });
  return feed(
    staged(packets, isPlain ? options : { ...options, filter: undefined }).pipe(
      limit(new RunLimits(options)),
    ),
    sinks,
    options,
  );
}
