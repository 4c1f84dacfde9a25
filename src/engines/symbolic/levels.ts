import { type Multiset, negated, type Term } from '../../net/multiset.js';
import type { Guard } from '../../semantics/enabled.js';
import type { Slot } from './diagrams/bounded-sums.js';
import { isEffective, MOST_VALUE, type Update } from './diagrams/relations.js';
import type { Skeleton } from '../../structure/skeleton.js';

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

  /** The places that have no level, with their tokens. */
  readonly constants: Multiset;

  /** Beyond the places of the net, the order may have further `variables`, which start at 0. */
  constructor(
    readonly skeleton: Skeleton,
    readonly order: PlaceOrder,
    variables = skeleton.initial.length,
  ) {
    this.count = order.length;
    this.levelOf = new Int32Array(variables);
    this.code = new Int32Array(variables);
    order.forEach((places, index) =>
      places.forEach((place, position) => {
        this.levelOf[place] = this.count - index;
        this.code[place] = places.length > 1 ? position + 1 : 0;
      }),
    );
    this.constants = skeleton.model.initial.filter(([place]) => this.levelOf[place] === 0);
  }

  /** Level 0 is for a place that has none. */
  slotOf(place: number): Slot {
    return { level: this.levelOf[place], code: this.code[place] };
  }

  variablesAt(level: number): number[] {
    return this.order[this.count - level];
  }

  tokensOf(level: number, value: number): number {
    return this.variablesAt(level).length > 1 ? Math.min(value, 1) : value;
  }

  /** The marking that a vector stands for. */
  termsOf(vector: ArrayLike<number>): Multiset {
    const terms: Term[] = [...this.constants];
    for (let level = this.count; level > 0; level--) {
      const [places, value] = [this.variablesAt(level), vector[level]];
      if (value > 0) terms.push(places.length > 1 ? [places[value - 1], 1] : [places[0], value]);
    }
    return terms.sort((a, b) => a[0] - b[0]);
  }

  /** Nothing, if no vector stands for the marking. */
  vectorOf(tokens: ArrayLike<number>): Int32Array | undefined {
    const { levelOf, code } = this;
    const vector = new Int32Array(this.count + 1);
    for (let place = 0; place < tokens.length; place++) {
      const [level, held] = [levelOf[place], tokens[place]];
      if (level === 0 && held !== (this.skeleton.initial[place] ?? 0)) return undefined;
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
