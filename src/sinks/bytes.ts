import type { Keys } from '../base/key-buffer.js';
import { idLength } from '../cells/id-words.js';

/** Texts encoded once, as whole words, so that writing one is a few stores. */
export class Pieces {
  readonly words: Int32Array;
  /** By piece: its first word, and its length in bytes. */
  readonly start: Int32Array;
  readonly length: Int32Array;

  constructor(texts: readonly string[]) {
    this.length = Int32Array.from(texts, (text) => Buffer.byteLength(text));
    this.start = new Int32Array(texts.length + 1);
    this.length.forEach(
      (length, piece) => (this.start[piece + 1] = this.start[piece] + ((length + 3) >>> 2)),
    );
    this.words = new Int32Array(this.start[texts.length]);
    const bytes = Buffer.from(this.words.buffer);
    texts.forEach((text, piece) => bytes.write(text, 4 * this.start[piece]));
  }
}

export function literal(text: string): Pieces {
  return new Pieces([text]);
}

/** A growing buffer that sinks write into. Writes go four bytes at a time, and may run past `end`. */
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
    const first = start[piece];
    const last = start[piece + 1];
    const end = this.end;
    if (end + 4 * (last - first) > this.capacity) this.grow(4 * (last - first));
    const { view } = this;
    for (let word = first, at = end; word < last; word++, at += 4) view.setInt32(at, words[word], true);
    this.end = end + length[piece];
  }

  id(ids: Keys, id: number): void {
    const count = ids[id];
    const end = this.end;
    if (end + 4 * count > this.capacity) this.grow(4 * count);
    const { view } = this;
    for (let word = 0; word < count; word++) view.setInt32(end + 4 * word, ids[id + 1 + word], true);
    this.end = end + idLength(ids, id);
  }

  natural(value: number): void {
    if (value > 9) return this.text(String(value));
    if (this.end === this.capacity) this.grow(1);
    this.view.setUint8(this.end++, 48 + value);
  }

  text(text: string): void {
    if (this.end + 3 * text.length > this.capacity) this.grow(3 * text.length);
    this.end += this.buffer.write(text, this.end);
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
