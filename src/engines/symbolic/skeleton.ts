import type { Multiset } from '../../net/multiset.js';
import { type Guard, guardsOf } from '../../semantics/enabled.js';
import type { Model } from '../../semantics/model.js';

/** A transition that may fire: its number in event order, and its arcs. */
export interface LiveEvent {
  event: number;
  pre: Multiset;
  post: Multiset;
  effect: Multiset;
  guards: Guard[];
}

/** A model without the transitions that can be seen never to fire, because nothing marks a place that they need. */
export interface Skeleton {
  model: Model;
  events: LiveEvent[];
  initial: Float64Array;
  /** The places that some live transition touches. The others keep their tokens, and get no level. */
  places: number[];
}

export function skeletonOf(model: Model): Skeleton {
  const initial = new Float64Array(model.placeCount);
  for (const [place, tokens] of model.initial) initial[place] = tokens;
  const all = model.events.map((rule, event): LiveEvent => ({
    event,
    pre: rule.pre,
    post: rule.post,
    effect: rule.effect,
    guards: guardsOf(model, rule),
  }));
  const waiting: LiveEvent[][] = [];
  const lacking = all.map(({ guards }, event) => {
    const short = guards.filter(({ place, least }) => initial[place] < least);
    for (const { place } of short) (waiting[place] ??= []).push(all[event]);
    return guards.some(({ least, most }) => least > most) ? Infinity : short.length;
  });
  const events = all.filter(({ event }) => lacking[event] === 0);
  for (const { effect } of events) {
    for (const [place, gain] of effect) {
      for (const other of gain > 0 ? (waiting[place]?.splice(0) ?? []) : [])
        if (--lacking[other.event] === 0) events.push(other);
    }
  }
  events.sort((a, b) => a.event - b.event);
  const touched = new Set(events.flatMap(placesOf));
  return { model, events, initial, places: [...touched].sort((a, b) => a - b) };
}

export function placesOf({ guards, effect }: LiveEvent): number[] {
  return [...new Set([...guards.map(({ place }) => place), ...effect.map(([place]) => place)])];
}
