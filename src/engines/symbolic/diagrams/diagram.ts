import { dropped } from '../../../base/garbage.js';
import { atLeast } from '../../../base/keys/words.js';
import { MISS, OperationCache } from './operation-cache.js';

/** The empty set, and the set of the empty vector, in which every path ends. */
export const NO_PATH = 0;
export const LEAF = 2;
/** A node is the next node of its hash bucket, its number of words, and then pairs (value, child), sorted by value. */
export const SIZE = 1;
export const EDGES = 2;

const FIRST_NODE = 4;
const FIRST_BUCKETS = 1 << 10;
const POLL_EVERY = 1 << 15;
const LIVE = -1;
const DOUBLING_WORDS = 1 << 20;

/** Thrown where a node does not fit. Nothing is harmed: collect garbage, and try again. */
export class DiagramFull extends Error {}

/** Calls `visit` with each node that is in use, and keeps what it returns in place of that node. */
export type Roots = (visit: (node: number) => number) => void;

/**
 * The nodes of multi-valued decision diagrams in which no level is skipped. A node is its offset in one array. Equal
 * sets are the same node, and a child always lies before its parent.
 */
export class Diagram {
  nodes: Int32Array = new Int32Array(1 << 12);
  end = FIRST_NODE;
  /** A clock that is the same on every machine. */
  work = 0;
  /** For the set operations. */
  readonly cache = new OperationCache();
  /** Those of the saturation that has worked last. They are dearer, and outlive a collection. */
  images = new OperationCache();
  /** How many nodes it has ever made. */
  made = 0;
  private buckets = new Int32Array(FIRST_BUCKETS);
  count = 0;
  /** What other tables take of the room for nodes, for good. */
  otherWords = 0;
  private touchedWords = 0;
  private mostCollected = 0;
  private mostWords = 0;
  private nextPoll = POLL_EVERY;

  /** `poll` is called now and then, and may throw to break an operation off. */
  constructor(
    private readonly totalBytes: number,
    private readonly poll: () => void,
  ) {
    this.fitInto(totalBytes);
  }

  get bytes(): number {
    return (
      4 * Math.max(this.end, this.touchedWords) +
      8 * this.otherWords +
      this.buckets.byteLength +
      this.cache.bytes +
      this.images.bytes
    );
  }

  get peakCount(): number {
    return Math.max(this.count, this.mostCollected);
  }

  /** The share of its room that the nodes take. */
  get load(): number {
    return (this.end + this.otherWords) / this.mostWords;
  }

  /** Half of the room is for nodes. The tables get less than the rest, since growing holds one of them twice. */
  fitInto(bytes: number): void {
    this.mostWords = wordsIn(bytes);
    this.cache.mostBytes = this.images.mostBytes = 0.16 * bytes;
  }

  /** There is room for the images of one saturation at a time. The one before loses its own. */
  makeRoomFor(images: OperationCache): void {
    if (images === this.images) return;
    images.mostBytes = this.images.mostBytes;
    this.images.release();
    this.images = images;
  }

  spend(work: number): void {
    this.work += work;
    if (this.work < this.nextPoll) return;
    this.nextPoll = this.work + POLL_EVERY;
    this.poll();
  }

  /** The node with the edges between two offsets, or MISS if there is none yet. */
  find(edges: Int32Array, from: number, to: number, hash = hashEdges(edges, from, to)): number {
    const { nodes, buckets } = this;
    const size = to - from;
    for (let node = buckets[hash & (buckets.length - 1)]; node !== 0; node = nodes[node]) {
      if (nodes[node + SIZE] !== size) continue;
      let i = 0;
      while (i < size && nodes[node + EDGES + i] === edges[from + i]) i++;
      if (i === size) return node;
    }
    return MISS;
  }

  make(edges: Int32Array, from: number, to: number): number {
    this.spend(1 + ((to - from) >>> 2));
    if (from === to) return NO_PATH;
    const hash = hashEdges(edges, from, to);
    const known = this.find(edges, from, to, hash);
    if (known !== MISS) return known;
    const node = this.end;
    this.reserve(node + EDGES + to - from);
    const { nodes, buckets } = this;
    nodes[node] = buckets[hash & (buckets.length - 1)];
    buckets[hash & (buckets.length - 1)] = node;
    nodes[node + SIZE] = to - from;
    for (let i = from; i < to; i++) nodes[node + EDGES + i - from] = edges[i];
    this.end = node + EDGES + to - from;
    this.made++;
    if (++this.count > buckets.length && 8 * buckets.length < this.mostWords) this.rehash();
    return node;
  }

  /** The set of one vector. Level 1 is next to the leaf, and `vector[0]` is not used. */
  singleton(vector: ArrayLike<number>): number {
    let node = LEAF;
    for (let level = 1; level < vector.length; level++)
      node = this.make(Int32Array.of(vector[level], node), 0, 2);
    return node;
  }

  /** Pairs of a value and a child. They are valid until the next collection. */
  edgesOf(node: number): Int32Array {
    return this.nodes.subarray(node + EDGES, node + EDGES + this.nodes[node + SIZE]);
  }

  widthOf(node: number): number {
    return this.nodes[node + SIZE] / 2;
  }

  largestValue(node: number): number {
    return this.nodes[node + EDGES + this.nodes[node + SIZE] - 2];
  }

  levelOf(node: number): number {
    let level = 0;
    for (let below = node; below >= FIRST_NODE; below = this.nodes[below + EDGES + 1]) level++;
    return level;
  }

  contains(root: number, vector: ArrayLike<number>, top = vector.length - 1): boolean {
    const { nodes } = this;
    let node = root;
    for (let level = top; level > 0 && node !== NO_PATH; level--) {
      let edge = node + EDGES;
      const end = edge + nodes[node + SIZE];
      while (edge < end && nodes[edge] !== vector[level]) edge += 2;
      node = edge < end ? nodes[edge + 1] : NO_PATH;
    }
    return node !== NO_PATH;
  }

  /** The first vector of a set that is not empty. */
  first(root: number, levels: number): Int32Array {
    const vector = new Int32Array(levels + 1);
    for (let level = levels, node = root; level > 0; level--, node = this.nodes[node + EDGES + 1])
      vector[level] = this.nodes[node + EDGES];
    return vector;
  }

  /** Frees the nodes that no root leads to, and moves the others together. It may keep the images of those in use. */
  collect(roots: Roots, keepsImages: boolean): void {
    const { nodes, end } = this;
    this.touchedWords = Math.max(this.touchedWords, end);
    this.mostCollected = this.peakCount;
    roots((node) => this.mark(node));
    if (keepsImages) this.images.forEach((node, _, image) => nodes[node] === LIVE && this.mark(image));
    let next = FIRST_NODE;
    for (let node = FIRST_NODE; node < end; node += EDGES + nodes[node + SIZE]) {
      const isLive = nodes[node] === LIVE;
      nodes[node] = isLive ? next : MISS;
      if (!isLive) continue;
      next += EDGES + nodes[node + SIZE];
      for (let child = node + EDGES + 1, last = child + nodes[node + SIZE]; child < last; child += 2) {
        if (nodes[child] >= FIRST_NODE) nodes[child] = nodes[nodes[child]];
      }
    }
    const moved = (node: number): number => (node < FIRST_NODE ? node : nodes[node]);
    roots(moved);
    this.images.renumber(moved);
    this.cache.clear();
    for (let node = FIRST_NODE, size; node < end; node += size) {
      size = EDGES + nodes[node + SIZE];
      const to = nodes[node];
      if (to === MISS) continue;
      for (let i = 0; i < size; i++) nodes[to + i] = nodes[node + i];
    }
    this.end = next;
    this.rehash();
  }

  /** Takes over the next saved words of a diagram. After the last, `rehash` makes it usable. */
  restore(words: Int32Array, at: number): void {
    this.reserve(at + words.length);
    this.nodes.set(words, at);
    this.end = at + words.length;
  }

  rehash(): void {
    const { nodes, end } = this;
    this.count = 0;
    for (let node = FIRST_NODE; node < end; node += EDGES + nodes[node + SIZE]) this.count++;
    const old = this.buckets;
    let length = old.length;
    while (length < 2 * this.count && 8 * length < this.mostWords) length *= 2;
    const buckets = (this.buckets = length === old.length ? old.fill(0) : new Int32Array(length));
    for (let node = FIRST_NODE, next; node < end; node = next) {
      next = node + EDGES + nodes[node + SIZE];
      const bucket = hashEdges(nodes, node + EDGES, next) & (length - 1);
      nodes[node] = buckets[bucket];
      buckets[bucket] = node;
    }
    if (length > old.length) dropped(old.byteLength);
  }

  get spareWords(): number {
    return this.mostWords - this.end - this.otherWords;
  }

  /** Makes sure that this many more words would fit. */
  needRoom(words: number): void {
    if (words > this.spareWords) throw new DiagramFull();
  }

  private reserve(words: number): void {
    this.needRoom(words - this.end);
    if (words <= this.nodes.length) return;
    // A large array is allocated in full, and so never held twice. The system provides only what is touched.
    const full = wordsIn(this.totalBytes);
    this.nodes = atLeast(this.nodes, words < Math.min(DOUBLING_WORDS, full / 16) ? words : full);
  }

  private mark(node: number): number {
    const { nodes } = this;
    if (node < FIRST_NODE || nodes[node] === LIVE) return node;
    nodes[node] = LIVE;
    for (let child = node + EDGES + 1, last = child + nodes[node + SIZE]; child < last; child += 2)
      this.mark(nodes[child]);
    return node;
  }
}

function wordsIn(bytes: number): number {
  return Math.min(Math.floor(bytes / 8), 2 ** 30);
}

function hashEdges(edges: Int32Array, from: number, to: number): number {
  let hash = 0;
  for (let i = from; i < to; i += 2)
    hash = Math.imul(hash ^ edges[i + 1], 0x9e3779b1) + edges[i] + (hash >>> 15);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return hash ^ (hash >>> 13);
}
