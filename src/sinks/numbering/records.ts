import { KeyBuffer, type Keys } from '../../base/keys/key-buffer.js';
import { bytesOf } from '../../base/keys/words.js';
import { pushId } from '../../cells/ids/id-words.js';

const record = new KeyBuffer();

/** A record for `Numbering`: a cell id as its name, then some words, then perhaps text. Valid until the next call. */
export function recordOf(id: string, numbers: ArrayLike<number>, text?: string): Keys {
  record.end = 1;
  pushId(record, id);
  const length = text === undefined ? 0 : Buffer.byteLength(text);
  const words = record.reserve(numbers.length + 2 + (length >>> 2));
  for (let i = 0; i < numbers.length; i++) words[record.end++] = numbers[i];
  if (text !== undefined) {
    words[record.end++] = length;
    bytesOf(words).write(text, 4 * record.end);
    record.end += (length + 3) >>> 2;
  }
  words[0] = record.end - 1;
  return words;
}

/** The text of a payload that has `skip` words before it. */
export function textOf(payload: Keys, skip: number): string {
  return bytesOf(payload).toString('utf8', 4 * (skip + 1), 4 * (skip + 1) + payload[skip]);
}
