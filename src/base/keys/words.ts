const WORD = 2 ** 32;
const SMALL_WORDS = 1 << 15;

/** Writes a natural number as one word, or as two if it needs more than 31 bits. Returns the next offset. */
export function writeNatural(words: Int32Array, at: number, value: number): number {
  if (value < WORD / 2) {
    words[at] = value;
    return at + 1;
  }
  words[at] = ~Math.floor(value / WORD);
  words[at + 1] = value % WORD;
  return at + 2;
}

export function readNatural(words: Int32Array, at: number): number {
  return words[at] >= 0 ? words[at] : ~words[at] * WORD + (words[at + 1] >>> 0);
}

export function skipNatural(words: Int32Array, at: number): number {
  return words[at] >= 0 ? at + 1 : at + 2;
}

/** The array itself if it is long enough, else a longer copy. */
export function atLeast<T extends Int32Array | Float64Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const longer = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  longer.set(array);
  return longer;
}

/**
 * Like `atLeast`, for an array that may become huge. Past a small size it is allocated in full, and so never
 * held twice. Doing that from the start would cost every tiny run several garbage collections.
 */
export function reaching(array: Int32Array, length: number, full: number): Int32Array {
  if (length <= array.length) return array;
  return atLeast(array, length <= SMALL_WORDS ? Math.min(Math.max(length, 1024), full) : full);
}

/** Sorts the first few entries in place. On short, nearly sorted lists this beats the built-in sort. */
export function sortPrefix(values: Int32Array, count: number): void {
  if (count > 64) return void values.subarray(0, count).sort();
  for (let i = 1; i < count; i++) {
    const value = values[i];
    let at = i;
    for (; at > 0 && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}

export function bytesOf(words: Int32Array): Buffer {
  return Buffer.from(words.buffer, words.byteOffset, words.byteLength);
}

/** The bytes as words; they are copied only if they are not aligned. */
export function wordsOf(bytes: Uint8Array): Int32Array {
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  return new Int32Array(aligned.buffer, aligned.byteOffset, aligned.length >>> 2);
}

/** A typed array outside V8's heap, where it puts no small one by itself. Only such an array has a constant address. */
export function pinned<T>(
  type: { new (buffer: ArrayBuffer): T; BYTES_PER_ELEMENT: number },
  length: number,
): T {
  return new type(new ArrayBuffer(length * type.BYTES_PER_ELEMENT));
}
