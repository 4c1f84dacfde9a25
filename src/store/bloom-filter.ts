/**
 * A Bloom filter whose four bits for a key lie in two adjacent words, so a test is one cache miss.
 * It takes two independent hashes of the key: one picks the words, and the other the bits.
 */
export class BloomFilter {
  /** Written only so that the compiler keeps the loads that warm the cache. */
  warmed = 0;
  private readonly words: Int32Array;
  private readonly scale: number;

  constructor(bytes: number) {
    const blocks = Math.min(2 ** 29, Math.ceil(bytes / 8));
    this.words = new Int32Array(2 * blocks);
    this.scale = blocks / 2 ** 32;
  }

  add(hash: number, bits: number): void {
    const block = this.blockOf(hash);
    this.words[block] |= twoBits(bits);
    this.words[block + 1] |= twoBits(bits >>> 10);
  }

  mayHold(hash: number, bits: number): boolean {
    const block = this.blockOf(hash);
    return ((twoBits(bits) & ~this.words[block]) | (twoBits(bits >>> 10) & ~this.words[block + 1])) === 0;
  }

  /** Loads the words for a batch of hashes at once, so that their cache misses overlap. */
  warm(hashes: Int32Array, count: number): void {
    let seen = 0;
    for (let i = 0; i < count; i++) seen |= this.words[this.blockOf(hashes[i])];
    this.warmed = seen;
  }

  private blockOf(hash: number): number {
    return ((hash >>> 0) * this.scale) << 1;
  }
}

/** A shift looks only at the low five bits of its count. */
function twoBits(hash: number): number {
  return (1 << hash) | (1 << (hash >>> 5));
}
