import { dropped } from '../../../base/garbage.js';

const ENTRY = 3;
const FIRST_ENTRIES = 1 << 10;
export const MISS = -1;

/** Results by a node and one more number. A new entry replaces whichever had its slot. */
export class OperationCache {
  private words = new Int32Array(ENTRY * FIRST_ENTRIES);
  private shift = Math.clz32(FIRST_ENTRIES) + 1;
  private untilGrowth = FIRST_ENTRIES / 2;
  /** It grows with use, up to this size. */
  mostBytes = 0;

  get bytes(): number {
    return this.words.byteLength;
  }

  get(node: number, other: number): number {
    const { words } = this;
    const at = this.slotOf(node, other);
    return words[at] === node && words[at + 1] === other ? words[at + 2] : MISS;
  }

  set(node: number, other: number, result: number): void {
    if (--this.untilGrowth === 0) this.grow();
    const { words } = this;
    const at = this.slotOf(node, other);
    words[at] = node;
    words[at + 1] = other;
    words[at + 2] = result;
  }

  clear(): void {
    this.words.fill(0);
  }

  /** Empties it, and gives its memory back. */
  release(): void {
    const { bytes } = this;
    Object.assign(this, new OperationCache());
    dropped(bytes);
  }

  forEach(visit: (node: number, other: number, result: number) => void): void {
    const { words } = this;
    for (let at = 0; at < words.length; at += ENTRY)
      if (words[at] !== 0) visit(words[at], words[at + 1], words[at + 2]);
  }

  /** The entries in use, three words each, in parts of at most this many words. */
  *entries(most: number): Generator<Int32Array> {
    const { words } = this;
    const part = new Int32Array(most - (most % ENTRY));
    let end = 0;
    for (let at = 0; at < words.length; at += ENTRY) {
      for (let i = 0; i < ENTRY && words[at] !== 0; i++) part[end++] = words[at + i];
      if (end < part.length) continue;
      yield part;
      end = 0;
    }
    yield part.subarray(0, end);
  }

  /** Follows nodes that have moved. `moved` gives MISS for one that is gone. */
  renumber(moved: (node: number) => number): void {
    const { words } = this;
    // An entry may land in a slot that is still to come, so the sign marks it as done.
    for (let at = 0; at < words.length; at += ENTRY) {
      if (words[at] <= 0) continue;
      const [node, other, result] = [moved(words[at]), words[at + 1], moved(words[at + 2])];
      words[at] = 0;
      if (node === MISS || result === MISS) continue;
      const slot = this.slotOf(node, other);
      [words[slot], words[slot + 1], words[slot + 2]] = [-node, other, result];
    }
    for (let at = 0; at < words.length; at += ENTRY) words[at] = Math.abs(words[at]);
  }

  private slotOf(node: number, other: number): number {
    return (
      ENTRY * (Math.imul(Math.imul(node, 0x2c1b3c6d) ^ other ^ (other << 15), 0x9e3779b1) >>> this.shift)
    );
  }

  private grow(): void {
    const old = this.words;
    this.untilGrowth = old.length / ENTRY;
    if (2 * old.byteLength > this.mostBytes) return;
    this.words = new Int32Array(2 * old.length);
    this.shift--;
    const { words } = this;
    for (let from = 0; from < old.length; from += ENTRY) {
      if (old[from] === 0) continue;
      const at = this.slotOf(old[from], old[from + 1]);
      for (let i = 0; i < ENTRY; i++) words[at + i] = old[from + i];
    }
    dropped(old.byteLength);
  }
}
