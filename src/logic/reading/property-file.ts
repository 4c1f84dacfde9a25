import { badInput, type Warn } from '../../base/errors.js';
import { withPauses } from '../../base/pauses.js';
import type { Task } from '../../base/task.js';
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
    : await withPauses(ofLines(await wholeText(text, file), file, before), signal);
  if (properties.length === 0) throw badInput({ file }, 'there is no formula in it. Write one on each line');
  return properties;
}

function* ofLines(text: string, file: string, before: number): Task<Property[]> {
  const properties: Property[] = [];
  for (const [index, content] of text.split(/\r\n?|\n/).entries())
    if (!/^\s*(#|$)/.test(content))
      yield void properties.push(
        propertyOf(content, file, index + 1, String(before + properties.length + 1)),
      );
  for (const property of properties.length > 1 ? properties : []) property.isAmongLines = true;
  return properties;
}
