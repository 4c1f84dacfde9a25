import { LEAF, NO_PATH, type Roots } from '../diagrams/diagram.js';
import type { Layer } from '../diagrams/layers.js';
import { chainsByLevel, type Markings, type Sweep, visitAll } from './sweep.js';

export interface DeadlockSweepState {
  level: number;
  /** By node of that level, what is left of it. */
  left: number[];
}

/** The markings that enable nothing: from the leaf up, each node drops those that enable a transition of its level. */
export class DeadlockSweep implements Sweep<DeadlockSweepState, number> {
  readonly bytes = 0;
  private readonly chains: number[][];

  constructor(
    private readonly markings: Markings,
    private readonly layers: readonly Layer[],
    readonly state: DeadlockSweepState = { level: 0, left: [LEAF] },
  ) {
    const byLevel = chainsByLevel(markings, ({ guards }) => markings.levels.updatesOf(guards, []));
    this.chains = byLevel.map((list) => [...new Set(list.map(({ chain }) => chain))]);
  }

  readonly roots: Roots = (visit) => visitAll(this.state.left, visit);

  step(): number | undefined {
    const { state, chains } = this;
    const { sets, levels } = this.markings;
    if (chains[0].length > 0 || state.left.every((node) => node === NO_PATH)) return NO_PATH;
    if (state.level === levels.count) return state.left[0];
    const level = state.level + 1;
    const { start, value, child } = this.layers[level];
    const edges = new Int32Array(2 * value.length);
    state.left = Array.from({ length: start.length - 1 }, (_, node) => {
      let end = 0;
      for (let edge = start[node]; edge < start[node + 1]; edge++) {
        edges[end] = value[edge];
        edges[end + 1] = state.left[child[edge]];
        if (edges[end + 1] !== NO_PATH) end += 2;
      }
      return chains[level].reduce(
        (left, chain) => sets.without(left, level, chain),
        sets.diagram.make(edges, 0, end),
      );
    });
    state.level = level;
    return undefined;
  }
}
