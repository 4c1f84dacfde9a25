/** Pairs (from, to) of indices of weighted nodes. */
export type Links = readonly number[];

/**
 * Sums along links. The weights that there are have the first indices, and the `size` results those from `firstResult` on.
 * Those between are for partial sums. The links from one index come together, and after all those to it.
 */
export interface Flow {
  links: number[];
  /** By link. The default is 1. */
  factors?: number[];
  firstResult: number;
  size: number;
}

/**
 * For each node of a sweep, the steps that lead to it, and the sum of their numbers of distinct events. Each is a
 * polynomial in the dimension, held in one bigint with `bits` for each coefficient. With no bits, it is just the total.
 */
export interface Weights {
  bits: number;
  steps: bigint[];
  /** Left out where it is not needed. */
  edges?: bigint[];
}

/** A polynomial times x to some power, without the terms above `maxDim`. */
function shifted(weight: bigint, power: number, bits: number, maxDim: number): bigint {
  if (bits === 0 || power === 0) return weight;
  const higher = weight << BigInt(bits * power);
  return maxDim === Infinity ? higher : BigInt.asUintN(bits * (maxDim + 1), higher);
}

/** Adds so many copies of one transition to the steps of each node. */
export function withEvents(
  { bits, steps, edges }: Weights,
  copies: readonly number[],
  maxDim: number,
): Weights {
  return {
    bits,
    steps: steps.map((weight, i) => shifted(weight, copies[i], bits, maxDim)),
    edges: edges?.map((weight, i) =>
      copies[i] > 0 ? shifted(weight + steps[i], copies[i], bits, maxDim) : weight,
    ),
  };
}

/** Lets one transition start along the links. They are sorted so that a node gets all it will before it passes any on. */
export function withCopies(
  before: Weights,
  links: Links,
  size: number,
  { autoconcurrency, maxDim }: { autoconcurrency: boolean; maxDim: number },
): Weights {
  const { bits } = before;
  const padded = (list: bigint[]): bigint[] => list.concat(new Array<bigint>(size - list.length).fill(0n));
  const [steps, edges] = [padded(before.steps), before.edges && padded(before.edges)];
  const raised = (weight: bigint): bigint => shifted(weight, 1, bits, maxDim);
  const pass = (from: bigint[], to: bigint[]): void => {
    for (let i = 0; i < links.length; i += 2) {
      // Backwards, a node passes on only what it had before: at most one copy.
      const link = autoconcurrency ? i : links.length - 2 - i;
      const [weight, target] = [from[links[link]], links[link + 1]];
      if (weight !== 0n) to[target] = to[target] === 0n ? raised(weight) : to[target] + raised(weight);
    }
  };
  // Only the first copy adds a distinct event, and later copies carry that on.
  if (edges && !autoconcurrency) pass(edges, edges);
  if (edges) pass(steps, edges);
  if (edges && autoconcurrency) pass(edges, edges);
  pass(steps, steps);
  return { bits, steps, edges };
}

export function summed(
  { bits, steps, edges }: Weights,
  { links, factors, firstResult, size }: Flow,
): Weights {
  const sum = (weights: bigint[]): bigint[] => {
    const sums = weights.concat(new Array<bigint>(firstResult + size - weights.length).fill(0n));
    for (let i = 0; i < links.length; i += 2) {
      const [from, to, factor] = [links[i], links[i + 1], factors?.[i / 2] ?? 1];
      const weight = factor === 1 ? sums[from] : sums[from] * BigInt(factor);
      sums[to] = sums[to] === 0n ? weight : sums[to] + weight;
      // Partial sums may be large.
      if (links[i + 2] !== from) sums[from] = 0n;
    }
    return sums.slice(firstResult);
  };
  return { bits, steps: sum(steps), edges: edges && sum(edges) };
}

export function coefficientsOf(polynomial: bigint, bits: number): bigint[] {
  return digitsOf(polynomial, bits).map((digits) => BigInt(`0x${digits}`));
}

/** The same polynomials, with wider coefficients if theirs could not hold these totals. */
export function widenedFor(totals: Weights, weights: Weights): Weights {
  const largest = (weights.edges ? [totals.steps, totals.edges!] : [totals.steps]).reduce(
    (most, list) => list.reduce((a, b) => (b > a ? b : a), most),
    0n,
  );
  if (largest >> BigInt(weights.bits) === 0n) return weights;
  // Widening many polynomials costs more than carrying some room.
  const digits = Math.ceil((weights.steps.length > 200 ? 1.6 : 1.25) * largest.toString(16).length) + 4;
  const widened = (polynomial: bigint): bigint =>
    BigInt(
      `0x${digitsOf(polynomial, weights.bits)
        .map((coefficient) => coefficient.padStart(digits, '0'))
        .reverse()
        .join('')}`,
    );
  return { bits: 4 * digits, steps: weights.steps.map(widened), edges: weights.edges?.map(widened) };
}

/** The coefficients in hexadecimal, the constant one first. Going through text takes linear time. */
function digitsOf(polynomial: bigint, bits: number): string[] {
  const text = polynomial.toString(16);
  const digits: string[] = [];
  for (let end = text.length; end > 0; end -= bits / 4)
    digits.push(text.slice(Math.max(0, end - bits / 4), end));
  return digits;
}
