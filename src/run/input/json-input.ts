import { badInput, messageOf } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { CELLS_FORMAT } from '../../cells/header.js';
import { cutOff, ONE_OBJECT_A_LINE, readHeader, readItems } from '../../cells/stream/read.js';
import { netFromJson } from '../../formats/json.js';
import { peek } from '../../formats/source/bytes.js';
import { readLines, tooLong } from '../../formats/source/lines.js';
import type { Input } from './input.js';

/** Reads text that starts like JSON: a cell stream, or a net on one line or on many. */
export async function readJsonInput(text: AsyncIterable<string> | string[], file: string): Promise<Input> {
  const [head, rest] = await peek(
    readLines(text, file),
    ([lines]) => lines,
    () => true,
  );
  const first = head.shift()!;
  const where = { file, line: first.line };
  const value = tryParse(first.text);
  if (value?.type === 'header' || value?.format === CELLS_FORMAT) {
    const header = readHeader(value, where);
    return {
      kind: 'cells',
      file,
      header,
      part: value.part,
      items: readItems(header, rest, file, value.part !== undefined),
    };
  }
  if (value?.type === 'cell' || value?.type === 'end' || value?.type === 'unexplored') {
    throw badInput(where, 'the cell stream has no header line. A filter must keep the first and last lines');
  }

  let [whole, line] = ['\n'.repeat(first.line - 1) + first.text, first.line];
  const isHeader = (json: string): boolean => /^\s*\{\s*"type"\s*:\s*"header"/.test(json);
  if (value === undefined && !first.closed && isHeader(first.text)) throw cutOff(where);
  for await (const chunk of rest) {
    for (const next of chunk) {
      if (value)
        throw badInput({ file, line: next.line }, 'there is more after the net. Give one net at a time');
      if (whole.length + next.text.length + next.line - line > LIMITS.line) throw tooLong(file, next.line);
      whole += '\n'.repeat(next.line - line) + next.text;
      line = next.line;
    }
    if (chunk.length > 0 && line - first.line < 1e5 && isHeader(whole.slice(0, 200)))
      throw badInput(where, `the header is not valid JSON on one line. ${ONE_OBJECT_A_LINE}`);
  }
  const net = netFromJson(value ?? parseWhole(whole, file, line), value ? where : { file });
  return { kind: 'net', file, net };
}

function tryParse(text: string): Record<string, unknown> | undefined {
  try {
    return JSON.parse(text) as Record<string, unknown>;
  } catch {
    return undefined;
  }
}

function parseWhole(text: string, file: string, lastLine: number): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const message = messageOf(error);
    const position = /at position (\d+)/.exec(message)?.[1];
    const line = position
      ? text.slice(0, Number(position)).split('\n').length
      : /end of JSON/.test(message)
        ? lastLine
        : undefined;
    const cause = message.replace(/ (in JSON )?at position.*/s, '').replace(/[\s\p{Cc}]+/gu, ' ');
    throw badInput(
      { file, line },
      `the JSON is not valid (${cause}). Correct it, or write it again with "hdaflow parse"`,
    );
  }
}
