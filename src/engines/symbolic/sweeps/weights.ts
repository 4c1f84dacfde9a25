import { lastLinksOf, type Flow } from './flows.js';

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

function along(weights: readonly bigint[], flow: Flow, bits: number, maxDim: number): bigint[] {
  const { links, factors, copies, firstResult, size } = flow;
  const sums = weights.concat(new Array<bigint>(Math.max(0, firstResult + size - weights.length)).fill(0n));
  // Partial sums may be large, so each is let go after its last link.
  const lastLinks = bits > 0 ? lastLinksOf(flow) : new Int32Array(0);
  for (let i = 0; i < links.length; i += 2) {
    const [from, to, factor] = [links[i], links[i + 1], factors?.[i >> 1] ?? 1];
    if (sums[from] === 0n) continue;
    const multiple = factor === 1 ? sums[from] : sums[from] * BigInt(factor);
    const weight = shifted(multiple, copies?.[i >> 1] ?? 0, bits, maxDim);
    sums[to] = sums[to] === 0n ? weight : sums[to] + weight;
    if (from < lastLinks.length && lastLinks[from] === i) sums[from] = 0n;
  }
  return sums.slice(firstResult, firstResult + size);
}

/** A step that gains copies gains one distinct event. Unless the flow is in place, link i must then begin at index i. */
export function passedAlong({ bits, steps, edges }: Weights, flow: Flow, maxDim = Infinity): Weights {
  const pass = (weights: bigint[]): bigint[] => along(weights, flow, bits, maxDim);
  const { copies, firstResult } = flow;
  const after = pass(steps);
  if (edges === undefined || copies === undefined) return { bits, steps: after, edges: edges && pass(edges) };
  if (firstResult === 0)
    return { bits, steps: after, edges: pass(edges).map((sum, i) => sum + after[i] - (steps[i] ?? 0n)) };
  return { bits, steps: after, edges: pass(edges.map((sum, i) => (copies[i] > 0 ? sum + steps[i] : sum))) };
}

export function coefficientsOf(polynomial: bigint, bits: number): bigint[] {
  return digitsOf(polynomial, bits).map((digits) => BigInt(`0x${digits}`));
}

/** Enough bits for the largest of some totals, and so for any coefficient. It is a multiple of 4. */
export function bitsFor(...totals: (readonly bigint[] | undefined)[]): number {
  let largest = 0n;
  for (const list of totals) for (const total of list ?? []) if (total > largest) largest = total;
  return 4 * largest.toString(16).length;
}

/** The polynomial of these coefficients, the constant one first. */
export function packed(coefficients: readonly bigint[], bits: number): bigint {
  return fromDigits(
    coefficients.map((coefficient) => coefficient.toString(16)),
    bits,
  );
}

/** Their own bits if those are the `needed` or more. Otherwise it leaves room, since widening many polynomials is slow. */
export function roomyBits({ bits, steps }: Weights, needed: number): number {
  return needed <= bits ? bits : 4 * Math.ceil(((steps.length > 200 ? 1.6 : 1.25) * needed) / 4) + 16;
}

/** The same polynomials, with no fewer bits. */
export function withBits(weights: Weights, bits: number): Weights {
  if (bits === weights.bits) return weights;
  const all = (list: bigint[]): bigint[] =>
    list.map((polynomial) => fromDigits(digitsOf(polynomial, weights.bits), bits));
  return { bits, steps: all(weights.steps), edges: weights.edges && all(weights.edges) };
}

function fromDigits(digits: readonly string[], bits: number): bigint {
  const padded = digits.map((each) => each.padStart(bits / 4, '0'));
  return BigInt(`0x${padded.reverse().join('')}`);
}

/** The coefficients in hexadecimal, the constant one first. Going through text takes linear time. */
function digitsOf(polynomial: bigint, bits: number): string[] {
  const text = polynomial.toString(16);
  const digits: string[] = [];
  for (let end = text.length; end > 0; end -= bits / 4)
    digits.push(text.slice(Math.max(0, end - bits / 4), end));
  return digits;
}
