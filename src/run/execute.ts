import type { Observable } from 'rxjs';
import { stopBehind } from '../base/clock.js';
import { badUsage } from '../base/errors.js';
import { pause } from '../base/pauses.js';
import { RunLimits } from '../base/run-limits.js';
import type { Stop } from '../base/stop.js';
import { totalCells, type Counted } from '../cells/counts.js';
import { paced } from '../cells/flow.js';
import { headerOf } from '../cells/header.js';
import { noteOrigin } from '../cells/origin.js';
import { outcomeOf, type Emit, type Outcome, type Packet } from '../cells/packet.js';
import { checkpointOf } from '../engines/explicit/checkpoint.js';
import { ExplicitEngine, openRun } from '../engines/explicit/explicit-engine.js';
import type { Demand } from '../engines/explicit/local-search.js';
import type { ExploreOptions } from '../engines/options.js';
import { engineFor, mayBeSymbolic } from '../engines/race.js';
import type { Bookkeeping, Run } from '../engines/run.js';
import { checkSymbolic } from '../engines/symbolic/symbolic-engine.js';
import type { Net } from '../net/net.js';
import { isHda } from '../semantics/four-semantics.js';
import { Model } from '../semantics/model.js';
import { resolveRules } from '../semantics/options.js';
import { FanOut } from '../sinks/fan-out.js';
import type { SinkOutput } from '../sinks/files/outputs.js';
import { filter, type CellFilter } from '../stages/filter.js';
import { limit } from '../stages/limit.js';
import { symmetrize } from '../stages/symmetrize.js';
import { checkTruncation, truncate } from '../stages/truncate.js';
import { consume, feed } from './consume.js';
import { standIn, type CellsInput, type Input } from './input/input.js';
import { checkStreamOptions, emitStream } from './input/stream-input.js';
import { ListingForecast } from './listing-forecast.js';

/** Counting goes a whole marking at a time, so a limit up to this size is met exactly by listing instead. */
const EXACT_LIMIT = 10_000_000;

/** The stages between the cells and the sinks, in this order. */
export interface Stages {
  filter?: CellFilter;
  truncate?: number;
  symmetrize?: boolean;
}

/** Just the stages of some options. */
export const stagesOf = ({
  filter: conditions,
  truncate: dimension,
  symmetrize: isSymmetric,
}: Stages): Stages => ({ filter: conditions, truncate: dimension, symmetrize: isSymmetric || undefined });

const isStaged = (options: Stages): boolean =>
  Object.values(stagesOf(options)).some((stage) => stage !== undefined);

function staged(packets: Observable<Packet>, stages: Stages): Observable<Packet> {
  const filtered = stages.filter ? packets.pipe(filter(stages.filter)) : packets;
  const truncated = stages.truncate === undefined ? filtered : filtered.pipe(truncate(stages.truncate));
  return stages.symmetrize ? truncated.pipe(symmetrize()) : truncated;
}

/** Batches can be `recycled` if nothing keeps one beyond its hold. */
export function streamPackets(
  input: CellsInput,
  options: ExploreOptions,
  recycled = false,
  stages: Stages = {},
): Observable<Packet> {
  if (!input.isStandIn) checkStreamOptions(input, options);
  const packets = staged(
    paced((emit) => emitStream(input, recycled, options, emit)),
    { truncate: options.maxDim },
  );
  return staged(packets, stages).pipe(
    limit(new RunLimits(options), (cells) => options.onProgress?.({ cells, states: 0, frontier: 0 })),
  );
}

/** input → explore → stages → sinks. `job` is kept in the store, for `resume`. */
export function execute(
  input: Input,
  sinks: readonly SinkOutput[],
  options: ExploreOptions & Stages,
  job?: Bookkeeping,
): Promise<Outcome> {
  if (input.kind === 'cells') {
    // Where nothing has been read, no file is replaced.
    const fed = sinks.filter(({ to }) => !input.isStandIn || typeof to !== 'string');
    return feed(streamPackets(input, options, true, options), fed, options);
  }
  return exploreInto(input.net, sinks, withoutNeedlessCells(input.net, options), job).catch(
    (error: unknown) =>
      execute(standIn(input.net, options, stopBehind(error, options.signal)), sinks, options),
  );
}

/** In an HDA, cells that `truncate` would drop need not be built. */
function withoutNeedlessCells(net: Net, options: ExploreOptions & Stages): ExploreOptions & Stages {
  const { truncate: dimension, ...others } = options;
  if (dimension === undefined) return options;
  checkTruncation(dimension);
  if (options.store !== undefined || !isHda({ net, rules: resolveRules(net, options) })) return options;
  return { ...others, maxDim: Math.min(dimension, options.maxDim ?? dimension) };
}

/** Puts a header before what a search emits, and the end after it. */
export async function emitRun(
  run: Run,
  emit: Emit,
  find: () => Promise<Stop | undefined>,
  sinks?: FanOut,
): Promise<void> {
  const { store, signal } = run.options;
  noteOrigin(run.model.net, { store, signal });
  await emit({ type: 'header', header: headerOf(run.model) });
  const stop = await find();
  await emit({ type: 'end', outcome: outcomeOf(stop) });
  await run.conclude(outcomeOf(stop ?? sinks?.stop));
}

export function checkListable({ engine }: ExploreOptions, what: string): void {
  if (engine === 'symbolic')
    throw badUsage(`the symbolic engine only counts, and ${what} needs the cells listed. Use --engine auto`);
}

async function exploreInto(
  net: Net,
  sinks: readonly SinkOutput[],
  options: ExploreOptions & Stages,
  job: Bookkeeping | undefined,
): Promise<Outcome> {
  const { signal, onWarning, maxCells = Infinity } = options;
  const kinds = sinks.map(({ kind }) => kind);
  const hasStages = isStaged(options);
  const onlyCounts = !hasStages && kinds.every(({ needs }) => needs !== undefined);
  const distinct = kinds.some(({ needs }) => needs === 'distinct counts');
  const listing = !onlyCounts || distinct || maxCells <= EXACT_LIMIT;
  const model = new Model(net, resolveRules(net, options));
  await pause(signal);
  if (!onlyCounts) checkListable(options, 'this output');
  if (options.engine === 'symbolic') checkSymbolic(model);
  for (const kind of kinds) kind.check?.(headerOf(model));
  const [run, space] = await openRun(model, options, listing, job);
  const races = onlyCounts && mayBeSymbolic(run);
  const budget = races ? run.budget.halved : run.budget;
  let counted: Counted | undefined;
  const bytes = budget.forSinks(budget.shards(options.workers ?? 1));
  const fanOut = new FanOut(sinks, {
    pages: run.pages,
    bytes,
    signal,
    isDurable: run.isDurable,
    counted: () => counted,
  });
  const forecast = new ListingForecast(run, fanOut, kinds.find(({ advice }) => advice)?.advice);
  try {
    const saved = checkpointOf(run).listing;
    const canSave = listing && !hasStages;
    const demand: Omit<Demand, 'emit'> = {
      recycle: true,
      counts: onlyCounts && maxCells === Infinity,
      isStaged: hasStages,
      unexplored: !hasStages && kinds.some(({ marksUnexplored }) => marksUnexplored),
      resumed: canSave && (saved?.cells ?? 0) <= maxCells && fanOut.tryToContinue(saved?.sinks, onWarning),
      save: canSave ? (): ReturnType<FanOut['save']> => fanOut.save() : undefined,
      onManyCells: kinds.some(({ advice }) => advice) ? (cells): void => forecast.atLeast(cells) : undefined,
    };
    const count = async (emit: Emit): Promise<Stop | undefined> => {
      const explicit = new ExplicitEngine(run, space, listing ? { ...demand, emit } : undefined);
      if (listing && !races && options.engine !== 'symbolic') forecast.start();
      counted = await (onlyCounts ? engineFor(run, explicit, distinct) : explicit).count();
      if (counted.counts && totalCells(counted.counts) > 0) run.reportCounted(counted.counts, counted.order !== undefined);
      return counted.stop;
    };
    const packets = paced((emit) => emitRun(run, emit, () => count(emit), fanOut));
    return await consume(hasStages ? staged(packets, options).pipe(limit(run.limits)) : packets, fanOut);
  } finally {
    await forecast.close();
    await fanOut.close();
    await run.close();
  }
}
