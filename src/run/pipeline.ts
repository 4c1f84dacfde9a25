import type { Observable } from 'rxjs';
import { grouped } from '../base/count.js';
import { type Outcome, paced, type Packet } from '../cells/packet.js';
import { type Demand, Explorer } from '../explore/explorer.js';
import { headerOf } from '../cells/header-of.js';
import type { ExploreOptions } from '../explore/options.js';
import { Session } from '../explore/session.js';
import type { CellsInput, Input } from '../input/input.js';
import type { Net } from '../net/net.js';
import { resolveRules } from '../semantics/rules.js';
import { symmetrize } from '../stages/symmetrize.js';
import { checkTruncation, isHda, truncate } from '../stages/truncate.js';
import { consume, feed } from './consume.js';
import { FanOut } from './fan-out.js';
import { checkStreamOptions, limited } from './stream-input.js';
import type { Tap } from './taps.js';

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
    paced(() => limited(input, options)),
    { truncate: options.maxDim },
  );
}

/** input → explore → stages → sinks. `job` is kept in the store, for `resume`. */
export function runPipeline(
  input: Input,
  taps: readonly Tap[],
  options: ExploreOptions & Stages,
  job?: unknown,
): Promise<Outcome> {
  if (input.kind === 'cells') return feed(staged(streamPackets(input, options), options), taps, options);
  return exploreInto(input.net, taps, withoutNeedlessCells(input.net, options), job);
}

/** In an HDA, cells that `truncate` would drop need not be built. */
function withoutNeedlessCells(net: Net, options: ExploreOptions & Stages): ExploreOptions & Stages {
  const { truncate: dimension, ...others } = options;
  if (dimension === undefined) return options;
  checkTruncation(dimension);
  if (options.store !== undefined || !isHda({ net, rules: resolveRules(net, options) })) return options;
  return { ...others, maxDim: Math.min(dimension, options.maxDim ?? dimension) };
}

async function exploreInto(
  net: Net,
  taps: readonly Tap[],
  options: ExploreOptions & Stages,
  job: unknown,
): Promise<Outcome> {
  const { signal, onWarning, maxCells = Infinity } = options;
  const kinds = taps.map(({ kind }) => kind);
  const isStaged = options.truncate !== undefined || options.symmetrize === true;
  const listing = isStaged || maxCells <= EXACT_LIMIT || kinds.some(({ countsOnly }) => !countsOnly);
  const rules = resolveRules(net, options);
  for (const kind of kinds) kind.check?.({ net, rules, initial: '', symmetric: false, filtered: false });
  const session = await Session.open(net, options, listing, job);
  const { pages, budget, shards, saved, space } = session;
  const fanOut = new FanOut(taps, {
    pages,
    bytes: budget.forSinks(shards),
    signal,
    counted: () => (listing ? undefined : explorer.counts),
  });
  const advice = kinds.find(({ manyCells }) => manyCells)?.manyCells;
  const demand: Demand = {
    listing,
    recycle: true,
    unexplored: !isStaged && kinds.some(({ marksUnexplored }) => marksUnexplored),
    save: listing && !isStaged ? (): ReturnType<FanOut['save']> => fanOut.save() : undefined,
    onManyCells:
      advice && ((cells): void => onWarning?.(advice(grouped(Math.floor(Math.min(cells, 1e300)))))),
  };
  let explorer: Explorer;
  try {
    const canContinue = demand.save !== undefined && (saved.listing?.cells ?? 0) <= maxCells;
    const resumed = canContinue && fanOut.tryToContinue(saved.listing?.sinks, onWarning);
    explorer = new Explorer(session, headerOf(space.model), { ...demand, resumed });
    return await consume(
      staged(
        paced(() => explorer.items()),
        options,
      ),
      (item) => fanOut.accept(item),
    );
  } finally {
    await fanOut.close();
    await session.close();
  }
}
