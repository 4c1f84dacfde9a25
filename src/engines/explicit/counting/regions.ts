import { guardsOf } from '../../../semantics/enabled.js';
import type { Model } from '../../../semantics/model.js';
import type { Layout } from '../../encoding/layout.js';
import type { StepConstraints } from '../../successors/step-constraints.js';
import { Groups } from './groups.js';

/** Small parts are merged up to this many bits: fewer regions mean fewer look-ups, but each has more values. */
const MERGED_BITS = 18;

/** Events that never constrain any outside, so that their steps depend only on the places listed. */
export interface Region {
  events: number[];
  places: Set<number>;
}

export function regionsOf(model: Model, constraints: StepConstraints, { widths }: Layout): Region[] {
  const groups = new Groups(constraints);
  const all = Int32Array.from(model.events.keys());
  const count = groups.split(all, all.length, new Uint8Array(constraints.resourceCount).fill(1));
  const regions: Region[] = [];
  for (let group = 0; group < count; group++) {
    const events = groups.copy(group);
    const places = events.flatMap((event) => [
      ...guardsOf(model, model.events[event]).map(({ place }) => place),
      ...constraints.placesOf(event),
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
