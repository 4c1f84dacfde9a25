import type { Multiset } from '../net/multiset.js';
import { type Guard, guardsOf } from '../semantics/enabled.js';
import type { Model } from '../semantics/model.js';

/** A transition that may fire: its number in event order, and its arcs, without tests of places that never change. */
export interface LiveEvent {
  event: number;
  pre: Multiset;
  post: Multiset;
  effect: Multiset;
  inhibitors: Multiset;
  reads: Multiset;
  guards: Guard[];
}

/** A model without the transitions that can be seen never to fire, because nothing marks a place that they need. */
export interface Skeleton {
  model: Model;
  events: LiveEvent[];
  /** The same by their number in event order. */
  liveOf: (LiveEvent | undefined)[];
  initial: Float64Array;
  /** The places that some live transition touches. The others keep their tokens, and get no level. */
  places: number[];
  /** By place, whether some firing changes it. One that only lends its tokens limits steps, and no firing. */
  isChanging: Uint8Array;
}

export function skeletonOf(model: Model): Skeleton {
  const initial = new Float64Array(model.placeCount);
  for (const [place, tokens] of model.initial) initial[place] = tokens;
  const all = model.events.map((rule, event): LiveEvent => ({
    event,
    pre: rule.pre,
    post: rule.post,
    effect: rule.effect,
    inhibitors: rule.inhibitors,
    reads: rule.reads,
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
  const live = model.hasTests ? withoutConstantTests(events, initial) : events;
  const touched = new Set(live.flatMap(placesOf));
  const liveOf = new Array<LiveEvent | undefined>(all.length).fill(undefined);
  for (const each of live) liveOf[each.event] = each;
  const isChanging = new Uint8Array(initial.length);
  for (const { effect } of live) for (const [place] of effect) isChanging[place] = 1;
  return { model, isChanging, events: live, liveOf, initial, places: [...touched].sort((a, b) => a - b) };
}

/** A place that is only tested would tie all its transitions together, though the outcome is known from the start. */
function withoutConstantTests(events: LiveEvent[], initial: Float64Array): LiveEvent[] {
  const used = new Set(events.flatMap(({ pre, post }) => [...pre, ...post]).map(([place]) => place));
  const mayPass = ({ place, least, most }: Guard): boolean =>
    used.has(place) || (least <= initial[place] && initial[place] <= most);
  return events
    .filter(({ guards }) => guards.every(mayPass))
    .map((live) => ({
      ...live,
      inhibitors: live.inhibitors.filter(([place]) => used.has(place)),
      reads: live.reads.filter(([place]) => used.has(place)),
      guards: live.guards.filter(({ place }) => used.has(place)),
    }));
}

/** Sets of places that have the same arcs and the same tokens, and so the same tokens for ever. */
export function twinsIn({ events, places, initial }: Skeleton): number[][] {
  const arcs = new Map(places.map((place) => [place, [initial[place]]]));
  for (const { event, pre, post } of events) {
    for (const [place, tokens] of pre) arcs.get(place)!.push(event, -tokens);
    for (const [place, tokens] of post) arcs.get(place)!.push(event, tokens);
  }
  const alike = new Map<string, number[]>();
  for (const [place, list] of arcs) if (!alike.get(list.join())?.push(place)) alike.set(list.join(), [place]);
  return [...alike.values()].filter(({ length }) => length > 1);
}

export function placesOf({ guards, effect }: LiveEvent): number[] {
  return [...new Set([...guards.map(({ place }) => place), ...effect.map(([place]) => place)])];
}
