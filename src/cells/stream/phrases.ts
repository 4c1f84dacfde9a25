import { pinned } from '../../base/keys/words.js';

export const NO_MATCH = -1;
/** A window has this many bytes more than its text, so that a comparison may run past the end. */
export const WINDOW_SLACK = 32;
const QUOTE = 34;
const BACKSLASH = 92;

/** Texts to recognise among bytes, eight at a time. No eight bytes of UTF-8 form a NaN, or a zero. */
export class Phrases {
  readonly length: Int32Array;
  /** By phrase: its whole words, and then its last eight bytes. A shorter one is padded, and compared by bytes. */
  private readonly words: Float64Array;
  private readonly start: Int32Array;
  private readonly bytes: Uint8Array;

  constructor(texts: readonly string[]) {
    const encoded = texts.map((text) => Buffer.from(text));
    this.length = Int32Array.from(encoded, ({ length }) => length);
    this.start = new Int32Array(texts.length + 1);
    encoded.forEach(({ length }, i) => (this.start[i + 1] = this.start[i] + ((length + 7) >>> 3)));
    this.words = pinned(Float64Array, this.start[texts.length]);
    this.bytes = new Uint8Array(this.words.buffer);
    encoded.forEach((text, i) => {
      this.bytes.set(text, 8 * this.start[i]);
      if (text.length > 8) this.bytes.set(text.subarray(-8), 8 * (this.start[i + 1] - 1));
    });
  }

  /** Whether a phrase stands at an offset. The text must end in a line break, which no phrase has inside. */
  isAt(phrase: number, view: DataView, at: number): boolean {
    const { words } = this;
    const length = this.length[phrase];
    let word = this.start[phrase];
    if (length < 8) {
      for (let i = 0; i < length; i++) if (view.getUint8(at + i) !== this.bytes[8 * word + i]) return false;
      return true;
    }
    const last = at + length - 8;
    for (let next = at; next < last; next += 8)
      if (view.getFloat64(next, true) !== words[word++]) return false;
    return view.getFloat64(last, true) === words[word];
  }
}

/** Hashes the JSON string that begins at an offset. */
function hashString(view: DataView, from: number): number {
  let hash = 0;
  for (
    let at = from + 1, byte;
    (byte = view.getUint8(at)) !== QUOTE && byte >= 32;
    at += byte === BACKSLASH ? 2 : 1
  )
    hash = Math.imul(hash ^ byte, 0x01000193);
  return hash ^ (hash >>> 15);
}

/** Labels as JSON strings, each with the same text after it. One line is much like the last, so it first tries what followed then. */
export class LabelFinder {
  readonly phrases: Phrases;
  /** By the label before, plus one: the last two that followed it. */
  private readonly guesses: Int32Array;
  private readonly slots: Int32Array;

  constructor(labels: readonly string[], after: string) {
    const texts = labels.map((label) => JSON.stringify(label) + after);
    this.phrases = new Phrases(texts);
    this.guesses = new Int32Array(2 * labels.length + 2);
    this.slots = new Int32Array(2 ** (33 - Math.clz32(labels.length))).fill(NO_MATCH);
    texts.forEach((text, label) => {
      const { buffer, byteOffset, length } = Buffer.from(text);
      let slot = hashString(new DataView(buffer, byteOffset, length), 0) & (this.slots.length - 1);
      while (this.slots[slot] !== NO_MATCH) slot = (slot + 1) & (this.slots.length - 1);
      this.slots[slot] = label;
    });
  }

  find(view: DataView, at: number, before: number): number {
    const { phrases, guesses, slots } = this;
    const guess = guesses[2 * before + 2];
    if (guesses.length === 2) return NO_MATCH;
    if (phrases.isAt(guess, view, at)) return guess;
    let found = guesses[2 * before + 3];
    if (!phrases.isAt(found, view, at)) {
      let slot = hashString(view, at) & (slots.length - 1);
      while ((found = slots[slot]) !== NO_MATCH && !phrases.isAt(found, view, at))
        slot = (slot + 1) & (slots.length - 1);
      if (found === NO_MATCH) return found;
    }
    guesses[2 * before + 3] = guess;
    return (guesses[2 * before + 2] = found);
  }
}
