import { parseMarking } from './marking-text.js';
import { multiset, type Multiset } from './multiset.js';
import { quote } from '../base/errors.js';
import type { Net, Transition } from './net.js';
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

/** Those that the user gives, else the file's, else one token on the only place that no arc leaves. There may be none. */
export function finalMarkingsOf(net: Net, given: readonly string[] = []): Multiset[] {
  if (given.length > 0) return given.map((text) => multiset(parseMarking(text, net, '--final').entries()));
  const numbers = new Map(net.places.map(({ id }, number) => [id, number]));
  if (net.finalMarkings?.length)
    return net.finalMarkings.map((marking) =>
      multiset(marking.map(({ place, tokens }) => [numbers.get(place)!, tokens])),
    );
  for (const place of net.transitions.flatMap(sourcesOf)) numbers.delete(place);
  return numbers.size === 1 ? [[...numbers.values()].map((place) => [place, 1])] : [];
}

function sourcesOf({
  inputs,
  reads = [],
  inhibitors = [],
  resets = [],
  transfers = [],
}: Transition): string[] {
  return [
    ...[...inputs, ...reads, ...inhibitors].map(({ place }) => place),
    ...resets,
    ...transfers.map(({ from }) => from),
  ];
}
