import { badInput, type Warn } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { readBytes, type Source } from './bytes.js';
import { decodeText } from './decode.js';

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

/** A file in any encoding, gzipped or not. */
export async function readText(
  source: Source,
  file: string,
  warn: Warn,
  signal?: AbortSignal,
): Promise<string> {
  const [, bytes] = await readBytes(source, file, signal);
  return wholeText(decodeText(bytes, file, warn), file);
}
