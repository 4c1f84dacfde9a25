import { Halt } from '../../base/stop.js';

const FIRST_PAIRS = 1024;
/** Two words, two slots, and half as much again while the table doubles. */
const BYTES_PER_PAIR = 24;

/** Numbers pairs of 32-bit integers, in the order in which they come. */
export class PairTable {
  size = 0;
  private pairs = new Int32Array(2 * FIRST_PAIRS);
  /** Open addressing. A slot holds a number plus 1. */
  private slots = new Int32Array(2 * FIRST_PAIRS);

  constructor(private readonly bytes: number) {}

  numberOf(left: number, right: number): number {
    const slot = this.slotOf(left, right);
    if (this.slots[slot] > 0) return this.slots[slot] - 1;
    const number = this.size++;
    this.pairs[2 * number] = left;
    this.pairs[2 * number + 1] = right;
    this.slots[slot] = this.size;
    if (2 * this.size === this.pairs.length) this.double();
    return number;
  }

  private slotOf(left: number, right: number): number {
    const { pairs, slots } = this;
    const mixed = Math.imul(Math.imul(left, 0x9e3779b1) + right, 0x85ebca6b);
    for (let slot = (mixed ^ (mixed >>> 15)) & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      const at = 2 * slots[slot] - 2;
      if (at < 0 || (pairs[at] === left && pairs[at + 1] === right)) return slot;
    }
  }

  private double(): void {
    const { pairs: old, size } = this;
    if (2 * size * BYTES_PER_PAIR > this.bytes)
      throw new Halt('memory-limit', 'the markings of a search do not fit into --memory. Raise it');
    [this.pairs, this.slots] = [new Int32Array(4 * size), new Int32Array(4 * size)];
    this.pairs.set(old);
    for (let number = 0; number < size; number++)
      this.slots[this.slotOf(old[2 * number], old[2 * number + 1])] = number + 1;
  }
}
