import { exactJson, grouped, jsonPieces } from '../base/count.js';
import { ignoredText } from '../sinks/statistics/stats-text.js';
import { pathLines } from '../sinks/text/path-text.js';
import type { Answer } from './answer.js';
import type { Conclusion } from './agenda.js';

export const ANSWER_FORMATS = ['text', 'json', 'mcc'] as const;
export type AnswerFormat = (typeof ANSWER_FORMATS)[number];

const LONGEST_FORMULA = 100;

const oneLine = (text: string): string => text.replace(/[\p{Cc}\s]+/gu, ' ');

function* asText({
  id,
  formula,
  over,
  value,
  decided,
  ignored,
  reason,
  path,
  loop,
}: Answer): Generator<string> {
  const shown = formula.length > LONGEST_FORMULA ? `${formula.slice(0, LONGEST_FORMULA - 1)}…` : formula;
  const verdict = !decided
    ? 'undecided'
    : typeof value === 'boolean'
      ? value
      : value === null
        ? 'none'
        : grouped(value);
  yield `${oneLine(`${id}: ${verdict} over ${over}${ignoredText(ignored)}: ${shown}`)}\n`;
  if (reason) yield `  ${reason}\n`;
  if (path) yield* path.length === 0 ? ['  in the initial state\n'] : pathLines(path, loop);
}

function asContestLine({ id, value, decided }: Answer, { techniques }: Conclusion): string {
  // The contest has no word for a maximum over no state.
  if (!decided || value === null) return '';
  return `FORMULA ${oneLine(id).replaceAll(' ', '_')} ${String(value).toUpperCase()} TECHNIQUES ${techniques.join(' ')}\n`;
}

/** Writes answers as soon as it may: the contest's lines at once, and the others in the order of the formulas. */
export class AnswerWriter {
  private readonly waiting = new Map<number, Answer>();
  private next = 0;

  constructor(private readonly format: AnswerFormat) {}

  /** The text that is due once these answers are known. */
  *textFor(known: [Answer, Conclusion][]): Generator<string> {
    const { waiting, format } = this;
    for (const [answer, conclusion] of known) {
      if (format === 'mcc') yield asContestLine(answer, conclusion);
      else waiting.set(conclusion.index, answer);
    }
    for (let due; (due = waiting.get(this.next)); waiting.delete(this.next++)) {
      if (format === 'text') yield* asText(due);
      else if (due.path) yield* jsonPieces(due);
      if (format === 'json') yield `${due.path ? '' : exactJson(due)}\n`;
    }
  }
}
