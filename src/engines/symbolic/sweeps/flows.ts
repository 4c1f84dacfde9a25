/**
 * Sums along links, which are pairs (from, to) of indices, in their order. The weights that there are have the first
 * indices, and the `size` results those from `firstResult` on. Any between are for partial sums. If the results are the
 * first, the flow works in place.
 */
export interface Flow {
  links: ArrayLike<number>;
  /** By link. The default is 1. */
  factors?: ArrayLike<number>;
  /** By link, the copies of a transition that it starts. The default is 0. Only a flow in place passes such copies on. */
  copies?: ArrayLike<number>;
  firstResult: number;
  size: number;
}

/** By index, the least and the most events in a step that leads there. The least is Infinity if there is none. */
export interface Ranges {
  lowest: Float64Array;
  highest: Float64Array;
}

/** Those of the results, without the steps above `maxDim`. */
export function rangesAlong(
  before: Ranges,
  { links, copies, firstResult, size }: Flow,
  maxDim: number,
): Ranges {
  const length = firstResult + size;
  const [lowest, highest] = [new Float64Array(length).fill(Infinity), new Float64Array(length)];
  lowest.set(before.lowest);
  highest.set(before.highest);
  for (let i = 0; i < links.length; i += 2) {
    const [from, to, more] = [links[i], links[i + 1], copies?.[i >> 1] ?? 0];
    if (lowest[from] === Infinity || lowest[from] + more > maxDim) continue;
    lowest[to] = Math.min(lowest[to], lowest[from] + more);
    highest[to] = Math.max(highest[to], Math.min(highest[from] + more, maxDim));
  }
  return { lowest: lowest.slice(firstResult), highest: highest.slice(firstResult) };
}

/** For each index before the results, the offset of the last link from it. After that its weight can be let go. */
export function lastLinksOf({ links, firstResult }: Flow): Int32Array {
  const lastLinks = new Int32Array(firstResult);
  for (let i = 0; i < links.length && firstResult > 0; i += 2) lastLinks[links[i]] = i;
  return lastLinks;
}

/** From the ways to go on from each result, this flow gives those from each of the `sources`. */
export function transposed({ links, factors, copies, firstResult, size }: Flow, sources: number): Flow {
  const last = firstResult === 0 ? 0 : size + firstResult - sources;
  const indexOf = (index: number): number =>
    index >= firstResult ? index - firstResult : index < sources ? last + index : size + index - sources;
  const backwards = (list: ArrayLike<number>): Int32Array => new Int32Array(list).reverse();
  return {
    links: backwards(links).map(indexOf),
    factors: factors && backwards(factors),
    copies: copies && backwards(copies),
    firstResult: last,
    size: sources,
  };
}

/** In half the room. */
export function compact({ links, factors, copies, ...rest }: Flow): Flow {
  const words = (list: ArrayLike<number>): Int32Array => new Int32Array(list);
  return {
    ...rest,
    links: words(links),
    factors: factors && words(factors),
    copies: copies && words(copies),
  };
}

export function bytesOfCompact({ links, factors, copies }: Flow): number {
  return 1000 + 4 * (links.length + (factors?.length ?? 0) + (copies?.length ?? 0));
}
