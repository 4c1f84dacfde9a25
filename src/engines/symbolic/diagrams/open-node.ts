import { MOST_VALUE } from './relations.js';

/** Thrown where a value would pass `MOST_VALUE`. */
export class ValueTooLarge extends Error {}

/** A node that is still being built: pairs (value, child) from `first` to `last`, sorted by value, with room on both sides. */
export class OpenNode {
  edges = new Int32Array(8);
  /** At the offset of each edge, 1 if its child has grown since the events were last fired from it. */
  isChanged = new Uint8Array(8);
  first = 2;
  last = 2;

  readonly #reserve: (words: number) => void;

  /** `reserve` is told of each growth in words, and may throw. */
  constructor(reserve: (words: number) => void) {
    this.#reserve = reserve;
  }

  clear(): void {
    this.first = this.last = (this.edges.length >>> 3) << 1;
  }

  /** Where the edge with this value is, or belongs. */
  positionOf(value: number): number {
    const { edges } = this;
    let low = this.first;
    for (let high = this.last; low < high;) {
      const middle = low + (((high - low) >>> 2) << 1);
      if (edges[middle] < value) low = middle + 2;
      else high = middle;
    }
    return low;
  }

  /** Adds a changed edge, and moves whichever side is shorter. */
  insert(position: number, value: number, child: number): void {
    if (value > MOST_VALUE) throw new ValueTooLarge();
    const goesLeft = position - this.first < this.last - position;
    const isFull = goesLeft ? this.first === 0 : this.last === this.edges.length;
    let edge = isFull ? position + this.centre() : position;
    const { edges, isChanged } = this;
    const [from, step] = goesLeft ? [(this.first -= 2), 2] : [(this.last += 2) - 2, -2];
    if (goesLeft) edge -= 2;
    for (let at = from; at !== edge; at += step) {
      edges[at] = edges[at + step];
      edges[at + 1] = edges[at + step + 1];
      isChanged[at] = isChanged[at + step];
    }
    edges[edge] = value;
    edges[edge + 1] = child;
    isChanged[edge] = 1;
  }

  /** Moves the edges to the middle of arrays with as much room again, and says by how much. */
  private centre(): number {
    const { first, last } = this;
    const length = Math.max(this.edges.length, 2 * (last - first) + 8);
    this.#reserve(length - this.edges.length);
    const [edges, isChanged] = [this.edges.slice(first, last), this.isChanged.slice(first, last)];
    if (length > this.edges.length)
      [this.edges, this.isChanged] = [new Int32Array(length), new Uint8Array(length)];
    this.first = ((length - edges.length) >>> 2) << 1;
    this.last = this.first + edges.length;
    this.edges.set(edges, this.first);
    this.isChanged.set(isChanged, this.first);
    return this.first - first;
  }
}
