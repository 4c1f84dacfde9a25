import type { Keys } from '../base/key-buffer.js';

/**
 * Texts encoded once, as doubles, so that writing one is a store or two. No eight bytes of UTF-8 form a
 * NaN, the only double that a copy might alter.
 */
export class Pieces {
  readonly words: Float64Array;
  /** By piece: its first word, and its length in bytes. */
  readonly start: Int32Array;
  readonly length: Int32Array;

  constructor(texts: readonly string[]) {
    this.length = Int32Array.from(texts, (text) => Buffer.byteLength(text));
    this.start = new Int32Array(texts.length + 1);
    this.length.forEach((length, piece) => (this.start[piece + 1] = this.start[piece] + 1 + (length >>> 3)));
    this.words = new Float64Array(this.start[texts.length]);
    const bytes = Buffer.from(this.words.buffer);
    texts.forEach((text, piece) => bytes.write(text, 8 * this.start[piece]));
  }
}

export function literal(text: string): Pieces {
  return new Pieces([text]);
}

/** Up to four ASCII characters as one word. */
export function short(text: string): number {
  return Buffer.from(text.padEnd(4, '\0')).readInt32LE();
}

/** A growing buffer that sinks write into. Writes go several bytes at a time, and may run past `end`. */
export class Bytes {
  end = 0;
  private buffer = Buffer.allocUnsafeSlow(1 << 12);
  private view = new DataView(this.buffer.buffer);
  private capacity = this.buffer.length;
  private spare = Buffer.allocUnsafeSlow(1 << 12);

  /** Empties the buffer. What it held stays valid until the next call but one. */
  take(): Buffer {
    const [taken, next] = [this.buffer.subarray(0, this.end), this.spare];
    this.spare = this.buffer;
    this.use(next);
    this.end = 0;
    return taken;
  }

  piece({ words, start, length }: Pieces, piece = 0): void {
    const at = this.end;
    const end = (this.room(length[piece] + 8) + length[piece]) | 0;
    const { view } = this;
    const first = start[piece];
    view.setFloat64(at, words[first], true);
    for (let word = first + 1, next = at + 8; next < end; word++, next += 8)
      view.setFloat64(next, words[word], true);
    this.end = end;
  }

  /** Writes an id, and then a separator of up to four bytes, made by `short`. */
  id(ids: Keys, id: number, separator = 0): void {
    const count = ids[id];
    const at = this.room(4 * count + 4);
    const { view } = this;
    let last = 0;
    for (let word = 0; word < count; word++) view.setInt32(at + 4 * word, (last = ids[id + 1 + word]), true);
    const end = at + 4 * count - (Math.clz32(last) >>> 3);
    view.setInt32(end, separator, true);
    this.end = end + 4 - (Math.clz32(separator) >>> 3);
  }

  natural(value: number): void {
    if (value > 9) return this.text(String(value));
    this.room(1);
    this.view.setUint8(this.end++, 48 + value);
  }

  text(text: string): void {
    this.room(3 * text.length);
    this.end += this.buffer.write(text, this.end);
  }

  /** Makes room for more bytes, and returns where they go. */
  private room(more: number): number {
    if (this.end + more > this.capacity) this.grow(more);
    return this.end;
  }

  private grow(more: number): void {
    const larger = Buffer.allocUnsafeSlow(2 * (this.end + more));
    this.buffer.copy(larger, 0, 0, this.end);
    this.use(larger);
  }

  private use(buffer: Buffer<ArrayBuffer>): void {
    this.buffer = buffer;
    this.view = new DataView(buffer.buffer);
    this.capacity = buffer.length;
  }
}
