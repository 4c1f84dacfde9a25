import { tokensAt } from '../net/multiset.js';
import type { Event, Model } from './model.js';

/** A place must hold from `least` to `most` tokens. */
export interface Guard {
  place: number;
  least: number;
  most: number;
}

/**
 * The firing rule of one transition (Sections 3 and 6), as bounds on the marking: it covers the inputs, passes the
 * tests, and has room for the outputs. Weights that depend on the marking are left to `memory.ts`.
 */
export function guardsOf(model: Model, event: Event, withTests = true): Guard[] {
  const guards = new Map<number, Guard>();
  const demand = (place: number, least: number, most: number): void => {
    const known = guards.get(place) ?? { least, most };
    guards.set(place, { place, least: Math.max(least, known.least), most: Math.min(most, known.most) });
  };
  for (const [place, tokens] of event.pre) demand(place, tokens, Infinity);
  if (withTests) {
    for (const [place, tokens] of event.reads) demand(place, tokens, Infinity);
    for (const [place, threshold] of event.inhibitors) demand(place, 0, threshold - 1);
  }
  for (const [place] of event.weights ? [] : event.post) {
    const gain = model.capacity[place] === Infinity ? 0 : tokensAt(event.effect, place);
    if (gain > 0) demand(place, 0, model.capacity[place] - gain);
  }
  return [...guards.values()];
}
