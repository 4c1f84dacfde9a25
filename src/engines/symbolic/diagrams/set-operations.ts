import { EDGES, NO_PATH, SIZE, type Diagram } from './diagram.js';
import { MISS } from './operation-cache.js';
import { BRANCHES, DELTA, IDENTITY, LEAST, LEVEL, MOST, Relations, REST, SKIP } from './relations.js';

/** Unions, images and differences. Each recurses as deep as there are levels, so it needs a large stack. */
export class SetOperations {
  readonly chains = new Relations();
  /** The edges of the nodes being built. A call that replaces this array leaves its callers with the old one. */
  private edges = new Int32Array(1 << 12);

  constructor(readonly diagram: Diagram) {}

  /** `from` is where the free part of `edges` begins. */
  union(one: number, other: number, from = 0): number {
    if (one === other || other === NO_PATH) return one;
    if (one === NO_PATH) return other;
    const a = one < other ? one : other;
    const b = one < other ? other : one;
    const { diagram } = this;
    const known = diagram.cache.get(a, b);
    if (known !== MISS) return known;
    const { nodes } = diagram;
    let i = a + EDGES;
    let j = b + EDGES;
    const iEnd = i + nodes[a + SIZE];
    const jEnd = j + nodes[b + SIZE];
    const edges = this.reserve(from + iEnd - i + jEnd - j);
    let end = from;
    let isA = true;
    let isB = true;
    for (; i < iEnd || j < jEnd; end += 2) {
      const order = i === iEnd ? 1 : j === jEnd ? -1 : nodes[i] - nodes[j];
      const inA = order <= 0 ? nodes[i + 1] : NO_PATH;
      const inB = order >= 0 ? nodes[j + 1] : NO_PATH;
      const child = order === 0 ? this.union(inA, inB, end) : inA + inB;
      edges[end] = nodes[order <= 0 ? i : j];
      edges[end + 1] = child;
      isA &&= child === inA;
      isB &&= child === inB;
      if (order <= 0) i += 2;
      if (order >= 0) j += 2;
    }
    diagram.work += 1 + ((end - from) >>> 2);
    const result = isA ? a : isB ? b : diagram.make(edges, from, end);
    diagram.cache.set(a, b, result);
    return result;
  }

  /** Pairs them off, so that no large set is merged with one small set after another. */
  unionOf(nodes: readonly number[]): number {
    const queue = nodes.filter((node) => node !== NO_PATH);
    for (let at = 0; at + 1 < queue.length; at += 2) queue.push(this.union(queue[at], queue[at + 1]));
    return queue.at(-1) ?? NO_PATH;
  }

  unionOfChildren(node: number): number {
    const { nodes } = this.diagram;
    return this.unionOf(
      Array.from({ length: nodes[node + SIZE] / 2 }, (_, edge) => nodes[node + EDGES + 2 * edge + 1]),
    );
  }

  child(node: number, value: number): number {
    const { nodes } = this.diagram;
    for (let edge = node + EDGES, last = edge + nodes[node + SIZE]; edge < last; edge += 2)
      if (nodes[edge] === value) return nodes[edge + 1];
    return NO_PATH;
  }

  intersection(one: number, other: number): number {
    return this.select(one, other, true, 0);
  }

  difference(one: number, other: number): number {
    return this.select(one, other, false, 0);
  }

  /** The vectors that pass a chain, updated by it. */
  image(node: number, level: number, chain: number): number {
    return this.follow(node, level, chain, false, 0);
  }

  /** The vectors that do not pass a chain. It must add nothing. */
  without(node: number, level: number, chain: number): number {
    return this.follow(node, level, chain, true, 0);
  }

  /** The vectors of `a` that are in `b`, or those that are not. */
  private select(a: number, b: number, isIn: boolean, from: number): number {
    if (a === b || a === NO_PATH) return isIn ? a : NO_PATH;
    if (b === NO_PATH) return isIn ? NO_PATH : a;
    const { diagram } = this;
    // Nodes are even, so an odd operand tells these two apart from each other and from a union.
    const left = isIn ? a : a + 1;
    const known = diagram.cache.get(left, b + 1);
    if (known !== MISS) return known;
    const { nodes } = diagram;
    const edges = this.reserve(from + nodes[a + SIZE]);
    const jEnd = b + EDGES + nodes[b + SIZE];
    let end = from;
    for (let i = a + EDGES, iEnd = i + nodes[a + SIZE], j = b + EDGES; i < iEnd; i += 2) {
      while (j < jEnd && nodes[j] < nodes[i]) j += 2;
      const child = this.select(
        nodes[i + 1],
        j < jEnd && nodes[j] === nodes[i] ? nodes[j + 1] : NO_PATH,
        isIn,
        end,
      );
      if (child === NO_PATH) continue;
      edges[end++] = nodes[i];
      edges[end++] = child;
    }
    const result = diagram.make(edges, from, end);
    diagram.cache.set(left, b + 1, result);
    return result;
  }

  private follow(node: number, level: number, chain: number, negated: boolean, from: number): number {
    if (chain === IDENTITY || node === NO_PATH) return negated ? NO_PATH : node;
    const { diagram } = this;
    // Negative, to differ from the second node of a union.
    const operation = ~(2 * chain + +negated);
    const known = diagram.cache.get(node, operation);
    if (known !== MISS) return known;
    const { nodes } = diagram;
    const { words } = this.chains;
    const applies = words[chain + LEVEL] === level;
    const branch = (applies ? chain : SKIP) + BRANCHES;
    const rest = applies ? words[branch + REST] : chain;
    const edges = this.reserve(from + nodes[node + SIZE]);
    let end = from;
    for (let edge = node + EDGES, last = edge + nodes[node + SIZE]; edge < last; edge += 2) {
      const value = nodes[edge];
      const passes = words[branch + LEAST] <= value && value <= words[branch + MOST];
      const child = passes
        ? this.follow(nodes[edge + 1], level - 1, rest, negated, end)
        : negated
          ? nodes[edge + 1]
          : NO_PATH;
      if (child === NO_PATH) continue;
      edges[end++] = value + words[branch + DELTA];
      edges[end++] = child;
    }
    const result = diagram.make(edges, from, end);
    diagram.cache.set(node, operation, result);
    return result;
  }

  private reserve(words: number): Int32Array {
    if (words > this.edges.length) this.edges = new Int32Array(2 * words);
    return this.edges;
  }
}
