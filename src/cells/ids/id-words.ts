import { KeyBuffer, type Keys } from '../../base/keys/key-buffer.js';

/** Ids need no escaping in any format, and no spreadsheet takes one for a formula. */
export const ID_PATTERN = /^\w[\w.:~-]*$/;

/** Appends an id as a key: four ASCII characters a word, padded with zeros. Returns its offset. */
export function pushId(keys: KeyBuffer, id: string): number {
  const length = (id.length + 3) >>> 2;
  const words = keys.reserve(length + 1);
  const at = keys.end;
  words[at] = length;
  for (let i = 0; i < id.length; i++) {
    const word = at + 1 + (i >>> 2);
    words[word] = ((i & 3) === 0 ? 0 : words[word]) | (id.charCodeAt(i) << (8 * (i & 3)));
  }
  keys.end = at + length + 1;
  return at;
}

/** Appends a character to the last id of a buffer, which lies at this offset. */
export function extendId(keys: KeyBuffer, at: number, character: number): void {
  const words = keys.reserve(1);
  const free = Math.clz32(words[keys.end - 1]) >>> 3;
  if (free > 0) words[keys.end - 1] |= character << (32 - 8 * free);
  else {
    words[keys.end++] = character;
    words[at]++;
  }
}

function idLength(keys: Keys, at: number): number {
  return 4 * keys[at] - (Math.clz32(keys[at + keys[at]]) >>> 3);
}

const scratch = Buffer.alloc(1 << 17);

export function readId(keys: Keys, at: number): string {
  for (let i = 0; i < keys[at]; i++) scratch.writeInt32LE(keys[at + 1 + i], 4 * i);
  return scratch.toString('latin1', 0, idLength(keys, at));
}

/** Recognises one id among keys. */
export class IdMatcher {
  private readonly key = new KeyBuffer();

  constructor(id: string) {
    pushId(this.key, id);
  }

  matches(keys: Keys, at: number): boolean {
    const { words, end } = this.key;
    let i = 0;
    while (i < end && keys[at + i] === words[i]) i++;
    return i === end;
  }
}
