import type { XmlElement } from '../source/xml.js';

/** What `suffixFor` needs of an atom. A range has no names. */
interface Named {
  start: number;
  names?: readonly string[];
}

/** The names of the colours of one sort, or their ids unless the names tell them apart: TAPAAL gives all the same. */
export function colourNames(members: readonly XmlElement[]): string[] {
  const ids = members.map(({ attributes }) => attributes.get('id')!);
  const names = members.map(({ attributes }, i) => attributes.get('name')?.trim() || ids[i]);
  return new Set(names).size === names.length ? names : ids;
}

/** Spells the colours of a product, as in `_3_red`. No two get the same suffix. */
export function suffixFor(sort: readonly Named[]): (digits: ArrayLike<number>) => string {
  const spellings = sort.map(({ names, start }, i) => {
    if (names === undefined) return (digit: number): string => `_${start + digit}`;
    const isUnclear = i + 1 < sort.length && runsInto(names, sort[i + 1]);
    return (digit: number): string => `_${isUnclear ? escaped(names[digit]) : names[digit]}`;
  });
  return (digits) => spellings.reduce((suffix, spell, i) => suffix + spell(digits[i]), '');
}

const escaped = (name: string): string => name.replaceAll('%', '%25').replaceAll('_', '%5F');

/** Whether one name could be read as another and the start of the next component, as `a_b` and `a` before `b_c`. */
function runsInto(names: readonly string[], next: Named): boolean {
  const firstWord = (text: string): string => text.split('_', 1)[0];
  const [known, following] = [new Set(names), next.names && new Set(next.names.map(firstWord))];
  const mayFollow = (word: string): boolean => following?.has(word) ?? /^-?\d+$/.test(word);
  return names.some((name) =>
    [...name.matchAll(/_/g)].some(
      ({ index }) => known.has(name.slice(0, index)) && mayFollow(firstWord(name.slice(index + 1))),
    ),
  );
}

/** Joins stems and suffixes so that different pairs give different texts, as `a` with `_b_c` and `a_b` with `_c` would not. */
export class DistinctNames {
  /** The stems that begin with another and an underscore, and those others. No other stem needs looking up. */
  private readonly overlapping = new Set<string>();
  /** For each text that such a stem has given, the pair that it stands for. */
  private readonly owners = new Map<string, string>();

  constructor(stems: Iterable<string>) {
    const all = new Set(stems);
    for (const stem of all) {
      for (const { index } of stem.matchAll(/_/g))
        if (all.has(stem.slice(0, index))) this.overlapping.add(stem).add(stem.slice(0, index));
    }
    for (const stem of this.overlapping) this.owners.set(stem, `${stem}\0`);
  }

  join(stem: string, suffix: string): string {
    let text = stem + suffix;
    if (!this.overlapping.has(stem)) return text;
    const pair = `${stem}\0${suffix}`;
    while ((this.owners.get(text) ?? pair) !== pair) text += '_';
    this.owners.set(text, pair);
    return text;
  }
}
