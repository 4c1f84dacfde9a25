import { exactJson, grouped, jsonPieces } from '../base/count.js';
import type { Tokens } from '../cells/cell.js';
import { ignoredText } from '../sinks/statistics/stats-text.js';
import { csvRows } from '../sinks/text/csv-text.js';
import { pathLines } from '../sinks/text/path-text.js';
import type { Answer, WitnessPath } from './answer.js';
import type { Conclusion } from './agenda.js';

export const ANSWER_FORMATS = ['text', 'json', 'csv', 'mcc'] as const;
export type AnswerFormat = (typeof ANSWER_FORMATS)[number];

const LONGEST_FORMULA = 100;

const oneLine = (text: string): string => text.replace(/[\p{Cc}\s]+/gu, ' ');

const COLUMNS = ['id', 'formula', 'over', 'fair', 'value', 'decided', 'method', 'seconds', 'note'];

/** An answer in words: its value, what that is of, and further lines. */
export function wordsOf(answer: Answer): { verdict: string; scope: string; notes: string[] } {
  const { over, value, decided, ignored, fair, reason, tried, advice, method, seconds } = answer;
  const number = Number.isInteger(value) || typeof value === 'bigint' ? grouped(value as number) : undefined;
  const verdict = decided ? (number ?? value ?? 'none') : 'undecided';
  const assuming = fair ? `, --fair ${fair.join(' ')}` : '';
  const notes = [
    findingText(answer),
    reason,
    tried && `tried: ${tried.join(', ')}`,
    advice && `what might help: ${advice}`,
    method && `by ${method}, after ${seconds} s`,
  ];
  return {
    verdict: String(verdict),
    scope: `over ${over}${assuming}${ignoredText(ignored)}`,
    notes: notes.filter((note): note is string => !!note),
  };
}

function* asText(answer: Answer, initial: Tokens | undefined): Generator<string> {
  const [{ id, formula }, { verdict, scope, notes }] = [answer, wordsOf(answer)];
  const shown = formula.length > LONGEST_FORMULA ? `${formula.slice(0, LONGEST_FORMULA - 1)}…` : formula;
  yield `${oneLine(`${id}: ${verdict} ${scope}: ${shown}`)}\n`;
  for (const note of notes) yield `  ${note}\n`;
  if (answer.path) yield* witnessLines(answer as WitnessPath, initial);
}

function findingText({ violates, explanation }: Answer): string | undefined {
  return explanation && oneLine(violates ? `${explanation}, which breaks "${violates}"` : explanation);
}

function* witnessLines({ path, loop, then }: WitnessPath, marking: Tokens | undefined): Generator<string> {
  yield* path.length === 0 ? ['  in the initial state\n'] : pathLines(path, loop, marking && { marking });
  if (then === undefined) return;
  if (then.loop !== 0) yield '  and from there:\n';
  yield* witnessLines(then, path.at(-1)?.marking ?? marking);
}

function asRow(answer: Answer): (string | number | bigint | undefined)[] {
  const { id, formula, over, fair, value, decided, method, seconds, ignored, reason } = answer;
  const note = [findingText(answer), reason, ignored && `ignored: ${ignored.join(', ')}`]
    .filter(Boolean)
    .join('; ');
  const shown = typeof value === 'boolean' ? String(value) : (value ?? undefined);
  return [id, formula, over, fair?.join(' '), shown, String(decided), method, seconds, note];
}

function asContestLine({ id, value, decided }: Answer, { techniques }: Conclusion): string {
  // The contest has no word for a maximum over no state.
  if (!decided || value === null) return '';
  return `FORMULA ${oneLine(id).replaceAll(' ', '_')} ${value === 'unbounded' ? '+inf' : String(value).toUpperCase()} TECHNIQUES ${techniques.join(' ')}\n`;
}

/** Writes answers as soon as it may: the contest's lines at once, and the others in the order of the formulas. */
export class AnswerWriter {
  private readonly waiting = new Map<number, Answer>();
  private next = 0;

  constructor(
    private readonly format: AnswerFormat,
    private readonly initial?: Tokens,
  ) {}

  /** The text that is due once these answers are known. */
  *textFor(known: [Answer, Conclusion][]): Generator<string> {
    const { waiting, format } = this;
    for (const [answer, conclusion] of known) {
      if (format === 'mcc') yield asContestLine(answer, conclusion);
      else waiting.set(conclusion.index, answer);
    }
    for (let due; (due = waiting.get(this.next)); waiting.delete(this.next++)) {
      if (format === 'text') yield* asText(due, this.initial);
      else if (format === 'csv') yield csvRows([...(this.next === 0 ? [COLUMNS] : []), asRow(due)]);
      else if (due.path) yield* jsonPieces(due);
      if (format === 'json') yield `${due.path ? '' : exactJson(due)}\n`;
    }
  }
}
