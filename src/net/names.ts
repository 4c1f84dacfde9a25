import { abridge, badUsage, quote } from '../base/errors.js';
import { unquote } from './marking-text.js';

/** The names in a text such as `a,b,"c, d"`, or in each text of a list. One that is a name as a whole is not split. */
export function namesIn(
  given: string | readonly string[],
  known: { has(name: string): boolean },
): readonly string[] {
  if (typeof given !== 'string') return given.flatMap((text) => namesIn(text, known));
  const names = known.has(given)
    ? [given]
    : (given.match(/(?:"(?:[^"\\]|\\.)*"|[^,])+/g) ?? []).map((name) => name.trim());
  return names.map((name) => (known.has(name) ? name : unquote(name)));
}

/** The numbers of nodes that a user has named, each by its label or else by its id. */
export function numbersOf(
  flag: string,
  kind: string,
  given: string | readonly string[],
  labels: readonly string[],
  nodes: readonly { id: string }[],
): number[] {
  const numbers = new Map(
    [...nodes.map(({ id }) => id), ...labels].map((name, i) => [name, i % nodes.length]),
  );
  return namesIn(given, numbers).map((name) => {
    if (numbers.has(name)) return numbers.get(name)!;
    throw badUsage(`${flag}: unknown ${kind} ${quote(name)}. Choose from ${abridge(labels.map(quote))}`);
  });
}
