/** With so many, the sum of two residues is still exact as a double. */
export const MODULUS_BITS = 52;

/** By Euclid's extended algorithm. Nothing, if the two have a common factor. */
function inverse(value: bigint, modulus: bigint): bigint | undefined {
  let [a, b, timesA, timesB] = [modulus, value % modulus, 0n, 1n];
  while (b > 0n) [a, b, timesA, timesB] = [b, a % b, timesB, timesA - (a / b) * timesB];
  return a === 1n ? (timesA + modulus) % modulus : undefined;
}

function* largeOdds(): Generator<bigint> {
  for (let odd = 2n ** BigInt(MODULUS_BITS) - 1n; ; odd -= 2n) yield odd;
}

/** Enough coprime moduli to tell all numbers of so many bits apart. They are the same on every call. */
export class Moduli {
  readonly all: number[] = [];
  private readonly product: bigint = 1n;
  /** For each modulus, the number whose residue is 1 for it, and 0 for the others. */
  private readonly basis: bigint[];

  constructor(bits: number, candidates = largeOdds()) {
    for (const candidate of candidates) {
      if (this.product >> BigInt(bits) > 0n) break;
      if (inverse(this.product, candidate) === undefined) continue;
      this.all.push(Number(candidate));
      this.product *= candidate;
    }
    this.basis = this.all.map(BigInt).map((modulus) => {
      const others = this.product / modulus;
      return others * inverse(others, modulus)!;
    });
  }

  /** The number that has `residues[i][at]` for modulus i, by the Chinese remainder theorem. */
  numberAt(residues: readonly Float64Array[], at: number): bigint {
    return this.basis.reduce((sum, unit, i) => sum + unit * BigInt(residues[i][at]), 0n) % this.product;
  }
}
