import { badInput, messageOf } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { CELLS_FORMAT } from '../../cells/header.js';
import { cutOff, readHeader, readItems } from '../../cells/stream/read.js';
import { netFromJson } from '../../formats/json.js';
import { type Line, readLines, tooLong } from '../../formats/source/lines.js';
import type { Input } from './input.js';

/** Reads text that starts like JSON: a cell stream, or a net on one line or on many. */
export async function readJsonInput(text: AsyncIterable<string>, file: string): Promise<Input> {
  const lines = readLines(text, file);
  const [first, ...others] = (await lines.next()).value as Line[];
  const where = { file, line: first.line };
  async function* rest(): AsyncGenerator<Line[]> {
    try {
      yield others;
      yield* lines;
    } finally {
      await lines.return(undefined);
    }
  }
  const value = tryParse(first.text);
  if (value?.type === 'header' || value?.format === CELLS_FORMAT) {
    const header = readHeader(value, where);
    return { kind: 'cells', file, header, part: value.part, items: readItems(header, rest(), file) };
  }
  if (value?.type === 'cell' || value?.type === 'end' || value?.type === 'unexplored') {
    throw badInput(where, 'the cell stream has no header line. A filter must keep the first and last lines');
  }
  if (value === undefined && !first.closed && /^\s*\{\s*"type"\s*:\s*"header"/.test(first.text))
    throw cutOff(where);
  let [whole, line] = ['\n'.repeat(first.line - 1) + first.text, first.line];
  for await (const chunk of rest()) {
    for (const next of chunk) {
      if (value)
        throw badInput({ file, line: next.line }, 'there is more after the net. Give one net at a time');
      if (whole.length + next.text.length + next.line - line > LIMITS.line) throw tooLong(file, next.line);
      whole += '\n'.repeat(next.line - line) + next.text;
      line = next.line;
    }
    if (
      /^\s*\{\s*"type"\s*:\s*"header"/.test(
        chunk.length > 0 && line - first.line < 1e5 ? whole.slice(0, 200) : '',
      )
    ) {
      throw badInput(
        where,
        'the header is not valid JSON on one line. A cell stream has one object on each line, as "jq -c" writes them',
      );
    }
  }
  return {
    kind: 'net',
    file,
    net: netFromJson(value ?? parseWhole(whole, file, line), value ? where : { file }),
  };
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
