import type { Observable } from 'rxjs';
import { stopBehind } from '../base/clock.js';
import { pause } from '../base/pauses.js';
import { RunLimits } from '../base/run-limits.js';
import type { Stop } from '../base/stop.js';
import type { Counted } from '../cells/counts.js';
import { paced } from '../cells/flow.js';
import { headerOf } from '../cells/header.js';
import { noteOrigin } from '../cells/origin.js';
import { outcomeOf, type Emit, type Outcome, type Packet } from '../cells/packet.js';
import { engineFor } from '../engines/choice.js';
import { checkpointOf } from '../engines/explicit/checkpoint.js';
import { ExplicitEngine, openRun } from '../engines/explicit/explicit-engine.js';
import type { Demand } from '../engines/explicit/local-search.js';
import type { ExploreOptions } from '../engines/options.js';
import type { Bookkeeping, Run } from '../engines/run.js';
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

async function exploreInto(
  net: Net,
  sinks: readonly SinkOutput[],
  options: ExploreOptions & Stages,
  job: Bookkeeping | undefined,
): Promise<Outcome> {
  const { signal } = options;
  const model = new Model(net, resolveRules(net, options));
  await pause(signal);
  const { counter, distinct, listing, sinkBytes } = planFor(
    model,
    sinks.map(({ kind }) => kind),
    options,
  );
  for (const { kind } of sinks) kind.check?.(headerOf(model));
  const [run, space] = await openRun(model, options, listing !== undefined, job);
  let counted: Counted | undefined;
  const { pages, isDurable } = run;
  const fanOut = new FanOut(sinks, { pages, bytes: sinkBytes, signal, isDurable, counted: () => counted });
  const forecast = new ListingForecast(run, fanOut, listing?.advice);
  try {
    const demand = listing && demandFor(listing, run, fanOut, forecast);
    const count = async (emit: Emit): Promise<Stop | undefined> => {
      if (demand && counter === 'explicit') forecast.start();
      counted = await engineFor(
        counter,
        run,
        new ExplicitEngine(run, space, demand && { ...demand, emit }),
        distinct,
      ).count();
      if (!listing || listing.counts) counted = await withGraphCounts(counted, model, options);
      run.reportCounted(counted);
      return counted.stop;
    };
    const packets = paced((emit) => emitRun(run, emit, () => count(emit), fanOut));
    return await consume(
      listing?.isStaged ? staged(packets, options).pipe(limit(run.limits)) : packets,
      fanOut,
    );
  } finally {
    await forecast
      .close()
      .finally(() => fanOut.close())
      .finally(() => run.close());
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
