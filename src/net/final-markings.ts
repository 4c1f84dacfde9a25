import { quote } from '../base/errors.js';
import type { Net } from './net.js';
import type { Fail } from './place-lookup.js';

/** The tokens of one place in a final marking, as a file states them. */
export interface FinalTokens {
  place: string;
  tokens: number;
  line?: number;
}

/** The net with these final markings in canonical form: no empty place, no marking twice, and no field if there is none. */
export function withFinalMarkings(
  net: Net,
  markings: readonly FinalTokens[][],
  failAt: (line?: number) => Fail,
): Net {
  if (markings.length === 0) return net;
  const indices = new Map(net.places.map(({ id }, index) => [id, index]));
  const distinct = new Map<string, FinalTokens[]>();
  for (const marking of markings) {
    const seen = new Set<string>();
    for (const { place, line } of marking) {
      if (!indices.has(place)) failAt(line)(`there is no place ${quote(place)}. Correct the id`);
      if (seen.has(place)) failAt(line)(`the place ${quote(place)} is given twice. Keep one`);
      seen.add(place);
    }
    const marked = marking
      .filter(({ tokens }) => tokens > 0)
      .map(({ place, tokens }) => ({ place, tokens }))
      .sort((a, b) => indices.get(a.place)! - indices.get(b.place)!);
    distinct.set(JSON.stringify(marked), marked);
  }
  return { ...net, finalMarkings: [...distinct.values()] };
}
