import type { Highs } from 'highs';
import { seededRandom } from '../../base/random.js';
import { finished } from '../../base/task.js';
import type { Multiset } from '../../net/multiset.js';
import { joined, sumAtLeast, type Condition } from '../conditions.js';
import { LARGEST_SUM, type Firing, type GuardedNet } from '../net.js';
import { Runs, type Goal } from '../search/runs.js';
import { stepBefore } from './refinements.js';
import { StateEquation } from './state-equation.js';

/** Each solution guides so many runs. A run may do this work for each firing that is counted, and about this much in a millisecond. */
const [RUNS_PER_SOLUTION, WORK_PER_COUNT, WORK_PER_MS] = [6, 200, 50_000];

export interface Request {
  net: GuardedNet;
  goal: Goal;
  /** Whether runs of this net are of any use. */
  wantsRuns: boolean;
  milliseconds: number;
  seed: number;
}

export interface Findings {
  /** Set if it is proved that no marking meets the goal with a sum this large. With no sum, it is -Infinity. */
  excluded?: number;
  /** A run to the goal. */
  found?: Firing[];
  /** Whether it has ended before its time was up, so that more would not help. */
  isExhausted: boolean;
}

/** What the state equation shows of a goal in a given time. */
export function attempt(highs: Highs, { net, goal, wantsRuns, milliseconds, seed }: Request): Findings {
  const equation = new StateEquation(highs, net, milliseconds);
  const runs = wantsRuns ? new Runs(net, goal, seededRandom(seed)) : undefined;
  const excludes = (least: number): boolean => {
    const { condition, rising } = goal;
    const wanted =
      rising && least > -Infinity ? joined('and', [condition, sumAtLeast(rising.sum, least)]) : condition;
    const isReached = (): boolean => runs !== undefined && runs.reaches(least);
    let solutions = 0;
    const follow = (counts: Multiset): boolean => {
      // Solutions of one goal are much alike, so ever fewer are followed.
      if (++solutions & (solutions - 1)) return false;
      const firings = counts.reduce((all, [, count]) => all + count, 10);
      const work = Math.min(WORK_PER_COUNT * firings, (WORK_PER_MS * milliseconds) / RUNS_PER_SOLUTION);
      for (let run = 0; runs && run < RUNS_PER_SOLUTION && !isReached(); run++)
        finished(runs.run(work, counts));
      return isReached();
    };
    const isRefuted = (given?: Condition): boolean =>
      given !== undefined && !isReached() && equation.excludes(given, follow);
    return isRefuted(wanted) || (equation.hasTime && isRefuted(stepBefore(net, wanted)));
  };
  try {
    const excluded = goal.rising
      ? lowestExcluded(excludes, goal.rising.least, equation.estimateMaximum(goal.rising.sum))
      : excludes(-Infinity)
        ? -Infinity
        : undefined;
    return { excluded, found: runs?.found, isExhausted: equation.hasTime };
  } finally {
    equation.close();
  }
}

/** The estimate is mostly the maximum, so that comes first. Only then does it halve the range down to `least`. */
function lowestExcluded(
  excludes: (least: number) => boolean,
  least: number,
  estimate = -Infinity,
): number | undefined {
  let high = Math.max(estimate + 1, least);
  if (!excludes(high)) return undefined;
  if (high === least || !excludes(high - 1)) return high;
  high--;
  if (excludes(least)) return least;
  for (let low = Math.max(least, -LARGEST_SUM); high - low > 1;) {
    const middle = Math.floor((low + high) / 2);
    if (excludes(middle)) high = middle;
    else low = middle;
  }
  return high;
}
