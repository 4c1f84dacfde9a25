import { badInput, type Warn } from '../../base/errors.js';
import { peek, readBytes, type Source } from '../../formats/source/bytes.js';
import { decodeText } from '../../formats/source/decode.js';
import { wholeText } from '../../formats/source/whole-text.js';
import { readContestXml } from './contest-xml.js';
import { propertyOf, type Property } from './property.js';

/** Reads a file of formulas, one a line or in the contest's XML. One with no id is numbered, after the `before` of earlier files. */
export async function readProperties(
  source: Source,
  before: number,
  warn: Warn,
  signal?: AbortSignal,
): Promise<Property[]> {
  const file = typeof source === 'string' ? source : 'the properties';
  const [, bytes] = await readBytes(source, file, signal);
  const [head, text] = await peek(
    decodeText(bytes, file, warn),
    (parts) => parts.join(''),
    (part) => /\S/.test(part),
  );
  const properties = /^\s*</.test(head)
    ? await readContestXml(text, file)
    : ofLines(await wholeText(text, file), file, before);
  if (properties.length === 0) throw badInput({ file }, 'there is no formula in it. Write one on each line');
  return properties;
}

function ofLines(text: string, file: string, before: number): Property[] {
  return text
    .split(/\r\n?|\n/)
    .map((content, index) => ({ content, line: index + 1 }))
    .filter(({ content }) => !/^\s*(#|$)/.test(content))
    .map(({ content, line }, index) => propertyOf(content, file, line, String(before + index + 1)));
}
