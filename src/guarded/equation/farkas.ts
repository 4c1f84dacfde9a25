import type { Multiset } from '../../net/multiset.js';

/** A weighted sum of variables, none of them negative, is at least `least`. All its numbers are integers. */
export interface Row {
  readonly factors: Multiset;
  least: number;
}

/** Farkas' lemma: if the rows add up to one with no positive factor and a positive bound, nothing satisfies them all. */
export function isContradiction(rows: readonly Row[], multipliers: ReadonlyMap<number, bigint>): boolean {
  const factors = new Map<number, bigint>();
  let least = 0n;
  for (const [index, multiplier] of multipliers) {
    if (multiplier < 0n || !Number.isSafeInteger(rows[index].least)) return false;
    least += multiplier * BigInt(rows[index].least);
    for (const [variable, factor] of rows[index].factors)
      factors.set(variable, (factors.get(variable) ?? 0n) + multiplier * BigInt(factor));
  }
  return least > 0n && [...factors.values()].every((factor) => factor <= 0n);
}
