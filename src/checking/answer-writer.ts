import { exactJson, grouped } from '../base/count.js';
import type { Destination } from '../sinks/files/destination.js';
import { pathLines } from '../sinks/text/path-text.js';
import type { Answer } from './answer.js';
import type { Conclusion } from './agenda.js';

export const ANSWER_FORMATS = ['text', 'json', 'mcc'] as const;
export type AnswerFormat = (typeof ANSWER_FORMATS)[number];

const LONGEST_FORMULA = 100;

const oneLine = (text: string): string => text.replace(/[\p{Cc}\s]+/gu, ' ');

function asText({ id, formula, over, value, decided, reason, path, loop }: Answer): string {
  const shown = formula.length > LONGEST_FORMULA ? `${formula.slice(0, LONGEST_FORMULA - 1)}…` : formula;
  const verdict = !decided
    ? 'undecided'
    : value === null
      ? 'none'
      : typeof value === 'boolean'
        ? value
        : grouped(value);
  const head = `${oneLine(`${id}: ${verdict} over ${over}: ${shown}`)}\n${reason ? `  ${reason}\n` : ''}`;
  if (path === undefined) return head;
  if (path.length === 0) return `${head}  in the initial state\n`;
  const lines = pathLines(path);
  return head + (loop === undefined ? lines : lines.toSpliced(loop, 0, '  and then for ever:\n')).join('');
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

  constructor(
    private readonly format: AnswerFormat,
    private readonly destination: Destination,
  ) {}

  async write(answer: Answer, conclusion: Conclusion): Promise<void> {
    const { waiting, destination, format } = this;
    if (format === 'mcc') return destination.send(Buffer.from(asContestLine(answer, conclusion)));
    waiting.set(conclusion.index, answer);
    for (let due; (due = waiting.get(this.next)); waiting.delete(this.next++))
      await destination.send(Buffer.from(format === 'json' ? `${exactJson(due)}\n` : asText(due)));
  }
}
