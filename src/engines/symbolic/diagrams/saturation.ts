import { atLeast } from '../../../base/keys/words.js';
import { EDGES, LEAF, NO_PATH, SIZE, type Diagram, type Roots } from './diagram.js';
import { MISS } from './operation-cache.js';
import {
  BRANCH,
  BRANCHES,
  DELTA,
  IDENTITY,
  LEVEL,
  MOST_VALUE,
  NO_BRANCH,
  Relations,
  REST,
  SKIP,
  type Update,
} from './relations.js';
import type { SetOperations } from './set-operations.js';

/** A frame builds the saturated image of the node SOURCE under RELATION. Its edges lie from FIRST to LAST. */
const PARENT = 0,
  HEIGHT = 1,
  SOURCE = 2,
  RELATION = 3,
  FIRST = 4,
  LAST = 5;
/** It takes one edge (VALUE, CHILD) at a time through the branches of ACTIVE; NEXT is the branch to come. */
const VALUE = 6,
  CHILD = 7,
  ACTIVE = 8,
  NEXT = 9;
/** First those are the edges of SOURCE, of which CURSOR words are done. Then its own, going up or down by STRIDE. */
const CURSOR = 10,
  STRIDE = 11,
  FRAME = 12;
const NO_FRAME = -1;
/** From this many words on, a frame keeps room before its first edge too. */
const WIDE = 64;

/** Thrown where a value would pass `MOST_VALUE`. */
export class ValueTooLarge extends Error {}

/** A saturation between two of its steps, as plain data. */
export interface SaturationState {
  stack: Int32Array;
  frame: number;
  /** What the last frame has built, until the one below takes it; or MISS. */
  returned: number;
  /** The nodes from this offset on are saturated. That stays true when garbage goes, since nodes only move down. */
  saturatedFrom: number;
}

/**
 * Saturation (Ciardo, Lüttgen and Siminiceanu): an event belongs to the highest level that it touches, and a node is
 * closed under the events of its level before it is stored. The recursion is on a stack of its own, so that it can
 * pause, have its garbage collected, and be saved after any step.
 */
export class Saturation {
  readonly relations = new Relations();
  /** By level, the union of its events, or IDENTITY. */
  readonly events: Int32Array;
  readonly chains: number[];
  private readonly diagram: Diagram;
  private stack: Int32Array = new Int32Array(1 << 12);
  private frame = NO_FRAME;
  private returned = MISS;
  private saturatedFrom = 0;

  constructor(
    private readonly sets: SetOperations,
    readonly levels: number,
    events: readonly (readonly Update[])[],
  ) {
    const { relations } = this;
    this.diagram = sets.diagram;
    this.chains = events.map((updates) =>
      updates.some(({ delta }) => delta !== 0) ? relations.chain(updates) : IDENTITY,
    );
    const byLevel = Array.from({ length: levels + 1 }, (): number[] => []);
    for (const chain of this.chains)
      if (chain !== IDENTITY) byLevel[relations.words[chain + LEVEL]].push(chain);
    this.events = Int32Array.from(byLevel, (chains) =>
      chains.length > 0 ? relations.union(chains) : IDENTITY,
    );
  }

  get state(): SaturationState {
    const { stack, frame, returned, saturatedFrom } = this;
    return {
      stack: stack.subarray(0, frame === NO_FRAME ? 0 : stack[frame + LAST]),
      frame,
      returned,
      saturatedFrom,
    };
  }

  set state(state: SaturationState) {
    ({
      stack: this.stack,
      frame: this.frame,
      returned: this.returned,
      saturatedFrom: this.saturatedFrom,
    } = state);
  }

  /** Begins on the image of a node. With the default relation, that is all that can be reached from the node. */
  begin(node: number, level = this.levels, relation = SKIP): void {
    this.saturatedFrom = this.diagram.end;
    this.frame = NO_FRAME;
    this.returned = level === 0 || relation === IDENTITY ? node : this.diagram.images.get(node, relation);
    if (this.returned === MISS) this.push(level, node, relation);
  }

  /** Works until the diagram's clock shows `until`. Gives the result, or MISS if there is more to do. */
  advance(until: number): number {
    const { diagram, relations } = this;
    const { words } = relations;
    while (this.frame !== NO_FRAME) {
      if (diagram.work++ > until) return MISS;
      const { stack, frame } = this;
      const branch = stack[frame + NEXT];
      if (branch === NO_BRANCH) {
        if (stack[frame + STRIDE] === 0) this.nextOfSource();
        else this.nextChanged();
        continue;
      }
      const child = stack[frame + CHILD];
      const active = stack[frame + ACTIVE];
      const rest = active === SKIP ? stack[frame + RELATION] : words[branch + REST];
      let image = this.returned;
      if (image === MISS)
        image = rest === IDENTITY || child === LEAF ? child : diagram.images.get(child, rest);
      if (image === MISS) {
        this.push(stack[frame + HEIGHT] - 1, child, rest);
        continue;
      }
      const value = stack[frame + VALUE];
      if (image !== NO_PATH) this.add(value + words[branch + DELTA], image);
      this.returned = MISS;
      this.stack[frame + NEXT] = relations.branchFor(active, branch + BRANCH, value);
    }
    return this.returned;
  }

  readonly roots: Roots = (visit) => {
    const { stack } = this;
    if (this.returned !== MISS) this.returned = visit(this.returned);
    for (let frame = this.frame; frame !== NO_FRAME; frame = stack[frame + PARENT]) {
      stack[frame + SOURCE] = visit(stack[frame + SOURCE]);
      stack[frame + CHILD] = visit(stack[frame + CHILD]);
      for (let child = stack[frame + FIRST] + 1; child < stack[frame + LAST]; child += 2) {
        stack[child] = Math.sign(stack[child]) * visit(Math.abs(stack[child]));
      }
    }
  };

  /** For each node being built, its children. The vectors below any one of these lists are distinct and reachable. */
  *found(): Generator<number[]> {
    const { stack } = this;
    for (let frame = this.frame; frame !== NO_FRAME; frame = stack[frame + PARENT]) {
      const children: number[] = [];
      for (let child = stack[frame + FIRST] + 1; child < stack[frame + LAST]; child += 2)
        children.push(Math.abs(stack[child]));
      yield children;
    }
  }

  private push(level: number, source: number, relation: number): void {
    const frame = this.frame === NO_FRAME ? 0 : this.stack[this.frame + LAST];
    const stack = this.reserve(frame + FRAME);
    stack[frame + PARENT] = this.frame;
    stack[frame + HEIGHT] = level;
    stack[frame + SOURCE] = source;
    stack[frame + RELATION] = relation;
    stack[frame + FIRST] = stack[frame + LAST] = frame + FRAME;
    stack[frame + ACTIVE] = this.relations.words[relation + LEVEL] === level ? relation : SKIP;
    stack[frame + CURSOR] = stack[frame + STRIDE] = 0;
    this.frame = frame;
    this.take(this.diagram.nodes[source + EDGES], this.diagram.nodes[source + EDGES + 1]);
  }

  private take(value: number, child: number): void {
    const { stack, frame } = this;
    const active = stack[frame + ACTIVE];
    stack[frame + VALUE] = value;
    stack[frame + CHILD] = child;
    stack[frame + NEXT] = this.relations.branchFor(active, active + BRANCHES, value);
  }

  private nextOfSource(): void {
    const { stack, frame, diagram } = this;
    const { nodes } = diagram;
    const source = stack[frame + SOURCE];
    const cursor = stack[frame + CURSOR] + 2;
    if (cursor < nodes[source + SIZE]) {
      stack[frame + CURSOR] = cursor;
      return this.take(nodes[source + EDGES + cursor], nodes[source + EDGES + cursor + 1]);
    }
    const first = stack[frame + FIRST];
    const last = stack[frame + LAST];
    const events = this.events[stack[frame + HEIGHT]];
    if (events === IDENTITY || first === last) return this.pop(diagram.make(stack, first, last));
    const known = diagram.find(stack, first, last);
    if (known >= this.saturatedFrom) return this.pop(known);
    // A negative child has changed since the events were last fired from it.
    for (let child = first + 1; child < last; child += 2) stack[child] = -stack[child];
    stack[frame + ACTIVE] = events;
    stack[frame + VALUE] = stack[last - 2];
    stack[frame + STRIDE] = -2;
  }

  /** Keeps its direction for as long as it can, so that a child is mostly complete before it is passed on. */
  private nextChanged(): void {
    const { stack, frame } = this;
    const first = stack[frame + FIRST];
    const last = stack[frame + LAST];
    const current = this.positionOf(stack[frame + VALUE]);
    for (let turns = 0, stride = stack[frame + STRIDE]; turns < 2; turns++, stride = -stride) {
      for (let edge = current; edge >= first && edge < last; edge += stride) {
        if (stack[edge + 1] > 0) continue;
        stack[frame + STRIDE] = stride;
        return this.take(stack[edge], (stack[edge + 1] = -stack[edge + 1]));
      }
    }
    this.pop(this.diagram.make(stack, first, last));
  }

  private pop(node: number): void {
    const { stack, frame } = this;
    this.diagram.images.set(stack[frame + SOURCE], stack[frame + RELATION], node);
    this.returned = node;
    this.frame = stack[frame + PARENT];
  }

  private add(value: number, image: number): void {
    const { stack, frame } = this;
    const sign = stack[frame + STRIDE] === 0 ? 1 : -1;
    const edge = this.positionOf(value);
    if (edge === stack[frame + LAST] || stack[edge] !== value) return this.insert(edge, value, sign * image);
    const child = Math.abs(stack[edge + 1]);
    const larger = this.sets.union(child, image);
    if (larger === child) return;
    stack[edge + 1] = sign * larger;
    if (sign < 0 && value === stack[frame + VALUE]) stack[frame + CHILD] = larger;
  }

  /** Where the edge with this value is, or belongs. */
  private positionOf(value: number): number {
    const { stack, frame } = this;
    let low = stack[frame + FIRST];
    for (let high = stack[frame + LAST]; low < high;) {
      const middle = low + (((high - low) >>> 2) << 1);
      if (stack[middle] < value) low = middle + 2;
      else high = middle;
    }
    return low;
  }

  private insert(position: number, value: number, child: number): void {
    if (value > MOST_VALUE) throw new ValueTooLarge();
    const { frame } = this;
    const first = this.stack[frame + FIRST];
    const last = this.stack[frame + LAST];
    const size = last - first;
    if (size >= WIDE) this.diagram.needRoom(4 * size);
    const stack = this.reserve(last + size + 2);
    let edge = position;
    if (size < WIDE || last - edge < edge - first) {
      for (let i = last - 1; i >= edge; i--) stack[i + 2] = stack[i];
      stack[frame + LAST] += 2;
    } else {
      const gap = first === frame + FRAME ? size : 0;
      if (gap > 0) stack.copyWithin(first + gap, first, last);
      stack.copyWithin(first + gap - 2, first + gap, edge + gap);
      stack[frame + FIRST] += gap - 2;
      stack[frame + LAST] += gap;
      edge += gap - 2;
    }
    stack[edge] = value;
    stack[edge + 1] = child;
  }

  private reserve(words: number): Int32Array {
    if (words > this.stack.length) this.stack = atLeast(this.stack, words);
    return this.stack;
  }
}
