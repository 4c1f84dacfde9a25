import { Halt } from '../base/stop.js';
import { multiset, type Multiset } from '../net/multiset.js';

/** A linear term. Its lists give each place's tokens, and each transition's running copies, a factor of either sign. */
export interface Term {
  constant: number;
  places: Multiset;
  events: Multiset;
  /** The factor of the dimension. */
  dim: number;
}

export const ZERO: Term = { constant: 0, places: [], events: [], dim: 0 };

export const DIM: Term = { ...ZERO, dim: 1 };

export const tokensOn = (place: number): Term => ({ ...ZERO, places: [[place, 1]] });
export const constantTerm = (constant: number): Term => ({ ...ZERO, constant });

export function isConstant({ places, events, dim }: Term): boolean {
  return places.length + events.length === 0 && dim === 0;
}

export function sum(terms: readonly Term[]): Term {
  return {
    constant: terms.reduce((all, { constant }) => all + constant, 0),
    places: multiset(terms.flatMap(({ places }) => places)),
    events: multiset(terms.flatMap(({ events }) => events)),
    dim: terms.reduce((all, { dim }) => all + dim, 0),
  };
}

export function scaled({ constant, places, events, dim }: Term, factor: number): Term {
  const times = (terms: Multiset): Multiset => multiset(terms.map(([index, own]) => [index, own * factor]));
  // Adding 0 turns -0 into 0.
  return {
    constant: constant * factor + 0,
    places: times(places),
    events: times(events),
    dim: dim * factor + 0,
  };
}

export const minus = (left: Term, right: Term): Term => sum([left, scaled(right, -1)]);

/** No sum of its numbers is larger than this. */
export function magnitudeOf({ constant, places, events, dim }: Term): number {
  return [...places, ...events].reduce(
    (all, [, factor]) => all + Math.abs(factor),
    Math.abs(constant) + Math.abs(dim),
  );
}

/** Sums are worked out in doubles, so one whose parts add up to this `magnitude` might be rounded. */
export function checkExact(magnitude: number): void {
  if (magnitude > Number.MAX_SAFE_INTEGER)
    throw new Halt('token-limit', 'a term of a formula passes the limit of 2^53 - 1. Use smaller factors');
}
