import type { Vocabulary } from '../../cells/header.js';

/** Where a label may be followed by notation: a mark, a separator, or memory. */
const NOTATION = /(?=[+-]?,|[+-]$| \+| ->|[{}])/g;

function quotedWhereNeeded(labels: readonly string[], reserved?: string): string[] {
  const known = new Set(labels);
  const beginsWithOther = (text: string): boolean =>
    [...text.matchAll(NOTATION)].some(({ index }) => known.has(text.slice(0, index)));
  const isAmbiguous = (label: string): boolean => {
    const multiplied = /^\d+(?:\*(\d.*)|(\D.*))$/s.exec(label)?.slice(1).join('');
    return (
      label === reserved ||
      beginsWithOther(label) ||
      (multiplied !== undefined && (known.has(multiplied) || beginsWithOther(multiplied)))
    );
  };
  const ambiguous = labels.map(isAmbiguous);
  const hasQuotes = ambiguous.includes(true);
  return labels.map((label, i) =>
    ambiguous[i] || (hasQuotes && label.startsWith('"')) ? JSON.stringify(label) : label,
  );
}

/**
 * The labels for sums and conclists. One that could be read as others of the same net, such as `a, b` beside `a`, or
 * `2a`, becomes a JSON string. Then no label begins like another with its notation, so each text has one reading.
 */
export function unambiguous(vocabulary: Vocabulary): Vocabulary {
  const { places, transitions } = vocabulary;
  return {
    ...vocabulary,
    places: quotedWhereNeeded(places, '0'),
    transitions: quotedWhereNeeded(transitions),
  };
}
