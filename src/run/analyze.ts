import type { Writable } from 'node:stream';
import { eulerCharacteristic, type Analysis } from '../analysis/analysis.js';
import { homology, homologyLimit, tooLarge, type Homology } from '../analysis/homology.js';
import { MaximalSink } from '../analysis/maximal.js';
import { parseEvents, Questions } from '../analysis/questions.js';
import { Budget } from '../base/budget.js';
import { grouped } from '../base/count.js';
import { badUsage } from '../base/errors.js';
import { outcomeOf } from '../cells/packet.js';
import { MANY_CELLS } from '../engines/explicit/local-search.js';
import type { Goal } from '../engines/symbolic/witness.js';
import type { Source } from '../formats/source/bytes.js';
import { parseMarking } from '../net/marking-text.js';
import { multiset, printMultiset } from '../net/multiset.js';
import type { LooseNet, Net } from '../net/net.js';
import { isHda } from '../semantics/four-semantics.js';
import { Model } from '../semantics/model.js';
import { resolveRules } from '../semantics/options.js';
import { checkDestinations } from '../sinks/files/clashes.js';
import type { SinkOutput } from '../sinks/files/outputs.js';
import { hasSpools } from '../sinks/numbering/numbered-sink.js';
import type { Stats } from '../sinks/statistics/stats.js';
import { answer } from './answers.js';
import type { Input } from './input/input.js';
import { opened } from './input/open-input.js';
import { gather, type Gathered, type RunOptions } from './run.js';

const INCOMPLETE = 'the exploration is incomplete';
const TOO_MANY = `the automaton has more than ${grouped(MANY_CELLS)} cells to list; --maximal lists them all the same`;

export interface AnalyzeOptions extends RunOptions {
  /** A marking to find a path to, such as `p2+p4`. */
  reach?: string;
  /** Transitions that are to run at once: a list, or text such as `a,b,b`. */
  together?: string | readonly string[];
  /** The maximal cells need every cell listed. By default they are found in up to 10^8 cells. */
  maximal?: boolean;
  /** Where to write the maximal cells, as a cell stream. */
  listMaximal?: string | Writable;
}

/** What takes a listing of all cells. */
interface Topology {
  listed?: Gathered;
  maximal?: number[];
  homology?: Homology;
}

/** Maximal cells, homology, dead transitions, and paths to a deadlock, to a marking and to events that run together. */
export async function analyze(source: Source | LooseNet, given: AnalyzeOptions = {}): Promise<Analysis> {
  if (given.maximal === false && given.listMaximal !== undefined)
    throw badUsage('--no-maximal leaves no maximal cells to list. Drop one of the flags');
  checkDestinations([given.listMaximal], { sources: [source], store: given.store });
  const [input, options] = await opened(source, given);
  const model =
    input.kind === 'net'
      ? new Model(input.net, resolveRules(input.net, options))
      : new Model(input.header.net, input.header.rules);
  const { labels, net } = model;
  const deadlock: Goal = { kind: 'deadlock' };
  const isUnread = input.kind === 'cells' && input.isStandIn;
  const reach =
    options.reach === undefined || isUnread
      ? undefined
      : ({
          kind: 'marking',
          marking: multiset(parseMarking(options.reach, net, '--reach').entries()),
        } as const);
  const together =
    options.together === undefined || isUnread
      ? undefined
      : ({ kind: 'together', events: parseEvents(options.together, model) } as const);
  const questions = new Questions(model, [deadlock, reach ?? [], together ?? []].flat());

  // Counting first spares a large automaton the listing, and leaves the time to the paths.
  const early =
    input.kind === 'net' && options.maxCells === undefined
      ? undefined
      : await topologyOf(input, net, options);
  const counted = early?.listed ?? (await gather(input, [], options));
  // Lines may have been removed from a stream, so only a net's own count rules a deadlock out.
  if (counted.stats.complete && counted.stats.deadlocks === 0 && input.kind === 'net')
    questions.answers.set(deadlock, { status: 'unreachable' });
  const cutShort = await answer(questions, counted, options);
  const {
    listed,
    maximal,
    homology: found,
  } = early ?? (await topologyOf(input, net, options, counted.stats));

  const { stats } = counted;
  const betti = found && 'betti' in found ? found.betti : undefined;
  const whyNoBetti = found && 'leftOut' in found ? found.leftOut : INCOMPLETE;
  const hasEuler = betti !== undefined || (stats.complete && isHda(model) && !whyNoBetti.includes('partial'));
  const stop = stats.stop ?? cutShort ?? listed?.stats.stop;
  const whyNoMaximal = options.maximal === false ? '--no-maximal was given' : stop ? INCOMPLETE : TOO_MANY;
  const deadTransitions = isUnread ? undefined : questions.deadTransitions;
  return {
    ...stats,
    ...outcomeOf(stop),
    maximalCellsByDim: maximal && stats.cellsByDim.map((_, dimension) => maximal[dimension] ?? 0),
    betti,
    euler: hasEuler ? eulerCharacteristic(stats.cellsByDim) : undefined,
    deadTransitions,
    leftOut: {
      ...(!maximal && { maximalCellsByDim: whyNoMaximal }),
      ...(!betti && { betti: whyNoBetti }),
      ...(!hasEuler && { euler: whyNoBetti }),
      ...(!deadTransitions && { deadTransitions: 'the search was cut short' }),
    },
    deadlock: questions.answerTo(deadlock),
    reach: reach && { marking: printMultiset(reach.marking, labels.places), ...questions.answerTo(reach) },
    together: together && {
      events: together.events.map((event) => labels.transitions[event]),
      ...questions.answerTo(together),
    },
  };
}

async function topologyOf(
  input: Input,
  net: Net,
  options: AnalyzeOptions,
  counted?: Stats,
): Promise<Topology> {
  const limit = homologyLimit(new Budget(options.memory, net, true).memory);
  const topology: Topology = {};
  const sinks: SinkOutput[] = [];
  if (counted?.complete === false) return topology;
  const cells = counted?.cells ?? 0;
  if (cells > limit) topology.homology = tooLarge(limit);
  else sinks.push({ name: 'homology', kind: homology(limit, (result) => (topology.homology = result)) });
  const to = options.listMaximal;
  if (options.maximal ?? (to !== undefined || cells <= MANY_CELLS)) {
    const deliver = (counts: number[]): void => void (topology.maximal = counts);
    const kind: SinkOutput['kind'] = {
      create: (context) => new MaximalSink(context, to !== undefined, input.kind === 'cells', deliver),
      remembers: true,
      canRestore: hasSpools,
      quotesLabels: true,
      advice: '--no-maximal skips the maximal cells, which need them',
    };
    sinks.unshift({ name: `maximal ${typeof to === 'string' ? to : to !== undefined}`, kind, to });
  }
  if (sinks.length > 0)
    topology.listed = await gather(input, sinks, counted ? { ...options, engine: 'explicit' } : options);
  return topology;
}
