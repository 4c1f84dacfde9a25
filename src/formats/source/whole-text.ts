import { badInput } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';

export function tooLong(file: string, line: number): Error {
  return badInput(
    { file, line },
    `the text exceeds the limit of ${LIMITS.line} characters on one line or in one net. Is this the right file?`,
  );
}

export async function wholeText(text: AsyncIterable<string>, file: string): Promise<string> {
  let whole = '';
  for await (const chunk of text) if ((whole += chunk).length > LIMITS.line) throw tooLong(file, 1);
  return whole;
}
