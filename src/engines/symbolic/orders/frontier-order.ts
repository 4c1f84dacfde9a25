import { seededRandom } from '../../../base/random.js';
import type { Skeleton } from '../../../structure/skeleton.js';
import { Annealer } from './annealing.js';
import { frontiersOf, hypergraphOf, type Hypergraph } from './hypergraph.js';

const WORK_PER_VARIABLE = 3000;
const MOST_WORK = 2e6;

/** The graph of what the sweep over steps must remember, in which only inputs tie places together. */
export function frontierGraphOf(skeleton: Skeleton, variables: number[][]): Hypergraph {
  return frontiersOf(hypergraphOf(skeleton, variables, [], ({ pre }) => pre.map(([place]) => place)));
}

/** An arrangement of some variables with small frontiers, each of which doubles the work. */
export function narrowArrangement(skeleton: Skeleton, variables: number[][]): number[] {
  const graph = frontierGraphOf(skeleton, variables);
  const start = frontierOrder(graph, seededRandom(0));
  const work = Math.min(WORK_PER_VARIABLE * variables.length, MOST_WORK);
  const annealer = new Annealer(graph, start, {
    cost: (size) => 2 ** Math.min(size, 40),
    heat: 0.01,
    work,
    seed: 0,
  });
  const before = annealer.cost;
  Array.from(annealer.run());
  return annealer.cost < before ? annealer.arrangement : start;
}

/** Only the newest of the variables that wait are compared, which keeps a wide front from taking quadratic time. */
const MOST_COMPARED = 512;

/**
 * A greedy order for a graph from `frontiersOf`. It always takes next the variable that adds the fewest to the frontier
 * below it. So a variable that many others share waits there until they are done.
 */
export function frontierOrder({ variables, edges }: Hypergraph, random: () => number): number[] {
  const neighbours = variables.map((): number[] => []);
  for (const { anchor, variables: tied } of edges)
    neighbours[anchor!] = tied.filter((other) => other !== anchor);
  const [isPlaced, isReached, isCandidate] = [0, 1, 2].map(() => new Uint8Array(variables.length));
  /** By variable, its neighbours that are neither placed nor in the frontier. */
  const unreached = Int32Array.from(neighbours, ({ length }) => length);
  const [arrangement, candidates]: number[][] = [[], []];
  const propose = (variable: number): void =>
    void (isCandidate[variable] ||= +(candidates.push(variable) > 0));
  const reach = (variable: number): void => {
    if (isReached[variable]) return;
    isReached[variable] = 1;
    propose(variable);
    for (const other of neighbours[variable]) if (--unreached[other] <= 2) propose(other);
  };
  const growthBy = (variable: number): number => unreached[variable] - isReached[variable];
  const noise = variables.map(random);
  for (const seed of [...variables.keys()].sort(
    (a, b) => unreached[a] + noise[a] - unreached[b] - noise[b],
  )) {
    if (!isPlaced[seed]) propose(seed);
    while (candidates.length > 0) {
      let best = candidates.length - 1;
      for (let i = best - 1; i >= Math.max(0, candidates.length - MOST_COMPARED); i--)
        if (growthBy(candidates[i]) < growthBy(candidates[best])) best = i;
      const [variable] = candidates.splice(best, 1);
      isPlaced[variable] = 1;
      arrangement.push(variable);
      for (const other of [variable, ...neighbours[variable]]) reach(other);
    }
  }
  return arrangement;
}
