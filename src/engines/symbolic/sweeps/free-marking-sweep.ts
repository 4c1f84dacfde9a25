import { negated } from '../../../net/multiset.js';
import type { Roots } from '../diagrams/diagram.js';
import { chainsByLevel, type Markings, type Sweep, visitAll } from './sweep.js';

export interface FreeMarkingSweepState {
  done: number;
  /** At index `k`, the free markings of the cells of dimension `k` and less; with no bound, only one set. */
  sets: number[];
}

/** The free markings where the rules limit a step: the transitions take their inputs in turn, from ever larger sets. */
export class FreeMarkingSweep implements Sweep<FreeMarkingSweepState, number> {
  readonly bytes = 0;
  readonly state: FreeMarkingSweepState;
  private readonly chains: number[];

  constructor(
    private readonly markings: Markings,
    maxDim: number,
    saved?: FreeMarkingSweepState,
  ) {
    const { levels, root } = markings;
    const starts = chainsByLevel(markings, ({ guards, pre }) => levels.updatesOf(guards, negated(pre)));
    this.chains = starts.flat().map(({ chain }) => chain);
    this.state = saved ?? {
      done: 0,
      sets: new Array<number>(maxDim === Infinity ? 1 : maxDim + 1).fill(root),
    };
  }

  readonly roots: Roots = (visit) => visitAll(this.state.sets, visit);

  step(): number | undefined {
    const { state } = this;
    const { sets, levels } = this.markings;
    if (state.done === this.chains.length) return state.sets.at(-1);
    const larger = [...state.sets];
    const source = levels.skeleton.model.rules.autoconcurrency ? larger : state.sets;
    for (let k = Math.min(1, larger.length - 1); k < larger.length; k++) {
      larger[k] = sets.union(
        larger[k],
        sets.image(source[Math.max(0, k - 1)], levels.count, this.chains[state.done]),
      );
    }
    state.sets = larger;
    state.done++;
    return undefined;
  }
}
