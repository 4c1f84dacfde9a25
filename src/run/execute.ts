import type { Observable } from 'rxjs';
import { grouped } from '../base/count.js';
import type { Stop } from '../base/stop.js';
import { headerOf } from '../cells/header.js';
import { type Emit, type Outcome, outcomeOf, paced, type Packet } from '../cells/packet.js';
import type { Counted } from '../engines/engine.js';
import { checkpointOf } from '../engines/explicit/checkpoint.js';
import { ExplicitEngine } from '../engines/explicit/explicit-engine.js';
import type { Demand } from '../engines/explicit/local-search.js';
import type { ExploreOptions } from '../engines/options.js';
import type { Run } from '../engines/run.js';
import type { Net } from '../net/net.js';
import { isHda } from '../semantics/four-semantics.js';
import { Model } from '../semantics/model.js';
import { resolveRules } from '../semantics/options.js';
import { FanOut } from '../sinks/fan-out.js';
import type { SinkOutput } from '../sinks/files/outputs.js';
import { symmetrize } from '../stages/symmetrize.js';
import { checkTruncation, truncate } from '../stages/truncate.js';
import { consume, feed } from './consume.js';
import type { CellsInput, Input } from './input/input.js';
import { checkStreamOptions, limited } from './input/stream-input.js';

/** Counting goes a whole marking at a time, so a limit up to this size is met exactly by listing instead. */
const EXACT_LIMIT = 10_000_000;

/** The stages between the cells and the sinks, in this order. */
export interface Stages {
  truncate?: number;
  symmetrize?: boolean;
}

function staged(packets: Observable<Packet>, stages: Stages): Observable<Packet> {
  const truncated = stages.truncate === undefined ? packets : packets.pipe(truncate(stages.truncate));
  return stages.symmetrize ? truncated.pipe(symmetrize()) : truncated;
}

export function streamPackets(input: CellsInput, options: ExploreOptions): Observable<Packet> {
  checkStreamOptions(input, options);
  return staged(
    paced(async (emit) => {
      for await (const item of limited(input, options)) await emit(item);
    }),
    { truncate: options.maxDim },
  );
}

/** input → explore → stages → sinks. `job` is kept in the store, for `resume`. */
export function execute(
  input: Input,
  sinks: readonly SinkOutput[],
  options: ExploreOptions & Stages,
  job?: unknown,
): Promise<Outcome> {
  if (input.kind === 'cells') return feed(staged(streamPackets(input, options), options), sinks, options);
  return exploreInto(input.net, sinks, withoutNeedlessCells(input.net, options), job);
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
export async function emitRun(run: Run, emit: Emit, find: () => Promise<Stop | undefined>): Promise<void> {
  await emit({ type: 'header', header: headerOf(run.model) });
  const outcome = outcomeOf(await find());
  await emit({ type: 'end', outcome });
  await run.conclude(outcome);
}

async function exploreInto(
  net: Net,
  sinks: readonly SinkOutput[],
  options: ExploreOptions & Stages,
  job: unknown,
): Promise<Outcome> {
  const { signal, onWarning, maxCells = Infinity } = options;
  const kinds = sinks.map(({ kind }) => kind);
  const isStaged = options.truncate !== undefined || options.symmetrize === true;
  const listing = isStaged || maxCells <= EXACT_LIMIT || kinds.some(({ countsOnly }) => !countsOnly);
  const rules = resolveRules(net, options);
  for (const kind of kinds) kind.check?.({ net, rules, initial: '', symmetric: false, filtered: false });
  const engine = new ExplicitEngine(new Model(net, rules), options);
  const run = await engine.open(listing, job);
  const { pages, budget } = run;
  let counted: Counted | undefined;
  const bytes = budget.forSinks(budget.shards(options.workers ?? 1));
  const fanOut = new FanOut(sinks, { pages, bytes, signal, counted: () => counted?.counts });
  const advice = kinds.find(({ manyCells }) => manyCells)?.manyCells;
  try {
    const saved = checkpointOf(run).listing;
    const canSave = listing && !isStaged;
    const demand: Demand = {
      recycle: true,
      unexplored: !isStaged && kinds.some(({ marksUnexplored }) => marksUnexplored),
      resumed: canSave && (saved?.cells ?? 0) <= maxCells && fanOut.tryToContinue(saved?.sinks, onWarning),
      save: canSave ? (): ReturnType<FanOut['save']> => fanOut.save() : undefined,
      onManyCells:
        advice && ((cells): void => onWarning?.(advice(grouped(Math.floor(Math.min(cells, 1e300)))))),
    };
    const packets = paced((emit) =>
      emitRun(run, emit, async () =>
        listing ? engine.list(run, demand, emit) : (counted = await engine.count(run)).stop,
      ),
    );
    return await consume(staged(packets, options), (item) => fanOut.accept(item));
  } finally {
    await fanOut.close();
    await run.close();
  }
}
