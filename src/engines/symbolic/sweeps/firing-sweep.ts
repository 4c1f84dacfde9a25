import { add, multiply, type Count } from '../../../base/count.js';
import type { Roots } from '../diagrams/diagram.js';
import { sizesIn, type Layer } from '../diagrams/layers.js';
import { BRANCHES, IDENTITY, LEAST, LEVEL, MOST, REST, SKIP } from '../diagrams/relations.js';
import { chainsByLevel, type Markings, type Sweep } from './sweep.js';

export interface FiringSweepState {
  level: number;
  /** By node of that level, the number of paths from the root to it. */
  above: Count[];
  firings: Count;
  /** The transitions that some marking enables. */
  fired: number[];
}

/** Counts the edges of the reachability graph: for each transition, the markings that pass its guards. */
export class FiringSweep implements Sweep<FiringSweepState, FiringSweepState> {
  readonly bytes = 0;
  readonly state: FiringSweepState;
  readonly roots: Roots = () => undefined;
  private readonly chains: { event: number; chain: number }[][];
  private readonly sizes: Count[][];
  /** By level and node: how many vectors below it pass a chain, and which chain that was. */
  private readonly passing: Count[][];
  private readonly asked: Int32Array[];

  constructor(
    private readonly markings: Markings,
    private readonly layers: readonly Layer[],
    saved?: FiringSweepState,
  ) {
    this.chains = chainsByLevel(markings, ({ guards }) => markings.levels.updatesOf(guards, []));
    this.sizes = sizesIn(layers);
    this.passing = this.sizes.map((sizes) => [...sizes]);
    this.asked = this.sizes.map(({ length }) => new Int32Array(length));
    this.state = saved ?? { level: markings.levels.count, above: [1], firings: 0, fired: [] };
  }

  step(): FiringSweepState | undefined {
    const { state } = this;
    const { level, above } = state;
    const counts = this.chains[level].map(({ chain }) =>
      above.reduce<Count>((sum, paths, node) => add(sum, multiply(paths, this.count(level, node, chain))), 0),
    );
    state.firings = counts.reduce(add, state.firings);
    this.chains[level].forEach(({ event }, i) => counts[i] > 0 && state.fired.push(event));
    if (level === 0) return state;
    const { start, child } = this.layers[level];
    const below = this.sizes[--state.level].map((): Count => 0);
    above.forEach((paths, node) => {
      for (let edge = start[node]; edge < start[node + 1]; edge++)
        below[child[edge]] = add(below[child[edge]], paths);
    });
    state.above = below;
    return undefined;
  }

  private count(level: number, node: number, chain: number): Count {
    if (chain === IDENTITY) return this.sizes[level][node];
    if (this.asked[level][node] === chain) return this.passing[level][node];
    const { chains, diagram } = this.markings.sets;
    const { words } = chains;
    const { start, value, child } = this.layers[level];
    const applies = words[chain + LEVEL] === level;
    const branch = (applies ? chain : SKIP) + BRANCHES;
    let sum: Count = 0;
    for (let edge = start[node]; edge < start[node + 1] && value[edge] <= words[branch + MOST]; edge++) {
      if (value[edge] >= words[branch + LEAST])
        sum = add(sum, this.count(level - 1, child[edge], applies ? words[branch + REST] : chain));
    }
    diagram.spend(1);
    this.asked[level][node] = chain;
    return (this.passing[level][node] = sum);
  }
}
