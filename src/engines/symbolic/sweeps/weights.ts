/** Pairs (from, to) of indices of weighted nodes. */
export type Links = readonly number[];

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
  const shift = BigInt(bits);
  const kept = bits * (maxDim + 1);
  const raised = (weight: bigint): bigint =>
    bits === 0 ? weight : kept === Infinity ? weight << shift : BigInt.asUintN(kept, weight << shift);
  const pass = (from: bigint[], to: bigint[]): void => {
    for (let i = 0; i < links.length; i += 2) {
      // Backwards, a node passes on only what it had before: at most one copy.
      const link = autoconcurrency ? i : links.length - 2 - i;
      to[links[link + 1]] += raised(from[links[link]]);
    }
  };
  // Only the first copy adds a distinct event, and later copies carry that on.
  if (edges && !autoconcurrency) pass(edges, edges);
  if (edges) pass(steps, edges);
  if (edges && autoconcurrency) pass(edges, edges);
  pass(steps, steps);
  return { bits, steps, edges };
}

/** The weights of `size` new nodes, each the sum of those that link to it. */
export function gathered({ bits, steps, edges }: Weights, links: Links, size: number): Weights {
  const gather = (from: bigint[]): bigint[] => {
    const sums = new Array<bigint>(size).fill(0n);
    for (let i = 0; i < links.length; i += 2)
      sums[links[i + 1]] = sums[links[i + 1]] === 0n ? from[links[i]] : sums[links[i + 1]] + from[links[i]];
    return sums;
  };
  return { bits, steps: gather(steps), edges: edges && gather(edges) };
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
  const digits = Math.ceil(1.25 * largest.toString(16).length) + 4;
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
