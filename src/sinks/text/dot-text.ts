import type { Header } from '../../cells/header.js';
import type { Outcome } from '../../cells/packet.js';
import type { Dialect } from './notation.js';

const ESCAPES: Record<string, string> = { '\\': '\\\\', '"': '\\"', '&': '&amp;', '\n': '\\n' };
/** A longer text is cut into parts of this many characters. */
export const DOT_PART = 1000;
const PARTS = new RegExp(`.{1,${DOT_PART}}`, 'gsu');
const JOINER = '" + "';

/** Graphviz refuses a string over 16,384 bytes, but joins several with `+`. A character takes at most 7 once escaped. */
export const DOT: Dialect = {
  longest: 8_000,
  joiner: JOINER,
  escape: (text) =>
    (text.match(PARTS) ?? [])
      .map((part) =>
        part.replace(
          /[\\"&\p{Cc}\ufffe\uffff]/gu,
          (char) => ESCAPES[char] ?? `\\\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
        ),
      )
      .join(JOINER),
};

export function dotString(text: string): string {
  return `"${DOT.escape(text)}"`;
}

export const DIMENSION_COLOURS = [
  '#ffffff',
  '#cfe5fa',
  '#ffd9a0',
  '#bfe6bf',
  '#e3c9f2',
  '#f7b9c4',
  '#d4d4d4',
];
export const MISSING_COLOUR = '#c62828';

/** Every listed node overrides the default, so a target that is never listed shows as unexplored. */
export function dotOpening({ net }: Header): string {
  return (
    `digraph ${dotString(net.id)} {\n` +
    '  graph [rankdir=LR, nodesep=0.3, ranksep=0.45, fontname="Helvetica"];\n' +
    '  node [shape=box, style=dashed, label="unexplored", fontname="Helvetica", fontsize=12, height=0.35];\n' +
    '  edge [fontname="Helvetica", fontsize=11, arrowsize=0.7];\n'
  );
}

export function dotClosing({ stop }: Outcome, legend?: readonly string[]): string {
  if (legend) {
    const lines = [...(stop ? [`incomplete: ${stop.message}`] : []), ...legend].map(
      (line) => `"${DOT.escape(line)}\\l"`,
    );
    return `  graph [rankdir=TB, labeljust=l, fontsize=11, label=${lines.join('\n    + ') || '""'}];\n}\n`;
  }
  return stop
    ? `  graph [label=${dotString(`incomplete: ${stop.message}`)}, labelloc=t, fontcolor="${MISSING_COLOUR}"];\n}\n`
    : '}\n';
}

export const INITIAL_ATTRIBUTES = 'penwidth=2.5, peripheries=2';
