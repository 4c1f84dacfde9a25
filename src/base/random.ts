import { createHash } from 'node:crypto';

/** A seeded source of numbers in [0, 1), so that heuristics choose the same way in every run. */
export function seededRandom(seed: number): () => number {
  let state = seed | 0;
  return (): number => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** The `index`-th of a seeded series of numbers below `bound`, all equally likely however large that is. */
export function drawBelow(bound: bigint, seed: number, index: number): bigint {
  const bits = (bound - 1n).toString(2).length;
  for (let attempt = 0; ; attempt++) {
    const digest = createHash('shake256', { outputLength: Math.ceil(bits / 8) }).update(
      `${seed} ${index} ${attempt}`,
    );
    const drawn = BigInt.asUintN(bits, BigInt(`0x${digest.digest('hex')}`));
    if (drawn < bound) return drawn;
  }
}
