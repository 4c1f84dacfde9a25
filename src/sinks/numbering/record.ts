import type { Keys } from '../../base/keys/key-buffer.js';
import { atLeast, bytesOf } from '../../base/keys/words.js';

/** One record for a spool at a time: perhaps a cell id as its name, and then words and text. */
export class SpoolRecord {
  private words = new Int32Array(1024);
  private end = 1;

  /** `room` is the most words that `word` will add. */
  begin(room: number): this {
    if (room >= this.words.length) this.words = new Int32Array(2 * room);
    this.end = 1;
    return this;
  }

  named(ids: Keys, at: number, room: number): this {
    return this.begin(ids[at] + 1 + room).copy(ids, at, at + ids[at] + 1);
  }

  word(word: number): this {
    this.words[this.end++] = word;
    return this;
  }

  copy(from: Int32Array, start: number, end: number): this {
    const { words } = this;
    let next = this.end;
    for (let at = start; at < end; at++) words[next++] = from[at];
    this.end = next;
    return this;
  }

  /** It leaves room for one more word. */
  text(text: string): this {
    const length = Buffer.byteLength(text);
    this.words = atLeast(this.words, this.end + 3 + (length >>> 2));
    bytesOf(this.words).write(text, 4 * (this.end + 1));
    this.words[this.end] = length;
    this.end += 1 + ((length + 3) >>> 2);
    return this;
  }

  /** Valid until the next record begins. */
  done(): Keys {
    this.words[0] = this.end - 1;
    return this.words;
  }
}

export function textAt(page: Keys, at: number): string {
  return bytesOf(page).toString('utf8', 4 * (at + 1), 4 * (at + 1) + page[at]);
}
