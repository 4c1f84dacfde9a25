import { grouped, narrowed, type Count } from '../base/count.js';
import type { Stop } from '../base/stop.js';
import { visiblePart, type Concurrency } from '../cells/concurrency.js';
import { outcomeOf } from '../cells/packet.js';
import type { Actions } from '../net/actions.js';
import { printMultiset } from '../net/multiset.js';
import { ignoredIn, type Ignored } from '../net/net.js';
import { isHda } from '../semantics/four-semantics.js';
import type { Stats } from '../sinks/statistics/stats.js';
import { PARTIAL } from './homology.js';
import type { Reachability } from '../cells/paths.js';
import type { Model } from '../semantics/model.js';
import type { Ends, Reachabilities } from './reachability.js';

const INCOMPLETE = 'the exploration is incomplete';

export interface Analysis extends Stats, Ends {
  /** What the net's file had, and the analysis left out. */
  ignored?: Ignored[];
  maximalCellsByDim?: Count[];
  /** Over GF(2), one for each dimension. */
  betti?: number[];
  /** The alternating sum of `cellsByDim`. */
  euler?: Count;
  /** The labels of the transitions that never start, in event order. */
  deadTransitions?: string[];
  /** If they were asked for, the pairs of labels that run together in some cell, in event order. `[a, a]` is autoconcurrency. With `hide` or `actions`, hidden transitions are left out. */
  concurrent?: [string, string][];
  /** The labels of the invisible transitions, if those pairs do not leave them out. */
  invisible?: string[];
  /** For each of the fields above that is absent, and for `terminators`, why. */
  leftOut: Partial<
    Record<'maximalCellsByDim' | 'betti' | 'euler' | 'deadTransitions' | 'concurrent' | 'terminators', string>
  >;
  deadlock: Reachability;
  reach?: Reachability & { marking: string };
  /** Whether these events can all run at once. The path ends in a cell where they do. */
  together?: Reachability & { events: string[] };
}

/** What is known of the shape of an automaton. What is absent without a reason was cut short. */
export interface Shape {
  maximal?: Count[];
  betti?: number[];
  concurrency?: Concurrency;
  leftOut: { maximal?: string; betti?: string };
}

export interface WantedPairs {
  most: number;
  captions: Actions;
}

/** The pairs, or why there are none. */
function pairsOf(whole: Concurrency, { most, captions }: WantedPairs): [string, string][] | string {
  const { matrix, events } = visiblePart(whole, captions);
  const labels = events.map((event) => captions.names[event]);
  let count = 0;
  matrix.forEachPair(() => count++);
  if (count > most)
    return `the ${grouped(count)} pairs do not fit into --memory as a list; "hdaflow draw --what concurrency" shows them`;
  const pairs: [string, string][] = [];
  matrix.forEachPair((one, other) => pairs.push([labels[one], labels[other]]));
  return pairs;
}

/** `wanted` is absent unless the concurrent pairs are asked for, and `paths` if the net was not read to its end. */
export function analysisOf(
  stats: Stats,
  model: Model,
  paths: Reachabilities | undefined,
  shape: Shape,
  stop: Stop | undefined,
  wanted?: WantedPairs,
): Analysis {
  const { marking, events, deadTransitions, deadlock = { status: 'unknown' } } = paths ?? {};
  const { labels } = model;
  const { maximal, betti, concurrency } = shape;
  const cutShort =
    stats.complete && stop
      ? `all cells are counted, but the work on this was cut short: ${stop.message}`
      : INCOMPLETE;
  const { maximal: noMaximal = cutShort, betti: noBetti = cutShort } = shape.leftOut;
  const pairs = wanted && (concurrency ? pairsOf(concurrency, wanted) : cutShort);
  const invisible = labels.transitions.filter(
    (_, event) =>
      model.net.transitions[labels.documentIndex[event]].invisible &&
      wanted?.captions.isHidden[event] === false,
  );
  const hasEuler = betti !== undefined || (stats.complete && isHda(model) && noBetti !== PARTIAL);
  return {
    ...stats,
    ...outcomeOf(stop),
    ...ignoredIn(model),
    maximalCellsByDim: maximal && stats.cellsByDim.map((_, dimension) => maximal[dimension] ?? 0),
    betti,
    euler: hasEuler ? eulerCharacteristic(stats.cellsByDim) : undefined,
    deadTransitions,
    ...(typeof pairs === 'object' && { concurrent: pairs, ...(invisible.length > 0 && { invisible }) }),
    leftOut: {
      ...stats.leftOut,
      ...(typeof pairs === 'string' && { concurrent: pairs }),
      ...(!maximal && { maximalCellsByDim: noMaximal }),
      ...(!betti && { betti: noBetti }),
      ...(!hasEuler && { euler: noBetti }),
      ...(!deadTransitions && { deadTransitions: 'the search was cut short' }),
    },
    deadlock,
    ...(paths?.endsWith(stats) ?? { verdicts: {} }),
    reach: marking && { marking: printMultiset(marking, labels.places), ...paths!.reach },
    together: events && {
      events: events.map((event) => labels.transitions[event]),
      ...paths!.together,
    },
  };
}

function eulerCharacteristic(cellsByDim: readonly Count[]): Count {
  const sum = cellsByDim.reduce<bigint>(
    (all, count, dimension) => all + BigInt(count) * (dimension % 2 === 0 ? 1n : -1n),
    0n,
  );
  return narrowed(sum);
}
