import type { Claims } from '../claims.js';
import { guardsOf } from '../enabling.js';
import type { Layout } from '../layout.js';
import type { Model } from '../model.js';
import { Groups } from './groups.js';

/** Small parts are merged up to this many bits: fewer regions mean fewer look-ups, but each has more values. */
const MERGED_BITS = 18;

/** Events that never constrain any outside, so that their steps depend only on the places listed. */
export interface Region {
  events: number[];
  places: Set<number>;
}

export function regionsOf(model: Model, claims: Claims, { widths }: Layout): Region[] {
  const groups = new Groups(claims);
  const all = Int32Array.from(model.events.keys());
  const count = groups.split(all, all.length, new Uint8Array(claims.resourceCount).fill(1));
  const regions: Region[] = [];
  for (let group = 0; group < count; group++) {
    const events = groups.copy(group);
    const places = events.flatMap((event) => [
      ...guardsOf(model, model.events[event], true).map(({ place }) => place),
      ...claims.placesOf(event),
    ]);
    const bitsWith = (region: Region): number =>
      [...new Set([...region.places, ...places])].reduce((sum, place) => sum + widths[place], 0);
    const host = regions.find((region) => bitsWith(region) <= MERGED_BITS);
    if (host === undefined) regions.push({ events, places: new Set(places) });
    host?.events.push(...events);
    for (const place of places) host?.places.add(place);
  }
  return regions;
}
