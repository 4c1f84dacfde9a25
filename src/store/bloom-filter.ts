import { diskHash, hashKey } from '../base/hash.js';
import type { Keys } from '../base/key-buffer.js';

/** A Bloom filter whose four bits for a key lie in two adjacent words, so a test is one cache miss. */
export class BloomFilter {
  private readonly words: Int32Array;
  private readonly scale: number;

  constructor(bytes: number) {
    const blocks = Math.min(2 ** 29, Math.ceil(bytes / 8));
    this.words = new Int32Array(2 * blocks);
    this.scale = blocks / 2 ** 32;
  }

  add(keys: Keys, at: number): void {
    const block = this.blockOf(keys, at);
    const hash = diskHash(keys, at);
    this.words[block] |= twoBits(hash);
    this.words[block + 1] |= twoBits(hash >>> 10);
  }

  mayHold(keys: Keys, at: number): boolean {
    const block = this.blockOf(keys, at);
    const hash = diskHash(keys, at);
    return ((twoBits(hash) & ~this.words[block]) | (twoBits(hash >>> 10) & ~this.words[block + 1])) === 0;
  }

  private blockOf(keys: Keys, at: number): number {
    return ((hashKey(keys, at) >>> 0) * this.scale) << 1;
  }
}

/** A shift looks only at the low five bits of its count. */
function twoBits(hash: number): number {
  return (1 << hash) | (1 << (hash >>> 5));
}
