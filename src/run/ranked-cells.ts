import { Budget } from '../base/budget.js';
import { clockOf, stopBehind } from '../base/clock.js';
import type { Count } from '../base/count.js';
import type { Keys } from '../base/keys/key-buffer.js';
import { pause, withPauses } from '../base/pauses.js';
import { Halt, type Stop } from '../base/stop.js';
import type { Task } from '../base/task.js';
import { CellBatch } from '../cells/batch.js';
import { vocabularyOf } from '../cells/header.js';
import type { Emit } from '../cells/packet.js';
import { BatchWriter } from '../engines/explicit/listing/batch-writer.js';
import { hasBit, membersOf, type BitSet } from '../engines/explicit/states/bit-set.js';
import { GraphSets } from '../engines/explicit/states/graph-sets.js';
import { StateGraph } from '../engines/explicit/states/state-graph.js';
import { spaceOver, StateWalk } from '../engines/explicit/states/state-walk.js';
import type { ExploreOptions } from '../engines/options.js';
import { Supervisor } from '../engines/supervisor.js';
import type { PlainCell } from '../engines/symbolic/cells/cell-levels.js';
import type { Selection } from '../engines/symbolic/diagram-api.js';
import type { Answer, DiagramSession } from '../engines/symbolic/session.js';
import { statesWhere } from '../logic/checker.js';
import type { Formula } from '../logic/formula.js';
import type { Model } from '../semantics/model.js';

/** About so many places and transitions are fetched at a time. */
const NODES_AT_A_TIME = 200_000;
const STATES_PER_TICK = 1024;

/** A set of cells, which have the ranks below its size. */
export interface RankedCells {
  size: Count;
  at(ranks: readonly bigint[]): Promise<Iterable<CellBatch>>;
  /** So many from a rank on. With `isCut`, they keep only their edges within the set. */
  from(rank: bigint, count: number, isCut?: boolean): Promise<Iterable<CellBatch>>;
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

export async function cellsOnDiagrams(
  diagrams: DiagramSession,
  selection: Selection,
): Promise<Answer<RankedCells>> {
  const { value: size, stop } = await diagrams.ask((search) => search.select(selection));
  if (size === undefined) return { stop };
  const { search, model } = diagrams;
  const walk = new StateWalk(spaceOver(model, 'cells'), 'cells');
  const spell = speller(walk);
  const keysOf = (cells: PlainCell[]): Keys[] =>
    cells.map(({ marking, events }) => walk.keyOf(marking, events));
  const from: RankedCells['from'] = async (rank, count, isCut) => {
    const cells = await search.cellsFrom(rank, count);
    return spell(keysOf(cells), isCut ? await search.edgesWithin(cells) : undefined);
  };
  return { value: { size, from, at: async (ranks) => spell(keysOf(await search.cellsAt(ranks))) } };
}

function* exploredWhere(graph: StateGraph, where: Formula, supervisor: Supervisor): Task<BitSet> {
  while (!graph.isComplete) {
    graph.expandNext();
    if (graph.expandedCount % STATES_PER_TICK !== 1) continue;
    supervisor.growth.tick(() => [], true);
    supervisor.report({
      cells: graph.size,
      states: graph.expandedCount,
      frontier: graph.size - graph.expandedCount,
    });
    const stop = supervisor.growth.proof ?? graph.walk.beyondLimit;
    if (stop) throw new Halt(stop.reason, stop.message);
    yield;
  }
  return (yield* statesWhere(new GraphSets(graph), where)).sure;
}

/** The cells in which a formula holds, from all cells and their edges in memory. */
export async function cellsInGraph(
  model: Model,
  where: Formula,
  options: ExploreOptions,
): Promise<Answer<RankedCells>> {
  const { signal } = clockOf(options);
  const walk = new StateWalk(spaceOver(model, 'cells'), 'cells');
  const spell = speller(walk);
  try {
    const graph = new StateGraph(
      walk,
      new Budget(options.memory, model.net, true).forShard(1, false).setBytes,
    );
    const set = await withPauses(exploredWhere(graph, where, new Supervisor(model, options)), signal);
    const members = membersOf(set, graph.size);
    const batchesOf = (states: number[], isCut = false): Promise<Iterable<CellBatch>> =>
      Promise.resolve(
        spell(
          states.map((state) => graph.keyOf(state)),
          isCut
            ? states.map((state) => graph.successors(state).map((next) => +hasBit(set, next)))
            : undefined,
        ),
      );
    const from: RankedCells['from'] = (rank, count, isCut) =>
      batchesOf([...members.subarray(Number(rank), Number(rank) + count)], isCut);
    return {
      value: {
        size: members.length,
        from,
        at: (ranks) => batchesOf(ranks.map((rank) => members[Number(rank)])),
      },
    };
  } catch (error) {
    return { stop: error instanceof Halt ? error.stop : stopBehind(error, signal) };
  }
}

/** Emits `total` cells, which `fetch` gives a few at a time. It says why it has stopped, if that was early. */
export async function emitFetched(
  model: Model,
  total: Count,
  fetch: (from: bigint, count: number) => Promise<Iterable<CellBatch>>,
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
    if (error instanceof Halt) return error.stop;
    throw error;
  }
  return undefined;
}
