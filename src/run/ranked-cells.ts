import { clockOf, stopBehind } from '../base/clock.js';
import type { Count } from '../base/count.js';
import { badUsage } from '../base/errors.js';
import type { Keys } from '../base/keys/key-buffer.js';
import { releaseMemory } from '../base/garbage.js';
import { pause, withPauses } from '../base/pauses.js';
import { Halt, type Stop } from '../base/stop.js';
import type { Task } from '../base/task.js';
import { CellBatch } from '../cells/batch.js';
import { vocabularyOf } from '../cells/header.js';
import type { Emit, Outcome } from '../cells/packet.js';
import { BatchWriter } from '../engines/explicit/listing/batch-writer.js';
import { hasBit, membersOf, type BitSet } from '../engines/explicit/states/bit-set.js';
import { GraphSets } from '../engines/explicit/states/graph-sets.js';
import { StateGraph } from '../engines/explicit/states/state-graph.js';
import { newWalk, type StateWalk } from '../engines/successors/state-walk.js';
import type { ExploreOptions } from '../engines/options.js';
import { Planner } from '../engines/planner.js';
import { Run, type Bookkeeping } from '../engines/run.js';
import type { PlainCell } from '../engines/symbolic/cells/cell-levels.js';
import type { Selection } from '../engines/symbolic/diagram-api.js';
import { DiagramSearch } from '../engines/symbolic/diagram-search.js';
import { statesWhere } from '../logic/checker.js';
import type { Formula } from '../logic/formula.js';
import type { Model } from '../semantics/model.js';

/** About so many places and transitions are fetched at a time. */
const NODES_AT_A_TIME = 200_000;
const STATES_PER_TICK = 1024;

type Batches = Iterable<CellBatch> | Promise<Iterable<CellBatch>>;

/** A set of cells, which have the ranks below its size. */
export interface RankedCells {
  size: Count;
  at: (ranks: readonly bigint[]) => Batches;
  /** So many from a rank on. With `isCut`, they keep only their edges within the set. */
  from: (rank: bigint, count: number, isCut?: boolean) => Batches;
}

/** The cells, or why they cannot be had. */
export interface Ranking {
  value?: RankedCells;
  stop?: Stop;
}

/** Gives states their ids and their edges. For each there may be a mask of the edges to keep. */
function speller(
  walk: StateWalk,
): (keys: readonly Keys[], masks?: readonly ArrayLike<number>[]) => Generator<CellBatch> {
  const vocabulary = vocabularyOf(walk.space.model);
  const writer = new BatchWriter(walk.space.model, walk.cell);
  return function* (keys, masks) {
    for (let next = 0; next < keys.length;) {
      const [whole, cut] = [new CellBatch(vocabulary), new CellBatch(vocabulary)];
      writer.turnTo(whole);
      for (; next < keys.length && !whole.isFull; next++) {
        walk.load(keys[next]);
        writer.append();
        if (masks) cut.copy(whole, cut.size, (edge) => masks[next][edge - whole.edgeStart[cut.size]] === 1);
      }
      yield masks ? cut : whole;
    }
  };
}

/** Lends `use` the diagrams of a run, which have all its memory. An `order` that has worked spares them the search for one. */
export async function withDiagrams<T>(
  run: Run,
  order: number[][] | undefined,
  use: (search: DiagramSearch) => Promise<T>,
): Promise<T> {
  releaseMemory();
  const search = new DiagramSearch(run.model, run.budget.forDiagrams(false), { run, order });
  try {
    await search.load();
    run.limits.start();
    const result = await use(search);
    if (run.isDurable) await search.checkpoint();
    return result;
  } finally {
    await search.close();
  }
}

export async function cellsOnDiagrams(search: DiagramSearch, selection: Selection): Promise<Ranking> {
  const { value: size, stop } = await search.waitFor(() => search.ask('select', selection));
  if (size === undefined) return { stop };
  const { selected, model } = search;
  const walk = newWalk(model, 'cells');
  const spell = speller(walk);
  const keysOf = (cells: PlainCell[]): Keys[] =>
    cells.map(({ marking, events }) => walk.keyOf(marking, events));
  const from: RankedCells['from'] = async (rank, count, isCut) => {
    const cells = await selected.call('cellsFrom', rank, count);
    return spell(keysOf(cells), isCut ? await selected.call('edgesWithin', cells) : undefined);
  };
  return { value: { size, from, at: async (ranks) => spell(keysOf(await selected.call('cellsAt', ranks))) } };
}

function* exploredWhere(graph: StateGraph, where: Formula, run: Run): Task<BitSet> {
  while (!graph.isComplete) {
    graph.expandNext();
    const { size: cells, expandedCount: states } = graph;
    if (states % STATES_PER_TICK !== 1) continue;
    run.growth.tick(() => [], true);
    run.report({ cells, states, frontier: cells - states });
    const stop = run.growth.proof ?? graph.walk.beyondLimit;
    if (stop) throw new Halt(stop.reason, stop.message);
    yield;
  }
  return (yield* statesWhere(new GraphSets(graph), where)).sure;
}

/** The cells in which a formula holds, from all cells and their edges in memory. */
async function cellsInGraph(run: Run, where: Formula): Promise<Ranking> {
  const walk = newWalk(run.model, 'cells');
  const spell = speller(walk);
  const graph = new StateGraph(walk, run.budget.dividedBy(2).forShard(1, false).setBytes);
  run.limits.start();
  const set = await withPauses(exploredWhere(graph, where, run), run.limits.clock.signal);
  const members = membersOf(set, graph.size);
  const keysOf = (states: number[]): Keys[] => states.map((state) => graph.keyOf(state));
  const maskOf = (state: number): Int32Array => graph.successors(state).map((next) => +hasBit(set, next));
  const at: RankedCells['at'] = (ranks) => spell(keysOf(ranks.map((rank) => members[Number(rank)])));
  const from: RankedCells['from'] = (rank, count, isCut) => {
    const states = [...members.subarray(Number(rank), Number(rank) + count)];
    return spell(keysOf(states), isCut ? states.map(maskOf) : undefined);
  };
  return { value: { size: members.length, at, from } };
}

/**
 * Gives `use` the cells in which a formula holds: from `diagrams` if those are given and fit, and otherwise from a graph in memory.
 * The store counts as complete only once they are used. It gives nothing if the cells are better picked out of a listing.
 */
export async function withRanking(
  model: Model,
  where: Formula,
  options: ExploreOptions,
  { job, diagrams }: { job?: Bookkeeping; diagrams?: { order?: number[][] } },
  use: (ranking: Ranking) => Promise<Outcome>,
): Promise<Outcome | undefined> {
  const stopped = (error: unknown): Ranking => ({ stop: stopBehind(error, options.signal) });
  const onDiagrams = async (search: DiagramSearch): Promise<Outcome | undefined> => {
    const ranking = await cellsOnDiagrams(search, { of: 'cells', where });
    return new Planner(model, options).fallsBack(ranking.stop) ? undefined : use(ranking);
  };
  if (!diagrams && where.isPlain) return undefined;
  if (model.timing)
    throw badUsage(
      'under --time, --where takes no temporal operator, since state classes do not keep the branching of a net',
    );
  return Run.with(model, { ...options, onWarning: undefined }, { job }, async (run) => {
    let outcome = diagrams && (await withDiagrams(run, diagrams.order, onDiagrams));
    if (!where.isPlain) outcome ??= await use(await cellsInGraph(run, where).catch(stopped));
    if (outcome) await run.conclude(outcome);
    return outcome;
  }).catch((error: unknown) => use(stopped(error)));
}

/** Emits `total` cells, which `fetch` gives a few at a time. It says why it has stopped, if that was early. */
export async function emitFetched(
  model: Model,
  total: Count,
  fetch: (from: bigint, count: number) => Batches,
  options: ExploreOptions,
  emit: Emit,
): Promise<Stop | undefined> {
  const clock = clockOf(options);
  const most = BigInt(Math.ceil(NODES_AT_A_TIME / (50 + model.placeCount + model.events.length)));
  try {
    for (let from = 0n; from < total; from += most) {
      if (clock.stop) return clock.stop;
      const left = BigInt(total) - from;
      for (const cells of await fetch(from, Number(left < most ? left : most)))
        await emit({ type: 'cells', cells });
      options.onProgress?.({ cells: Number(from), states: 0, frontier: 0 });
      await pause();
    }
  } catch (error) {
    // A stage has reached a limit, or a cell one of the firing rules.
    return stopBehind(error, clock.signal);
  }
  return undefined;
}
