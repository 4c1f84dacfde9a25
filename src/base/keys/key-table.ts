import { badUsage, type HdaflowError } from '../errors.js';
import { hashBatch, hashKey } from './hash.js';
import { type Keys, sameKey, sizeAt } from './key-buffer.js';
import { reaching } from './words.js';

/** Enough keys for the processor to overlap their cache misses, few enough to stay in its cache. */
export const BATCH = 256;
const FIRST_SLOTS = 1024;
/** Probes stay in one cache line and rarely reach the arena, so a full table is cheaper than a large one. */
const LOAD = 0.75;

export function tooLittleMemory(): HdaflowError {
  return badUsage('the states of this net are too large for so little memory. Raise --memory');
}

/** Decides about the keys that a table does not hold yet. */
export interface Gate {
  /** Announces the hashes of the next keys. */
  expect(hashes: Int32Array, count: number): void;
  admits(keys: Keys, at: number, hash: number): boolean;
}

/**
 * A set of keys in memory, in order of arrival: an arena of keys and an open-addressing index.
 * Both start small and then jump to full size, of which the system provides only what is touched.
 * A slot holds the key's offset plus one in its low bits, and bits of the hash in the rest.
 */
export class KeyTable {
  arena: Int32Array;
  /** The most words that the arena can take. */
  readonly capacity: number;
  /** Words of the arena in use. */
  end = 0;
  size = 0;
  /** Written only so that the compiler keeps the loads that warm the cache. */
  warmed = 0;
  private slots: Int32Array = new Int32Array(FIRST_SLOTS);
  private readonly mostSlots: number;
  private readonly hashes = new Int32Array(BATCH);
  /** The index may be rebuilt while `hashes` is in use. */
  private readonly rehashes = new Int32Array(BATCH);
  private slotCount = FIRST_SLOTS;
  private shift = 0;
  private offsetBits = 0;

  /** `keyWords` is the expected size of a key; it only decides how the bytes are divided. */
  constructor(bytes: number, keyWords: number) {
    const words = Math.max(bytes / 4, 8 * FIRST_SLOTS);
    const keys = words / (keyWords + 3);
    this.mostSlots = 2 ** Math.min(30, Math.max(10, Math.round(Math.log2(1.7 * keys))));
    this.capacity = Math.floor(Math.min(words - this.mostSlots, 2 ** 30 - 1));
    this.arena = new Int32Array(0);
    this.reindex(0);
  }

  /** How many words to add at a time: a small part of what fits, even if every word were a key. */
  get chunkWords(): number {
    return Math.min(1 << 17, this.capacity >>> 3, this.mostSlots >>> 4);
  }

  /** Whether `count` more keys, of `words` words in all, fit. */
  hasRoom(words: number, count: number): boolean {
    return this.end + words <= this.capacity && this.size + count <= LOAD * this.mostSlots;
  }

  /** The offset of the key in the arena, or -1. */
  find(keys: Keys, at: number): number {
    const slot = this.slots[this.probe(keys, at, hashKey(keys, at))];
    return (slot & ((1 << this.offsetBits) - 1)) - 1;
  }

  /** Adds one key unless it is there, and returns its offset. The caller has checked `hasRoom`. */
  add(keys: Keys, at: number): number {
    this.prepare(sizeAt(keys, at), 1);
    const hash = hashKey(keys, at);
    const index = this.probe(keys, at, hash);
    if (this.slots[index] === 0) this.append(keys, at, hash, index);
    return (this.slots[index] & ((1 << this.offsetBits) - 1)) - 1;
  }

  /** Adds the keys between two offsets. The caller has checked `hasRoom`. */
  addAll(keys: Keys, from: number, to: number, gate?: Gate): void {
    const { hashes } = this;
    for (let at = from; at < to;) {
      let count = 0;
      let next = at;
      for (; next < to && count < BATCH; next += sizeAt(keys, next)) hashes[count++] = hashKey(keys, next);
      this.prepare(next - at, count);
      this.warm(hashes, count);
      this.warmArena(count);
      gate?.expect(hashes, count);
      this.addBatch(keys, at, count, gate);
      at = next;
    }
  }

  /** Forgets the keys before an offset; the others move to the front. */
  dropBefore(offset: number): void {
    this.arena.copyWithin(0, offset, this.end);
    this.end -= offset;
    this.reindex(this.end);
  }

  clear(): void {
    this.slotCount = FIRST_SLOTS;
    this.dropBefore(this.end);
  }

  /** The engine's hottest loop. It repeats `probe`, so that no field is loaded again for each key. */
  private addBatch(keys: Keys, from: number, count: number, gate: Gate | undefined): void {
    const { slots, arena, hashes, shift, offsetBits } = this;
    const last = this.slotCount - 1;
    for (let key = 0, at = from; key < count; key++) {
      const hash = hashes[key];
      const size = sizeAt(keys, at);
      for (let index = hash >>> shift; ; index = (index + 1) & last) {
        const slot = slots[index];
        if (slot === 0) {
          if (gate === undefined || gate.admits(keys, at, hash)) this.append(keys, at, hash, index);
          break;
        }
        const offset = slot ^ (hash << offsetBits);
        if (offset >>> offsetBits === 0 && sameKey(arena, offset - 1, keys, at, size)) break;
      }
      at += size;
    }
  }

  /** JavaScript has no prefetch, but independent loads in a tight loop do the same. */
  private warm(hashes: Int32Array, count: number): void {
    const { slots, shift } = this;
    let seen = 0;
    for (let i = 0; i < count; i++) seen |= slots[hashes[i] >>> shift];
    this.warmed = seen;
  }

  /** The same for the keys that those slots point to, where the hash agrees. */
  private warmArena(count: number): void {
    const { slots, arena, hashes, shift, offsetBits } = this;
    let seen = 0;
    for (let i = 0; i < count; i++) {
      const offset = slots[hashes[i] >>> shift] ^ (hashes[i] << offsetBits);
      // All ones for a taken slot whose high bits agree. A branch would be mispredicted, and hold up the loads.
      const agrees = (((offset >>> offsetBits) - 1) & -offset) >> 31;
      seen |= arena[(offset - 1) & agrees];
    }
    this.warmed = seen;
  }

  /** The slot that holds the key, or else the empty one where it belongs. */
  private probe(keys: Keys, at: number, hash: number): number {
    const { slots, arena, offsetBits } = this;
    const last = this.slotCount - 1;
    const tag = hash << offsetBits;
    for (let index = hash >>> this.shift; ; index = (index + 1) & last) {
      const slot = slots[index];
      if (slot === 0) return index;
      const offset = slot ^ tag;
      if (offset >>> offsetBits === 0 && sameKey(arena, offset - 1, keys, at)) return index;
    }
  }

  private append(keys: Keys, at: number, hash: number, index: number): void {
    const { arena, end } = this;
    const size = sizeAt(keys, at);
    for (let i = 0; i < size; i++) arena[end + i] = keys[at + i];
    this.slots[index] = (hash << this.offsetBits) | (end + 1);
    this.end = end + size;
    this.size++;
  }

  private prepare(words: number, count: number): void {
    this.arena = reaching(this.arena, this.end + words, this.capacity);
    const crowded = this.size + count > LOAD * this.slotCount && this.slotCount < this.mostSlots;
    if (crowded) {
      // Small tables grow fourfold: rebuilding costs more than the memory it would save.
      const factor = this.slotCount < 2 ** 22 ? 4 : 2;
      this.slotCount = Math.min(factor * this.slotCount, this.mostSlots);
      this.slots = reaching(this.slots, this.slotCount, this.mostSlots);
    }
    if (crowded || (this.end + words) >>> this.offsetBits !== 0) this.reindex(this.end + words);
  }

  /** Rebuilds the index from the arena, with offsets wide enough to last until it grows again. */
  private reindex(words: number): void {
    const { slots, arena, rehashes: hashes, slotCount, end } = this;
    const perKey = this.size > 0 ? Math.max(end / this.size, 2) : 8;
    const expected = Math.min(this.capacity, Math.max(2 * words, 0.8 * slotCount * perKey));
    const offsetBits = (this.offsetBits = 32 - Math.clz32(expected));
    const shift = (this.shift = Math.clz32(slotCount) + 1);
    slots.fill(0, 0, slotCount);
    this.size = 0;
    for (let at = 0; at < end;) {
      const count = hashBatch(arena, at, end, hashes);
      this.warm(hashes, count);
      for (let i = 0; i < count; i++, at += sizeAt(arena, at)) {
        let index = hashes[i] >>> shift;
        while (slots[index] !== 0) index = (index + 1) & (slotCount - 1);
        slots[index] = (hashes[i] << offsetBits) | (at + 1);
      }
      this.size += count;
    }
  }
}
