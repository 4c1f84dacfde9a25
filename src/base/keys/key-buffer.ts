/**
 * Keys laid end to end, each as its length followed by that many words.
 * States travel through the whole engine in this form, so that none needs an object of its own.
 */
export type Keys = Int32Array;

/**
 * The top byte of a key's first word is a tag, which travels with the key but is no part of its identity.
 * Of equal keys, a set keeps the first with its tag.
 */
export const TAG_SHIFT = 24;

/** The words that the key at `keys[at]` takes, its first included. */
export function sizeAt(keys: Keys, at: number): number {
  return (keys[at] & 0xffffff) + 1;
}

/** Whether the key at `keys[at]` is the one at `others[offset]`. A hot loop passes the `size` of the former. */
export function sameKey(
  others: Keys,
  offset: number,
  keys: Keys,
  at: number,
  size: number = sizeAt(keys, at),
): boolean {
  if (sizeAt(others, offset) !== size) return false;
  let difference = 0;
  for (let i = 1; i < size; i++) difference |= others[offset + i] ^ keys[at + i];
  return difference === 0;
}

/** A growing list of keys. Hot loops call `reserve`, write into `words` and move `end`. */
export class KeyBuffer {
  words: Int32Array;
  end = 0;

  /** A shared buffer can be read by other threads without a copy. */
  constructor(
    words = 1024,
    private readonly shared = false,
  ) {
    this.words = this.allocate(words);
  }

  /** Makes room for `count` more words, and returns the array to write them to. */
  reserve(count: number): Int32Array {
    if (this.end + count > this.words.length) {
      const larger = this.allocate(Math.max(this.end + count, 2 * this.words.length));
      larger.set(this.view());
      this.words = larger;
    }
    return this.words;
  }

  /** Appends the key that starts at `keys[at]`. */
  copy(keys: Keys, at: number): void {
    const size = sizeAt(keys, at);
    const words = this.reserve(size);
    const end = this.end;
    for (let i = 0; i < size; i++) words[end + i] = keys[at + i];
    this.end = end + size;
  }

  /** Appends a key with these words. */
  push(key: ArrayLike<number>): void {
    const words = this.reserve(key.length + 1);
    words[this.end] = key.length;
    words.set(key, this.end + 1);
    this.end += key.length + 1;
  }

  view(): Keys {
    return this.words.subarray(0, this.end);
  }

  private allocate(length: number): Int32Array {
    return this.shared ? new Int32Array(new SharedArrayBuffer(4 * length)) : new Int32Array(length);
  }
}

/** The first key boundary at least `words` past `from`, or `to` if that comes first. */
export function boundaryAfter(keys: Keys, from: number, to: number, words: number): number {
  if (to - from <= words) return to;
  let at = from;
  while (at < from + words) at += sizeAt(keys, at);
  return at;
}

export function countKeys(keys: Keys, from: number, to: number): number {
  let count = 0;
  for (let at = from; at < to; at += sizeAt(keys, at)) count++;
  return count;
}
