import { type Keys, sizeAt } from './key-buffer.js';

/** Hashes the key at `keys[at]` for the tables in memory, and to pick its shard. */
export function hashKey(keys: Keys, at: number): number {
  let hash = 0x2545f491;
  for (let i = at + sizeAt(keys, at) - 1; i > at; i--) {
    hash = Math.imul(hash ^ keys[i], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  hash = Math.imul(hash, 0x85ebca6b);
  return hash ^ (hash >>> 16);
}

/** Fills `hashes` from the keys between two offsets, as far as it reaches, and returns how many it took. */
export function hashBatch(keys: Keys, from: number, to: number, hashes: Int32Array): number {
  let count = 0;
  for (let at = from; at < to && count < hashes.length; at += sizeAt(keys, at))
    hashes[count++] = hashKey(keys, at);
  return count;
}

/** A hash independent of `hashKey`. It places keys on disk, so it is part of the store format. */
export function diskHash(keys: Keys, at: number): number {
  let hash = 0x1b873593;
  for (let i = at + sizeAt(keys, at) - 1; i > at; i--) {
    hash = Math.imul(hash ^ keys[i], 0xcc9e2d51);
    hash ^= hash >>> 17;
  }
  hash = Math.imul(hash, 0xc2b2ae35);
  return hash ^ (hash >>> 15);
}
