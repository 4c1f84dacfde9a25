import { badUsage, quote } from '../base/errors.js';
import type { Net } from './net.js';
import { type Fail, placeLookup } from './place-lookup.js';

/**
 * Reads a marking from the command line, as `p1=2,p3=1` or as `2p1 + p3`, and returns the tokens of
 * every place. `0` is the empty marking. Places with awkward names go in double quotes.
 */
export function parseMarking(text: string, net: Net, flag: string): number[] {
  const fail: Fail = (problem) => {
    throw badUsage(`${flag} ${quote(text)}: ${problem}`);
  };
  const lookUp = placeLookup(net.places);
  const known = new Set(net.places.flatMap(({ id, name }) => [id, name]));
  const tokens = net.places.map(() => 0);
  if (text.trim() === '0' && !known.has('0')) return tokens;
  for (const term of text.match(/(?:"(?:[^"\\]|\\.)*"|[^,+])+/g) ?? ['']) {
    const [reference, count] = splitTerm(term.trim(), known);
    if (reference === '' || !/^\d+$/.test(count)) fail("write it as 'p1=2,p3=1' or as '2p1+p3'");
    const place = lookUp(known.has(reference) ? reference : unquote(reference), fail);
    if (tokens[place] > 0 && term.includes('=')) fail(`${quote(reference)} is given twice. Keep one`);
    tokens[place] += Number(count);
    if (!Number.isSafeInteger(tokens[place])) fail('a place holds at most 2^53 - 1 tokens');
  }
  return tokens;
}

function splitTerm(term: string, known: Set<string | undefined>): [place: string, count: string] {
  if (known.has(term)) return [term, '1'];
  const assigned = /^(.+)=([^="]*)$/s.exec(term);
  if (assigned) return [assigned[1].trim(), assigned[2].trim()];
  const multiple = /^(\d+)(?:\s*\*\s*(.+)|\s*(\D.*))$/s.exec(term);
  return multiple ? [multiple[2] ?? multiple[3], multiple[1]] : [term, '1'];
}

export function unquote(reference: string): string {
  try {
    return reference.startsWith('"') ? (JSON.parse(reference) as string) : reference;
  } catch {
    return reference;
  }
}

/** The net with another initial marking; places that the text does not name are empty. */
export function withMarking(net: Net, text: string): Net {
  const tokens = parseMarking(text, net, '--marking');
  const places = net.places.map((place, index) => {
    if (tokens[index] > (place.capacity ?? Infinity)) {
      throw badUsage(
        `--marking: place ${quote(place.id)} has a capacity of ${place.capacity}. Give it fewer tokens`,
      );
    }
    return { ...place, tokens: tokens[index] };
  });
  return { ...net, places };
}
