import { REJECT } from './acceptor.js';
import { EDGES, LEAF, NO_PATH, SIZE, type Diagram, type Roots } from './diagram.js';
import { Frame, type Call, type SavedCall } from './frame.js';
import { MISS, OperationCache } from './operation-cache.js';
import {
  BRANCH,
  BRANCHES,
  DELTA,
  IDENTITY,
  LEVEL,
  NO_BRANCH,
  Relations,
  REST,
  SKIP,
  type Update,
} from './relations.js';
import type { SetOperations } from './set-operations.js';

/** A saturation between two of its steps. */
export interface SavedSaturation {
  kind: 'saturation';
  /** From the top level down. */
  calls: SavedCall[];
  returned: number;
  /** Not plain data: a checkpoint keeps them with the diagram. */
  images?: OperationCache;
  keys?: Map<number, Map<number, number>>;
}

/**
 * Saturation (Ciardo, Lüttgen and Siminiceanu): an event belongs to the highest level that it touches, and a node is
 * closed under the events of its level before it is stored. The recursion has one frame for each level and none on the
 * call stack, so that it can pause, have its garbage collected, and be saved after any step.
 */
export class Saturation {
  readonly relations = new Relations();
  /** By level, the union of its events, or IDENTITY. */
  readonly events: Int32Array;
  /** By event. One that changes nothing is the identity. */
  readonly chains: number[];
  protected readonly diagram: Diagram;
  /** By level. Those from `level` to `top` are in use, so the work is done once `level` is above `top`. */
  private readonly frames: Frame[];
  private level = 1;
  private top = 0;
  private frameWords = 0;
  /** What the level below has built, until the frame in hand takes it; or MISS. */
  private returned = MISS;
  /** By node and relation. The numbers of relations mean nothing to any other saturation. */
  protected images = new OperationCache();
  /** The nodes from this offset on are saturated. That stays true when garbage goes, since nodes only move down. */
  protected saturatedFrom = 0;
  /** How many nodes the diagram had made when this last worked on it. */
  private made = -1;

  /** An event that is left out never fires. */
  constructor(
    readonly sets: SetOperations,
    readonly levels: number,
    events: readonly (readonly Update[] | undefined)[],
  ) {
    const { relations } = this;
    this.diagram = sets.diagram;
    this.chains = events.map((updates = []) =>
      updates.some(({ delta }) => delta !== 0) ? relations.chain(updates) : IDENTITY,
    );
    const byLevel = Array.from({ length: levels + 1 }, (): number[] => []);
    for (const chain of this.chains)
      if (chain !== IDENTITY) byLevel[relations.words[chain + LEVEL]].push(chain);
    this.events = Int32Array.from(byLevel, (chains) =>
      chains.length > 0 ? relations.union(chains) : IDENTITY,
    );
    const reserve = (words: number): void => {
      this.diagram.needRoom(this.frameWords + 2 * words);
      this.frameWords += words;
    };
    this.frames = byLevel.map(() => new Frame(reserve));
  }

  get bytes(): number {
    return 5 * this.frameWords + 400 * this.frames.length + this.relations.bytes;
  }

  /** Without a constraint, all vectors are in one state. */
  get start(): number {
    return 0;
  }

  stateBelow(_level: number, state: number, _value: number): number {
    return state;
  }

  /** Begins on the image of a node. With the default relation, that is all that can be reached from the node. */
  begin(node: number, level = this.levels, relation = SKIP, state = this.start, sourceState = REJECT): void {
    this.made = -1;
    [this.top, this.level] = [level, level + 1];
    this.returned = node === NO_PATH ? node : this.imageOf(node, relation, state, sourceState);
  }

  /** Works until the diagram's clock shows `until`. Gives the result, or MISS if there is more to do. */
  advance(until: number): number {
    const { diagram } = this;
    diagram.makeRoomFor(this.images);
    // Nodes that others have made in the meantime need not be saturated.
    if (this.made !== diagram.made) this.saturatedFrom = Math.max(this.saturatedFrom, diagram.end);
    try {
      return this.work(until);
    } finally {
      this.made = diagram.made;
    }
  }

  private work(until: number): number {
    const { diagram, relations, frames } = this;
    const { words } = relations;
    while (this.level <= this.top) {
      if (diagram.work++ > until) return MISS;
      const frame = frames[this.level];
      const { branch, value } = frame;
      if (branch === NO_BRANCH) {
        if (frame.isFiring) this.takeChangedEdge(frame);
        else this.takeEdgeOfSource(frame);
        continue;
      }
      const active = this.activeIn(frame);
      const rest = active === SKIP ? frame.relation : words[branch + REST];
      const target = value + words[branch + DELTA];
      const image = this.returned === MISS ? this.imageBelow(this.level, frame, rest, target) : this.returned;
      // The level below has been called. Once it has `returned`, the loop is back at this branch.
      if (image === MISS) continue;
      if (image !== NO_PATH) this.add(frame, target, image);
      this.returned = MISS;
      frame.branch = relations.branchFor(active, branch + BRANCH, value);
    }
    return this.returned;
  }

  readonly roots: Roots = (visit) => {
    if (this.returned !== MISS) this.returned = visit(this.returned);
    for (const frame of this.framesInUse()) {
      frame.source = visit(frame.source);
      frame.child = visit(frame.child);
      for (let at = frame.first + 1; at < frame.last; at += 2) frame.edges[at] = visit(frame.edges[at]);
    }
  };

  /**
   * The nodes being built, from the top down: their edges, and the value that the node below is being built for. All
   * vectors along these are reachable.
   */
  unfinished(): { edges: Int32Array; target: number }[] {
    return this.framesInUse().map(({ edges, first, last, value, branch }) => ({
      edges: edges.subarray(first, last),
      target: branch === NO_BRANCH ? value : value + this.relations.words[branch + DELTA],
    }));
  }

  save(): SavedSaturation {
    const calls = this.framesInUse().map((frame) => frame.save());
    return { kind: 'saturation', calls, returned: this.returned, images: this.images };
  }

  /** In place of `begin` on the top level. */
  restore({ calls, returned, images = this.images }: SavedSaturation): void {
    [this.returned, this.images] = [returned, images];
    [this.top, this.level] = [this.levels, this.levels + 1];
    for (const call of calls) this.frames[--this.level].restore(call);
  }

  /** The image of the child in hand, for the edge that gets this value. */
  protected imageBelow(_level: number, call: Call, rest: number, _value: number): number {
    return this.imageOf(call.child, rest, 0, 0);
  }

  /** The saturated image of a node of the next level, if that is known. Otherwise it calls that level, and gives MISS. */
  protected imageOf(node: number, relation: number, _state: number, _sourceState: number): number {
    if (relation === IDENTITY || node === LEAF) return node;
    const image = this.images.get(node, relation);
    if (image === MISS) this.call(node, relation, relation);
    return image;
  }

  private framesInUse(): Frame[] {
    return this.frames.slice(this.level, this.top + 1).reverse();
  }

  /** The relation whose branches the edge in hand goes through. */
  private activeIn({ isFiring, relation }: Frame): number {
    if (isFiring) return this.events[this.level];
    return this.relations.words[relation + LEVEL] === this.level ? relation : SKIP;
  }

  protected call(source: number, relation: number, key: number): Call {
    const frame = this.frames[--this.level];
    frame.clear();
    frame.source = source;
    frame.relation = relation;
    frame.key = key;
    frame.isFiring = false;
    frame.taken = 0;
    this.take(frame, this.diagram.nodes, source + EDGES);
    return frame;
  }

  private return(frame: Frame, node: number): void {
    this.images.set(frame.source, frame.key, node);
    this.returned = node;
    this.level++;
  }

  private take(frame: Frame, edges: Int32Array, at: number): void {
    const active = this.activeIn(frame);
    frame.value = edges[at];
    frame.child = edges[at + 1];
    frame.branch = this.relations.branchFor(active, active + BRANCHES, frame.value);
  }

  private takeEdgeOfSource(frame: Frame): void {
    const { diagram } = this;
    const { source, edges, first, last } = frame;
    if (frame.taken + 2 < diagram.nodes[source + SIZE])
      return this.take(frame, diagram.nodes, source + EDGES + (frame.taken += 2));
    if (this.events[this.level] === IDENTITY || first === last)
      return this.return(frame, diagram.make(edges, first, last));
    const known = diagram.find(edges, first, last);
    if (known >= this.saturatedFrom) return this.return(frame, known);
    for (let edge = first; edge < last; edge += 2) frame.isChanged[edge] = 1;
    frame.isFiring = frame.isDescending = true;
    frame.value = edges[last - 2];
  }

  /** Keeps its direction for as long as it can, so that a child is mostly complete before it is passed on. */
  private takeChangedEdge(frame: Frame): void {
    const { edges, isChanged, first, last } = frame;
    const current = frame.positionOf(frame.value);
    for (let turns = 0, stride = frame.isDescending ? -2 : 2; turns < 2; turns++, stride = -stride) {
      for (let edge = current; edge >= first && edge < last; edge += stride) {
        if (isChanged[edge] === 0) continue;
        isChanged[edge] = 0;
        frame.isDescending = stride < 0;
        return this.take(frame, edges, edge);
      }
    }
    this.return(frame, this.diagram.make(edges, first, last));
  }

  private add(frame: Frame, value: number, image: number): void {
    const edge = frame.positionOf(value);
    if (edge === frame.last || frame.edges[edge] !== value) return frame.insert(edge, value, image);
    const child = frame.edges[edge + 1];
    const larger = this.sets.union(child, image);
    if (larger === child) return;
    frame.edges[edge + 1] = larger;
    frame.isChanged[edge] = 1;
    if (frame.isFiring && value === frame.value) frame.child = larger;
  }
}
