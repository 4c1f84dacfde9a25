import type { Writable } from 'node:stream';
import { type Analysis, eulerCharacteristic } from '../analysis/analysis.js';
import { type Homology, homology, homologyLimit, tooLarge } from '../analysis/homology.js';
import { MaximalSink } from '../analysis/maximal.js';
import { PathSearch, type Reachability } from '../analysis/path-search.js';
import { Budget } from '../base/budget.js';
import { badUsage } from '../base/errors.js';
import { releaseMemory } from '../base/garbage.js';
import { RunLimits } from '../base/run-limits.js';
import { type Header, vocabularyOf } from '../cells/header.js';
import { outcomeOf } from '../cells/packet.js';
import type { Source } from '../formats/source/bytes.js';
import { parseMarking } from '../net/marking-text.js';
import { type Multiset, multiset, printMultiset } from '../net/multiset.js';
import type { Net } from '../net/net.js';
import { isHda } from '../semantics/four-semantics.js';
import { Model } from '../semantics/model.js';
import { checkDestinations, type SinkOutput } from '../sinks/files/outputs.js';
import { TemporaryStore } from '../store/store.js';
import type { Input } from './input/input.js';
import { openInput } from './input/open-input.js';
import { gather, type Gathered, type RunOptions } from './run.js';

/** How many states a path search looks at in an automaton that was not explored to its end. */
const MOST_BLIND_STATES = 2_000_000;
const INCOMPLETE = 'the exploration is incomplete';

export interface AnalyzeOptions extends RunOptions {
  /** A marking to find a path to, such as `p2+p4`. */
  reach?: string;
  /** False skips the maximal cells, which need every cell listed. */
  maximal?: boolean;
  /** Where to write the maximal cells, as a cell stream. */
  listMaximal?: string | Writable;
}

interface Topology extends Gathered {
  maximal?: number[];
  homology?: Homology;
}

/** Maximal cells, homology, and shortest paths to a deadlock and to a given marking. */
export async function analyze(source: Source | Net, options: AnalyzeOptions = {}): Promise<Analysis> {
  if (options.maximal === false && options.listMaximal !== undefined)
    throw badUsage('--no-maximal leaves no maximal cells to list. Drop one of the flags');
  checkDestinations([options.listMaximal], [source]);
  const input = await openInput(source, options);
  const net = input.kind === 'net' ? input.net : input.header.net;
  const goal =
    options.reach === undefined ? undefined : multiset(parseMarking(options.reach, net, '--reach').entries());
  const limits = new RunLimits(options);
  limits.start();
  const { stats, header, maximal, homology: found } = await topologyOf(input, net, options);
  const most = stats.complete ? Infinity : Math.min(options.maxCells ?? Infinity, MOST_BLIND_STATES);
  const search = (marking?: Multiset): Promise<Reachability> =>
    findPath(header, options, marking, (states) => states > most || limits.reached(0) !== undefined);
  // Lines may have been removed from a stream, so only a net's own count rules a deadlock out.
  const deadlock: Reachability =
    stats.complete && stats.deadlocks === 0 && input.kind === 'net'
      ? { status: 'unreachable' }
      : await search();
  const reach = goal && {
    marking: printMultiset(goal, vocabularyOf(header).places),
    ...(await search(goal)),
  };
  const betti = found && 'betti' in found ? found.betti : undefined;
  const whyNoBetti = found && 'leftOut' in found ? found.leftOut : INCOMPLETE;
  const hasEuler =
    betti !== undefined || (stats.complete && isHda(header) && !whyNoBetti.includes('partial'));
  const cutShort = [deadlock, reach].some((result) => result?.status === 'unknown');
  return {
    ...stats,
    ...outcomeOf(stats.stop ?? (cutShort ? limits.reached(0) : undefined)),
    maximalCellsByDim: maximal && stats.cellsByDim.map((_, dimension) => maximal[dimension] ?? 0),
    betti,
    euler: hasEuler ? eulerCharacteristic(stats.cellsByDim) : undefined,
    leftOut: {
      ...(!maximal && { maximalCellsByDim: stats.complete ? '--no-maximal was given' : INCOMPLETE }),
      ...(!betti && { betti: whyNoBetti }),
      ...(!hasEuler && { euler: whyNoBetti }),
    },
    deadlock,
    reach,
  };
}

async function topologyOf(input: Input, net: Net, options: AnalyzeOptions): Promise<Topology> {
  const limit = homologyLimit(new Budget(options.memory, net, true).memory);
  const topology: Partial<Topology> = {};
  const sinks: SinkOutput[] = [];
  // Counting first spares a large automaton the homology pass, which could not be resumed.
  const counted =
    input.kind === 'net' && options.maxCells === undefined ? await gather(input, [], options) : undefined;
  if (counted && counted.stats.cells > limit)
    topology.homology = counted.stats.complete ? tooLarge(limit) : undefined;
  else sinks.push({ name: 'homology', kind: homology(limit, (result) => (topology.homology = result)) });
  if (options.maximal !== false) {
    const to = options.listMaximal;
    const deliver = (counts: number[]): void => void (topology.maximal = counts);
    const kind: SinkOutput['kind'] = {
      create: (context) => new MaximalSink(context, to !== undefined, input.kind === 'cells', deliver),
      remembers: true,
      advice: '--no-maximal skips the maximal cells, which need them',
    };
    sinks.unshift({ name: `maximal ${typeof to === 'string' ? to : to !== undefined}`, kind, to });
  }
  if (counted && (sinks.length === 0 || !counted.stats.complete)) return { ...topology, ...counted };
  const listed = await gather(input, sinks, options);
  return { ...topology, ...listed };
}

async function findPath(
  header: Header,
  options: AnalyzeOptions,
  marking: Multiset | undefined,
  givesUp: (states: number) => boolean,
): Promise<Reachability> {
  const store = new TemporaryStore();
  try {
    releaseMemory();
    const bytes = new Budget(options.memory, header.net, false).forShard(1, false).setBytes;
    const means = { pages: store.pages, bytes, givesUp };
    return await new PathSearch(new Model(header.net, header.rules), vocabularyOf(header), means).find(
      marking,
    );
  } finally {
    await store.close();
  }
}
