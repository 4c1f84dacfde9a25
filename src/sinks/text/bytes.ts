import type { Keys } from '../../base/keys/key-buffer.js';
import type { Pieces } from './pieces.js';

/** Enough for the text of a batch, unless its cells are huge. The system provides only what is touched. */
const FIRST_BYTES = 1 << 21;
/** Writes go many bytes at a time, and may run this far past the end of their text. */
const SLACK = 32;

const DIGITS = new Int32Array(10_000).map(
  (_, n) =>
    0x30303030 +
    Math.floor(n / 1000) +
    ((Math.floor(n / 100) % 10) << 8) +
    ((Math.floor(n / 10) % 10) << 16) +
    ((n % 10) << 24),
);

/** A growing buffer that sinks write into. */
export class Bytes {
  end = 0;
  private buffer = Buffer.allocUnsafeSlow(FIRST_BYTES + SLACK);
  private view = new DataView(this.buffer.buffer);
  private capacity = FIRST_BYTES;

  /** Empties the buffer. What it held is valid until the next write. */
  take(): Buffer {
    const taken = this.buffer.subarray(0, this.end);
    this.end = 0;
    return taken;
  }

  readonly piece = (pieces: Pieces, piece: number): void => {
    let at = this.end;
    let word = pieces.start[piece];
    const end = at + pieces.length[piece];
    if (end > this.capacity) this.grow(end);
    do {
      this.view.setFloat64(at, pieces.words[word++], true);
      this.view.setFloat64(at + 8, pieces.words[word++], true);
    } while ((at += 16) < end);
    this.end = end;
  };

  /** Writes a word made by `short`. */
  readonly short = (word: number): void => {
    const end = this.end + 4 - (Math.clz32(word) >>> 3);
    if (end > this.capacity) this.grow(end);
    this.view.setInt32(this.end, word, true);
    this.end = end;
  };

  /** Writes once more the text between two offsets. Eight more bytes of text must follow it, or a NaN might form. */
  readonly repeat = (from: number, to: number): void => {
    let at = this.end;
    const end = at + to - from;
    if (end > this.capacity) this.grow(end);
    const { view } = this;
    do {
      view.setFloat64(at, view.getFloat64(from, true), true);
      view.setFloat64(at + 8, view.getFloat64(from + 8, true), true);
      view.setFloat64(at + 16, view.getFloat64(from + 16, true), true);
      view.setFloat64(at + 24, view.getFloat64(from + 24, true), true);
      from += 32;
    } while ((at += 32) < end);
    this.end = end;
  };

  /** Ids of five words, which is what a net's cells have, take no loop. */
  readonly id = (ids: Keys, id: number): void => {
    if (ids[id] !== 5) return this.anyId(ids, id);
    const a = ids[id + 1],
      b = ids[id + 2],
      c = ids[id + 3],
      d = ids[id + 4],
      e = ids[id + 5];
    const at = this.end;
    if (at + 20 > this.capacity) this.grow(at + 20);
    const { view } = this;
    view.setInt32(at, a, true);
    view.setInt32(at + 4, b, true);
    view.setInt32(at + 8, c, true);
    view.setInt32(at + 12, d, true);
    view.setInt32(at + 16, e, true);
    this.end = at + 20 - (Math.clz32(e) >>> 3);
  };

  /** Four digits at a time. */
  readonly natural = (value: number): void => {
    if (value < 10_000)
      return this.short(DIGITS[value] >>> (value < 10 ? 24 : value < 100 ? 16 : value < 1000 ? 8 : 0));
    if (value >= 2 ** 31) return this.text(String(value));
    const high = (value / 10_000) | 0;
    this.natural(high);
    this.short(DIGITS[value - 10_000 * high]);
  };

  copy(bytes: Buffer, from: number, to: number): void {
    if (this.end + to - from > this.capacity) this.grow(this.end + to - from);
    this.end += bytes.copy(this.buffer, this.end, from, to);
  }

  text(text: string): void {
    if (this.end + 3 * text.length > this.capacity) this.grow(this.end + Buffer.byteLength(text));
    this.end += this.buffer.write(text, this.end);
  }

  private anyId(ids: Keys, id: number): void {
    for (let word = 1; word <= ids[id]; word++) this.short(ids[id + word]);
  }

  private grow(bytes: number): void {
    if (bytes <= this.capacity) return;
    const larger = Buffer.allocUnsafeSlow(2 * bytes + SLACK);
    this.buffer.copy(larger, 0, 0, this.end);
    this.buffer = larger;
    this.view = new DataView(larger.buffer);
    this.capacity = 2 * bytes;
  }
}
