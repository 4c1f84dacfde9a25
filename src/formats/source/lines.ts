import { badInput } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';

export interface Line {
  text: string;
  line: number;
  /** Whether a line break follows; the last line of a cut-off file has none. */
  closed: boolean;
}

export function tooLong(file: string, line: number): Error {
  return badInput(
    { file, line },
    `the text exceeds the limit of ${LIMITS.line} characters on one line or in one net. Is this the right file?`,
  );
}

/** The lines that are not blank, as many at a time as a chunk of text holds. */
export async function* readLines(
  text: AsyncIterable<string> | string[],
  file: string,
): AsyncGenerator<Line[]> {
  let open = '';
  let line = 1;
  for await (const chunk of text) {
    const pieces = chunk.split('\n');
    const lines: Line[] = [];
    for (const piece of pieces.slice(0, -1)) {
      if (/\S/.test(piece) || /\S/.test(open)) lines.push({ text: open + piece, line, closed: true });
      open = '';
      line++;
    }
    open += pieces.at(-1);
    if (open.length > LIMITS.line) throw tooLong(file, line);
    if (lines.length > 0) yield lines;
  }
  if (/\S/.test(open)) yield [{ text: open, line, closed: false }];
}

export async function wholeText(text: AsyncIterable<string>, file: string): Promise<string> {
  let whole = '';
  for await (const chunk of text) if ((whole += chunk).length > LIMITS.line) throw tooLong(file, 1);
  return whole;
}
