import { type Multiset, negated } from '../../net/multiset.js';
import type { Guard } from '../../semantics/enabled.js';
import { isEffective, MOST_VALUE, type Update } from './diagrams/relations.js';
import type { Skeleton } from './skeleton.js';

/**
 * From the top level down, the places of each. A level of one place holds its tokens. Several places on a level never
 * have more than one token among them, and its value is 0 or says which has it.
 */
export type PlaceOrder = number[][];

/** Markings as vectors, and transitions as updates of them. */
export class Levels {
  readonly count: number;
  private readonly levelOf: Int32Array;
  /** For a place that shares its level, the value that says that it is marked; else 0. */
  private readonly code: Int32Array;

  constructor(
    readonly skeleton: Skeleton,
    readonly order: PlaceOrder,
  ) {
    this.count = order.length;
    this.levelOf = new Int32Array(skeleton.initial.length);
    this.code = new Int32Array(skeleton.initial.length);
    order.forEach((places, index) =>
      places.forEach((place, position) => {
        this.levelOf[place] = this.count - index;
        this.code[place] = places.length > 1 ? position + 1 : 0;
      }),
    );
  }

  /** The tokens on the places that have no level. */
  get constantTokens(): number[] {
    return [...this.skeleton.initial].filter((_, place) => this.levelOf[place] === 0);
  }

  tokensOf(level: number, value: number): number {
    return this.order[this.count - level].length > 1 ? Math.min(value, 1) : value;
  }

  /** Nothing, if no vector stands for the marking. */
  vectorOf(tokens: ArrayLike<number>): Int32Array | undefined {
    const { levelOf, code } = this;
    const vector = new Int32Array(this.count + 1);
    for (let place = 0; place < tokens.length; place++) {
      const [level, held] = [levelOf[place], tokens[place]];
      if (level === 0 && held !== this.skeleton.initial[place]) return undefined;
      if (level === 0 || held === 0) continue;
      if (vector[level] > 0 || held > (code[place] > 0 ? 1 : MOST_VALUE)) return undefined;
      vector[level] = code[place] || held;
    }
    return vector;
  }

  /** The updates that test the guards and add the change. Nothing, if no vector can pass. */
  updatesOf(guards: readonly Guard[], change: Multiset): Update[] | undefined {
    const { levelOf, code } = this;
    const updates = new Map<number, Update>();
    for (const { place, least, most } of guards) {
      const [level, value] = [levelOf[place], code[place]];
      if (updates.has(level) || least > (value > 0 ? 1 : MOST_VALUE)) return undefined;
      updates.set(level, {
        level,
        least: value || least,
        most: value || Math.min(most, MOST_VALUE),
        delta: 0,
      });
    }
    for (const [place, gain] of change) {
      const [level, value] = [levelOf[place], code[place]];
      // A shared level has at most one token, so it is empty where a transition only adds to it.
      const update = updates.get(level) ?? { level, least: 0, most: value > 0 ? 0 : MOST_VALUE, delta: 0 };
      if (value > 0 && gain > 1) return undefined;
      update.delta += value > 0 ? gain * value : Math.min(gain, MOST_VALUE + 1);
      updates.set(level, update);
    }
    return [...updates.values()].filter(isEffective);
  }

  /** `S ⊖ U`: takes these tokens from every marking that has them. */
  taking(tokens: Multiset): Update[] | undefined {
    return this.updatesOf(
      tokens.map(([place, least]) => ({ place, least, most: Infinity })),
      negated(tokens),
    );
  }
}
