import { narrowed, type Count } from '../base/count.js';
import type { Stop } from '../base/stop.js';
import { outcomeOf } from '../cells/packet.js';
import { printMultiset } from '../net/multiset.js';
import { isHda } from '../semantics/four-semantics.js';
import type { Stats } from '../sinks/statistics/stats.js';
import { PARTIAL, type Homology } from './homology.js';
import type { Reachability } from './paths.js';
import type { Questions } from './questions.js';

const INCOMPLETE = 'the exploration is incomplete';

export interface Analysis extends Stats {
  maximalCellsByDim?: number[];
  /** Over GF(2), one for each dimension. */
  betti?: number[];
  /** The alternating sum of `cellsByDim`. */
  euler?: Count;
  /** The labels of the transitions that never start, in event order. */
  deadTransitions?: string[];
  /** For each of the four fields above that is absent, why. */
  leftOut: Partial<Record<'maximalCellsByDim' | 'betti' | 'euler' | 'deadTransitions', string>>;
  deadlock: Reachability;
  reach?: Reachability & { marking: string };
  /** Whether these events can all run at once. The path ends in a cell where they do. */
  together?: Reachability & { events: string[] };
}

/** What is known of the shape of an automaton. What is absent without a reason was cut short. */
export interface Topology {
  maximal?: number[];
  noMaximal?: string;
  homology?: Homology;
}

export function analysisOf(
  stats: Stats,
  questions: Questions,
  topology: Topology,
  stop: Stop | undefined,
): Analysis {
  const { model, deadlock, reach, together, deadTransitions } = questions;
  const { labels } = model;
  const { maximal, noMaximal = INCOMPLETE, homology = { leftOut: INCOMPLETE } } = topology;
  const [betti, noBetti] = 'betti' in homology ? [homology.betti] : [undefined, homology.leftOut];
  const hasEuler = betti !== undefined || (stats.complete && isHda(model) && noBetti !== PARTIAL);
  return {
    ...stats,
    ...outcomeOf(stop),
    maximalCellsByDim: maximal && stats.cellsByDim.map((_, dimension) => maximal[dimension] ?? 0),
    betti,
    euler: hasEuler ? eulerCharacteristic(stats.cellsByDim) : undefined,
    deadTransitions,
    leftOut: {
      ...(!maximal && { maximalCellsByDim: noMaximal }),
      ...(!betti && { betti: noBetti }),
      ...(!hasEuler && { euler: noBetti }),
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

function eulerCharacteristic(cellsByDim: readonly Count[]): Count {
  const sum = cellsByDim.reduce<bigint>(
    (all, count, dimension) => all + BigInt(count) * (dimension % 2 === 0 ? 1n : -1n),
    0n,
  );
  return narrowed(sum);
}
