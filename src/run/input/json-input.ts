import { badInput, messageOf } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { CELLS_FORMAT } from '../../cells/header.js';
import { cutOff, decodeLine, ONE_OBJECT_A_LINE, readHeader, StreamReader } from '../../cells/stream/read.js';
import { netFromJson } from '../../formats/json.js';
import type { Reading } from '../../formats/reading.js';
import { peek } from '../../formats/source/bytes.js';
import { decodeText } from '../../formats/source/decode.js';
import { tooLong, wholeText } from '../../formats/source/whole-text.js';
import type { Input } from './input.js';

const LINE_FEED = 10;

/** Reads UTF-8 that starts like JSON: a cell stream, or a net on one line or on many. */
export async function readJsonInput(chunks: AsyncGenerator<Buffer>, { file, warn }: Reading): Promise<Input> {
  let [length, hasBegun] = [0, false];
  const firstByte = (bytes: Buffer): number => bytes.findIndex((byte) => byte > 32);
  const [head, all] = await peek<Buffer>(
    chunks,
    (parts) => Buffer.concat(parts),
    (part) => {
      if ((length += part.length) > LIMITS.line) throw tooLong(file, 1);
      const from = hasBegun ? 0 : firstByte(part);
      hasBegun = from >= 0;
      return hasBegun && part.includes(LINE_FEED, from);
    },
  );
  const lineEnd = head.indexOf(LINE_FEED, firstByte(head));
  const first = decodeLine(head.subarray(0, lineEnd < 0 ? undefined : lineEnd), { file, line: 1 });
  const where = { file, line: first.split('\n').length };
  const value = tryParse(first);
  await all.next();
  async function* rest(): AsyncGenerator<Buffer> {
    try {
      if (lineEnd >= 0) yield head.subarray(lineEnd + 1);
      yield* all;
    } finally {
      await all.return(undefined);
    }
  }
  if (value?.type === 'header' || value?.format === CELLS_FORMAT) {
    const header = readHeader(value, where);
    const reader = new StreamReader(header, where, value.part !== undefined, warn);
    return {
      kind: 'cells',
      file,
      header,
      part: value.part,
      items: (recycled = false) => reader.items(rest(), recycled),
    };
  }
  if (value?.type === 'cell' || value?.type === 'end' || value?.type === 'unexplored')
    throw badInput(where, 'the cell stream has no header line. A filter must keep the first and last lines');
  if (
    value === undefined &&
    /^\s*\{\s*"type"\s*:\s*"header"/.test(head.toString('utf8', firstByte(head), firstByte(head) + 200))
  )
    throw lineEnd < 0
      ? cutOff(where)
      : badInput(where, `the header is not valid JSON on one line. ${ONE_OBJECT_A_LINE}`);
  const more = await wholeText(
    decodeText(rest(), file, () => undefined),
    file,
  );
  if (value && /\S/.test(more))
    throw badInput(
      { file, line: where.line + more.slice(0, more.search(/\S/)).split('\n').length },
      'there is more after the net. Give one net at a time',
    );
  return {
    kind: 'net',
    file,
    net: netFromJson(value ?? parseWhole(`${first}\n${more}`.trimEnd(), file), value ? where : { file }),
  };
}

function tryParse(text: string): Record<string, unknown> | undefined {
  try {
    return JSON.parse(text) as Record<string, unknown>;
  } catch {
    return undefined;
  }
}

function parseWhole(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const message = messageOf(error);
    const position = /at position (\d+)/.exec(message)?.[1];
    const line = position
      ? text.slice(0, Number(position)).split('\n').length
      : /end of JSON/.test(message)
        ? text.split('\n').length
        : undefined;
    const cause = message.replace(/ (in JSON )?at position.*/s, '').replace(/[\s\p{Cc}]+/gu, ' ');
    throw badInput(
      { file, line },
      `the JSON is not valid (${cause}). Correct it, or write it again with "hdaflow parse"`,
    );
  }
}
