import { remembered } from '../base/remembered.js';
import { multiset, type Multiset } from '../net/multiset.js';
import type { Guard } from '../semantics/enabled.js';
import { Rows } from '../simulation/rows.js';

/** A guard names each place once, and keeps the effect from taking more tokens than there are. */
export interface GuardedTransition {
  readonly guards: readonly Guard[];
  readonly effect: Multiset;
}

/** A net with nothing but markings and firings. Inputs, tests and capacities are all guards, so two transitions in a row are one again. */
export interface GuardedNet {
  readonly initial: Float64Array;
  readonly transitions: readonly GuardedTransition[];
}

/** A transition, and how often it fires in a row. */
export type Firing = readonly [transition: number, times: number];

/** A witness on a guarded net. If it goes on for ever, `loop` of its firings come before the cycle. */
export interface Path {
  firings: readonly Firing[];
  loop?: number;
  endsInDeadlock?: boolean;
  then?: Path;
}

/** With weights, initial tokens and the factors of a sum within these, all that is derived from them is exact in doubles. */
export const [LARGEST_WEIGHT, LARGEST_FACTORS, LARGEST_SUM] = [2 ** 32, 2 ** 19, 2 ** 51];

export const isModest = ({ guards, effect }: GuardedTransition): boolean =>
  effect.every(([, gain]) => Math.abs(gain) <= LARGEST_WEIGHT) &&
  guards.every(({ least, most }) => least <= LARGEST_WEIGHT && (most <= LARGEST_WEIGHT || most === Infinity));

export const isVoid = ({ least, most }: Guard): boolean => least > most;

export const passes = ({ place, least, most }: Guard, tokens: Float64Array): boolean =>
  tokens[place] >= least && tokens[place] <= most;

export const sizeOf = remembered(({ initial, transitions }: GuardedNet): number =>
  transitions.reduce((size, { guards, effect }) => size + 1 + guards.length + effect.length, initial.length),
);

/** The transitions around one place. */
export interface Neighbours {
  /** Those that raise its tokens, and those that lower them. */
  producers: number[];
  consumers: number[];
  /** Those that fewer tokens can disable, and those that more can. */
  needing: number[];
  inhibited: number[];
}

export const neighboursIn = remembered(({ initial, transitions }: GuardedNet): Neighbours[] => {
  const all = Array.from(initial, (): Neighbours => ({
    producers: [],
    consumers: [],
    needing: [],
    inhibited: [],
  }));
  transitions.forEach(({ guards, effect }, transition) => {
    for (const [place, gain] of effect) all[place][gain > 0 ? 'producers' : 'consumers'].push(transition);
    for (const { place, least, most } of guards) {
      if (least > 0) all[place].needing.push(transition);
      if (most < Infinity) all[place].inhibited.push(transition);
    }
  });
  return all;
});

/** A row for each place, with what each transition adds to it. */
export const incidenceOf = remembered(({ initial, transitions }: GuardedNet): Rows =>
  new Rows(transitions.map(({ effect }) => effect)).transposed(initial.length),
);

/** By transition, what a firing adds to a weighted sum of places. */
export function gainsOf(net: GuardedNet, sum: Multiset): Multiset {
  const incidence = incidenceOf(net);
  return multiset(
    sum.flatMap(([place, factor]) =>
      incidence.row(place).map(([transition, gain]) => [transition, factor * gain] as const),
    ),
  );
}

/** The net with only some places, each numbered by its position. */
export function projected(
  initial: Float64Array,
  transitions: readonly GuardedTransition[],
  numbers: ReadonlyMap<number, number>,
): GuardedNet {
  return {
    initial: Float64Array.from(numbers.keys(), (place) => initial[place]),
    transitions: transitions.map(({ guards, effect }) => ({
      guards: guards.flatMap((guard) =>
        numbers.has(guard.place) ? { ...guard, place: numbers.get(guard.place)! } : [],
      ),
      effect: renumbered(effect, numbers),
    })),
  };
}

export const renumbered = (sum: Multiset, numbers: ReadonlyMap<number, number>): Multiset =>
  multiset(
    sum.flatMap(([place, factor]) => (numbers.has(place) ? [[numbers.get(place)!, factor] as const] : [])),
  );

/** The numbers that places have after two projections. */
export function composed(
  first: ReadonlyMap<number, number> | undefined,
  second: Map<number, number>,
): Map<number, number> {
  const kept = [...(first ?? [])].filter(([, place]) => second.has(place));
  return first ? new Map(kept.map(([original, place]) => [original, second.get(place)!])) : second;
}
