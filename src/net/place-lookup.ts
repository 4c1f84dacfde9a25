import { quote } from '../base/errors.js';
import type { Place } from './net.js';

/** Reports a problem; the caller adds where it is. */
export type Fail = (problem: string) => never;

export type PlaceLookup = (reference: string, fail: Fail) => number;

const AMBIGUOUS = -1;

/** Finds a place's index by its id, or else by a name that only it has. */
export function placeLookup(places: readonly Place[]): PlaceLookup {
  const indices = new Map<string, number>();
  places.forEach(({ name }, index) => {
    if (name !== undefined) indices.set(name, indices.has(name) ? AMBIGUOUS : index);
  });
  places.forEach(({ id }, index) => indices.set(id, index));
  return (reference, fail): number => {
    const index = indices.get(reference);
    if (index === undefined)
      return fail(`unknown place ${quote(reference)}. Use the id or the name of a place`);
    if (index === AMBIGUOUS) return fail(`several places are named ${quote(reference)}. Use the id instead`);
    return index;
  };
}
