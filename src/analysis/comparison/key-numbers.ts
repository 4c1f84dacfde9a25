import { hashKey } from '../../base/keys/hash.js';
import { sameKey, sizeAt, type Keys } from '../../base/keys/key-buffer.js';
import type { Meter } from './meter.js';

const FIRST_SLOTS = 1024;

/** A map from keys to numbers that grows within a budget. In the arena, each key is followed by its number. */
export class KeyNumbers {
  arena: Keys = new Int32Array(1024);
  /** Where the key that was last asked for lies in `arena`. */
  offset = 0;
  /** Written only so that the compiler keeps the loads that warm the cache. */
  warmed = 0;
  private end = 0;
  private size = 0;
  /** Pairs of a hash and an offset plus one. */
  private slots = new Int32Array(2 * FIRST_SLOTS);

  constructor(private readonly meter: Meter) {
    meter.watch(this);
  }

  get bytes(): number {
    return 4 * this.end + this.slots.byteLength;
  }

  /** Loads the slots of some keys that are about to be asked for, so that their cache misses overlap. */
  warm(hashes: Int32Array, count: number): void {
    const { slots, arena } = this;
    let seen = 0;
    for (let i = 0; i < count; i++) seen |= slots[(hashes[i] << 1) & (slots.length - 1)];
    for (let i = 0; i < count; i++) seen |= arena[slots[((hashes[i] << 1) & (slots.length - 1)) + 1]];
    this.warmed = seen;
  }

  /** The key's number. A new key gets `fresh`. */
  numberOf(keys: Keys, at: number, fresh: number, hash = hashKey(keys, at)): number {
    const { slots } = this;
    const size = sizeAt(keys, at);
    let slot = (hash << 1) & (slots.length - 1);
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & (slots.length - 1)) {
      if (slots[slot] === hash && sameKey(this.arena, (this.offset = slots[slot + 1] - 1), keys, at, size))
        return this.arena[this.offset + size];
    }
    const offset = (this.offset = this.end);
    const arena = (this.arena = this.meter.reaching(this.arena, offset + size + 1));
    for (let i = 0; i < size; i++) arena[offset + i] = keys[at + i];
    arena[offset + size] = fresh;
    this.end += size + 1;
    slots[slot] = hash;
    slots[slot + 1] = offset + 1;
    if (3 * ++this.size > slots.length) this.grow();
    return fresh;
  }

  /** Takes time in proportion to what it held. */
  clear(): void {
    if (this.slots.length > Math.max(2 * FIRST_SLOTS, 16 * this.size))
      this.slots = new Int32Array(2 * FIRST_SLOTS);
    else this.slots.fill(0);
    this.end = this.size = 0;
  }

  private grow(): void {
    const old = this.slots;
    this.meter.check(2 * old.byteLength);
    const slots = (this.slots = new Int32Array(2 * old.length));
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from] << 1) & (slots.length - 1);
      while (slots[slot + 1] !== 0) slot = (slot + 2) & (slots.length - 1);
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
  }
}
