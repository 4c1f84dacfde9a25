import type { Count } from '../../../base/count.js';
import { REJECT } from '../diagrams/acceptor.js';
import { acceptorOf, sizesIn, type Layer } from '../diagrams/layers.js';

/** The vectors of a set by their rank. It is a copy, and so needs no diagram. An empty set has no layer. */
export class Members {
  readonly size: Count;
  private readonly sizes: Count[][];
  /** By level, for the vector in hand: its node, its edge and its value. */
  private readonly nodes: Int32Array;
  private readonly edges: Int32Array;
  private readonly vector: Int32Array;

  constructor(private readonly layers: readonly Layer[]) {
    this.sizes = sizesIn(layers);
    this.size = layers.length > 0 ? this.sizes.at(-1)![0] : 0;
    [this.nodes, this.edges, this.vector] = [0, 1, 2].map(() => new Int32Array(layers.length));
  }

  has(vector: Int32Array): boolean {
    const acceptor = acceptorOf(this.layers);
    let node = acceptor.start;
    for (let level = vector.length - 1; level > 0 && node !== REJECT; level--)
      node = acceptor.next(level, node, vector[level]);
    return node !== REJECT;
  }

  /** The vector is valid until the next call. */
  at(rank: Count): Int32Array {
    let left = BigInt(rank);
    for (let level = this.layers.length - 1; level > 0; level--) {
      const { start, child } = this.layers[level];
      const below = this.sizes[level - 1];
      let edge = start[this.nodes[level]];
      while (left >= below[child[edge]]) left -= BigInt(below[child[edge++]]);
      this.follow(level, edge);
    }
    return this.vector;
  }

  /** The vector after the one in hand, which must not be the last. */
  next(): Int32Array {
    const { layers, nodes, edges } = this;
    let level = 1;
    while (edges[level] + 1 === layers[level].start[nodes[level] + 1]) level++;
    this.follow(level, edges[level] + 1);
    while (--level > 0) this.follow(level, layers[level].start[nodes[level]]);
    return this.vector;
  }

  private follow(level: number, edge: number): void {
    const { value, child } = this.layers[level];
    this.edges[level] = edge;
    this.vector[level] = value[edge];
    this.nodes[level - 1] = child[edge];
  }
}
