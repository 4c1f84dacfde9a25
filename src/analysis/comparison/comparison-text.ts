import { grouped } from '../../base/count.js';
import { ignoredText, netName } from '../../sinks/statistics/stats-text.js';
import { LEVELS } from './actions.js';
import type { Comparison, Question, Witness } from './verdicts.js';

const COLUMNS = {
  bisimilar: 'bisimilar',
  leftInRight: 'left in right',
  rightInLeft: 'right in left',
} as const;
const MOST_MOVES = 60;

function sentence({ after, side, can, choosers }: Witness): string {
  const move = (text: string): string => (/^[^"]*(,| \+) /.test(text) ? `{${text}}` : text);
  const shown =
    after.length > MOST_MOVES
      ? [
          ...after.slice(0, MOST_MOVES / 2),
          `… ${grouped(after.length - MOST_MOVES)} more …`,
          ...after.slice(-MOST_MOVES / 2),
        ]
      : after;
  const when = after.length === 0 ? 'at the start' : `after ${shown.map(move).join(' ')}`;
  const other = side === 'left' ? 'right' : 'left';
  const claim = `the ${side} can do ${move(can)} and the ${other} cannot`;
  return choosers && after.length > 0 ? `${when} they may be in states where ${claim}` : `${when} ${claim}`;
}

/** A table of the verdicts, and a sentence for each difference. */
export function comparisonText(comparison: Comparison): string {
  const { left, right, semantics, rightSemantics, leftOut, stop } = comparison;
  const side = (net: string, which: string, own?: string): string =>
    `${netName(net)} (${which}${own ? `, ${own}` : ''})`;
  const done = LEVELS.flatMap((level) => (comparison[level] ? [{ level, verdicts: comparison[level] }] : []));
  const questions = (Object.keys(COLUMNS) as Question[]).filter((question) => question in done[0].verdicts);
  const row = (cells: string[]): string =>
    `  ${cells
      .map((cell) => cell.padEnd(13))
      .join('  ')
      .trimEnd()}\n`;
  const answer = (verdict: boolean | null | undefined): string =>
    verdict === null ? 'unknown' : verdict ? 'yes' : 'no';
  const notes = done.flatMap(({ level, verdicts }) =>
    [...new Set(Object.values(verdicts.witnesses ?? {}).map(sentence))].map((text) => `${level}: ${text}\n`),
  );
  return [
    `${side(left, 'left', semantics)} against ${side(right, 'right', rightSemantics)}${ignoredText(comparison.ignored)}${stop ? `: INCOMPLETE (${stop.reason})` : ''}\n`,
    row(['', ...questions.map((question) => COLUMNS[question])]),
    ...done.map(({ level, verdicts }) =>
      row([level, ...questions.map((question) => answer(verdicts[question]))]),
    ),
    ...notes,
    ...Object.entries(leftOut ?? {}).map(([level, reason]) => `${level} is left out: ${reason}\n`),
  ].join('');
}
