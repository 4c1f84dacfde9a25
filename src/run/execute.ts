import type { Observable } from 'rxjs';
import { stopBehind } from '../base/clock.js';
import { badUsage } from '../base/errors.js';
import { pause } from '../base/pauses.js';
import { RunLimits } from '../base/run-limits.js';
import type { Stop } from '../base/stop.js';
import type { Counted } from '../cells/counts.js';
import { paced } from '../cells/flow.js';
import { headerOf, type Header } from '../cells/header.js';
import { noteOrigin } from '../cells/origin.js';
import { outcomeOf, type Emit, type Outcome, type Packet } from '../cells/packet.js';
import { checkpointOf } from '../engines/explicit/checkpoint.js';
import type { Demand } from '../engines/explicit/local-search.js';
import type { ExploreOptions } from '../engines/options.js';
import { count } from '../engines/race.js';
import { Run, type Bookkeeping } from '../engines/run.js';
import type { Net } from '../net/net.js';
import { isHda } from '../semantics/four-semantics.js';
import { Model } from '../semantics/model.js';
import { resolveRules } from '../semantics/options.js';
import { FanOut } from '../sinks/fan-out.js';
import type { SinkOutput } from '../sinks/files/outputs.js';
import { limit } from '../stages/limit.js';
import { checkTruncation } from '../stages/truncate.js';
import { consume, feed } from './consume.js';
import { withGraphCounts } from './graph-counts.js';
import { standIn, type CellsInput, type Input } from './input/input.js';
import { checkStreamOptions, emitStream } from './input/stream-input.js';
import { ListingForecast } from './listing-forecast.js';
import { planFor, type Plan } from './plan.js';
import { staged, type Stages } from './stages.js';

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
  if (options.sample && !(input.kind === 'cells' && input.isStandIn))
    throw badUsage('only run takes the option sample, and only for a net. Give the net, or drop the option');
  if (input.kind === 'cells') {
    // Where nothing has been read, no file is replaced.
    const fed = sinks.filter(({ to }) => !input.isStandIn || typeof to !== 'string');
    return feed(streamPackets(input, options, true, options), fed, options);
  }
  // Stopped before the run has begun, the sinks still write an output that says so. `stopBehind` throws any other error on.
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
  if (
    options.store !== undefined ||
    options.filter?.where !== undefined ||
    !isHda({ net, rules: resolveRules(net, options) })
  )
    return options;
  return { ...others, maxDim: Math.min(dimension, options.maxDim ?? dimension) };
}

/** Emits the cells of a search, and says why it has stopped if that was early. */
export type Search = (emit: Emit) => Promise<Stop | undefined>;

/** Puts a header before what a search emits, and the end after it. `marks` say how its cells were chosen. */
export async function emitFramed(
  model: Model,
  { store, signal }: ExploreOptions,
  emit: Emit,
  search: Search,
  marks?: Pick<Header, 'sample'>,
): Promise<Outcome> {
  noteOrigin(model.net, { store, signal });
  await emit({ type: 'header', header: { ...headerOf(model), ...marks } });
  const outcome = outcomeOf(await search(emit));
  await emit({ type: 'end', outcome: marks ? { ...outcome, filtered: true } : outcome });
  return outcome;
}

async function exploreInto(
  net: Net,
  sinks: readonly SinkOutput[],
  options: ExploreOptions & Stages,
  job: Bookkeeping | undefined,
): Promise<Outcome> {
  const model = new Model(net, resolveRules(net, options));
  await pause(options.signal);
  const plan = planFor(
    model,
    sinks.map(({ kind }) => kind),
    options,
  );
  for (const { kind } of sinks) kind.check?.(headerOf(model));
  return Run.with(model, options, { listing: plan.listing !== undefined, job }, (run) =>
    follow(plan, run, sinks, options),
  );
}

async function follow(
  { engines, distinct, listing, sinkBytes }: Plan,
  run: Run,
  sinks: readonly SinkOutput[],
  options: ExploreOptions & Stages,
): Promise<Outcome> {
  const [{ model }, { signal }] = [run, options];
  let counted: Counted | undefined;
  const { pages, isDurable } = run;
  const fanOut = new FanOut(sinks, { pages, bytes: sinkBytes, signal, isDurable, counted: () => counted });
  const forecast = new ListingForecast(run, fanOut, listing?.advice);
  try {
    const demand = listing && demandFor(listing, run, fanOut, forecast);
    const find: Search = async (emit) => {
      if (demand && !engines.includes('symbolic')) forecast.start();
      counted = await count(run, engines, distinct, demand && { ...demand, emit });
      if (!listing || listing.counts) counted = await withGraphCounts(counted, model, options);
      run.reportCounted(counted);
      return counted.stop;
    };
    const packets = paced(async (emit) => {
      const { stop } = await emitFramed(model, options, emit, find);
      await run.conclude(outcomeOf(stop ?? fanOut.stop));
    });
    return await consume(
      listing?.isStaged ? staged(packets, options).pipe(limit(run.limits)) : packets,
      fanOut,
    );
  } finally {
    await forecast.close().finally(() => fanOut.close());
  }
}

/** What the sinks need from a listing. They go on from the checkpoint if they can, which opens their files. */
function demandFor(
  listing: NonNullable<Plan['listing']>,
  run: Run,
  fanOut: FanOut,
  forecast: ListingForecast,
): Omit<Demand, 'emit'> {
  const { advice, ...wanted } = listing;
  const demand = {
    ...wanted,
    recycle: true,
    onManyCells: advice ? (cells: number): void => forecast.atLeast(cells) : undefined,
  };
  if (listing.isStaged) return demand;
  const saved = checkpointOf(run).listing;
  const isWithinLimit = (saved?.cells ?? 0) <= run.limits.maxCells;
  return {
    ...demand,
    resumed: isWithinLimit && fanOut.tryToContinue(saved?.sinks, run.options.onWarning),
    save: () => fanOut.save(),
  };
}
