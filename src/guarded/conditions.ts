import { remembered } from '../base/remembered.js';
import { negated, type Multiset } from '../net/multiset.js';
import type { Guard } from '../semantics/enabled.js';

/** A weighted sum is at least `least`. */
export interface Inequality {
  readonly kind: 'atLeast';
  readonly sum: Multiset;
  readonly least: number;
}

export interface Junction {
  readonly kind: 'and' | 'or';
  readonly parts: readonly Condition[];
}

/** A condition on the tokens of a guarded net. Unlike a formula it has no negation, no `enabled`, and no key to compute. */
export type Condition = Inequality | Junction;

export const ALWAYS: Condition = { kind: 'and', parts: [] };

export const sumAtLeast = (sum: Multiset, least: number): Inequality => ({ kind: 'atLeast', sum, least });

export function joined(kind: Junction['kind'], given: readonly Condition[]): Condition {
  const parts = given.flatMap((part) => (part.kind === kind ? part.parts : part));
  const decisive = parts.find((part) => part.kind !== 'atLeast' && part.parts.length === 0);
  return decisive ?? (parts.length === 1 ? parts[0] : { kind, parts });
}

export const opposite: (condition: Condition) => Condition = remembered((condition: Condition) =>
  condition.kind === 'atLeast'
    ? sumAtLeast(negated(condition.sum), 1 - condition.least)
    : joined(condition.kind === 'and' ? 'or' : 'and', condition.parts.map(opposite)),
);

export const passing = (guards: readonly Guard[]): Condition =>
  joined(
    'and',
    guards.flatMap(({ place, least, most }) => [
      ...(least > 0 ? [sumAtLeast([[place, 1]], least)] : []),
      ...(most < Infinity ? [sumAtLeast([[place, -1]], -most)] : []),
    ]),
  );

export const valueOfSum = (sum: Multiset, values: Float64Array): number =>
  sum.reduce((all, [index, factor]) => all + factor * values[index], 0);

export function isMetBy(condition: Condition, tokens: Float64Array): boolean {
  if (condition.kind === 'atLeast') return valueOfSum(condition.sum, tokens) >= condition.least;
  return condition.parts[condition.kind === 'and' ? 'every' : 'some']((part) => isMetBy(part, tokens));
}

/** Rebuilds a condition from the inequalities up. A part that occurs several times is rebuilt once. */
export function rebuilt(condition: Condition, change: (part: Condition) => Condition): Condition {
  const recur: (part: Condition) => Condition = remembered((part: Condition) =>
    change(part.kind === 'atLeast' ? part : joined(part.kind, part.parts.map(recur))),
  );
  return recur(condition);
}

export function inequalitiesIn(conditions: readonly Condition[]): Inequality[] {
  const parts = new Set(conditions);
  for (const part of parts) for (const inner of 'parts' in part ? part.parts : []) parts.add(inner);
  return [...parts].filter((part) => part.kind === 'atLeast');
}

export const placesIn = (conditions: readonly Condition[]): Set<number> =>
  new Set(inequalitiesIn(conditions).flatMap(({ sum }) => sum.map(([place]) => place)));
