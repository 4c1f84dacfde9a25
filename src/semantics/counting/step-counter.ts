import { add, type Count, multiply } from '../../base/count.js';
import type { Keys } from '../../base/key-buffer.js';
import { KeyMap } from '../../base/key-map.js';
import { LIMITS } from '../../base/limits.js';
import { atLeast, sortPrefix } from '../../base/words.js';
import { Claims } from '../claims.js';
import { type Counts, NO_COUNTS } from '../counts.js';
import { checkCopies, tooManyEvents } from '../halts.js';
import type { Layout } from '../layout.js';
import type { Model } from '../model.js';
import { Groups } from './groups.js';
import { KindMemo } from './kind-memo.js';
import { LockCounter } from './lock-counter.js';
import { regionsOf } from './regions.js';
import { heapBytes, ShapeCache } from './shape-cache.js';
import { chain, POINT, product, type Shape } from './shape.js';
import { type Pausable, Solver } from './solver.js';

/** The solver may always fill the cache this often, and beyond that for this share of the markings. */
const FREE_MISSES = 2_000;
const MISS_SHARE = 1 / 64;

/** Counts the cells of dimension 2 and more over each marking, and their edges, without listing them. */
export class StepCounter {
  /** The cells counted so far, as a double: good for progress and limits. */
  cells = 0;
  private readonly claims: Claims;
  private readonly groups: Groups;
  private readonly cache: ShapeCache;
  private readonly solver: Solver;
  private readonly locks: LockCounter;
  private missesLeft = FREE_MISSES;
  /** Flags the resources that several transitions claim. */
  private readonly shared: Uint8Array;
  /** One entry for each group: a cached shape's number, or for a lone event minus its number of copies. */
  private readonly factors: Int32Array;
  /** The sorted factors, as a key. */
  private readonly signature: Int32Array;
  /** Markings whose groups have the same shapes are of one kind. It is multiplied out once, and added up late. */
  private readonly kindNumbers: KeyMap;
  private kinds: Shape[] = [];
  /** Two numbers for each kind: its markings not yet added up, and roughly the cells counted over one of them. */
  private census = new Float64Array(64);
  private kindBytes = 0;
  private readonly memo: KindMemo | undefined;
  private solving: Pausable<void> | undefined;
  private readonly cellsByDim: Count[] = [];
  private edges: Count = 0;

  /** With a `layout`, it can also `recall`. */
  constructor(
    private readonly model: Model,
    private readonly bytes: number,
    layout?: Layout,
  ) {
    const claims = (this.claims = new Claims(model));
    this.groups = new Groups(claims);
    this.cache = new ShapeCache(claims, (layout ? 0.45 : 0.6) * bytes);
    this.memo = layout && new KindMemo(regionsOf(model, claims, layout), layout, 0.15 * bytes);
    this.solver = new Solver(claims, this.cache, () => this.forget());
    this.locks = new LockCounter(claims);
    const claimants = new Int32Array(claims.resourceCount);
    for (const resource of claims.resource) claimants[resource]++;
    this.shared = Uint8Array.from(claimants, (count) => (count > 1 ? 1 : 0));
    this.signature = new Int32Array(model.events.length + 1);
    this.factors = this.signature.subarray(1);
    this.kindNumbers = new KeyMap(0.1 * bytes, 8);
  }

  get work(): number {
    return this.solver.work;
  }

  get recallPays(): boolean {
    return this.memo?.pays ?? false;
  }

  /** Counts over a packed marking if one of its kind has been seen. If not, `count` must be called for it next. */
  recall(keys: Keys, at: number): boolean {
    const kind = this.memo!.find(keys, at);
    if (kind >= 0) this.addMarking(kind);
    return kind >= 0;
  }

  /** Counts over a marking in which these events are enabled. If it returns false, `resume` goes on. */
  count(tokens: Float64Array, enabled: Int32Array, count: number): boolean {
    const { claims, cache, factors } = this;
    const { members, start } = this.groups;
    claims.load(tokens, enabled, count);
    this.missesLeft += MISS_SHARE;
    const groups = this.groups.split(enabled, count, this.shared);
    for (let group = 0; group < groups; group++) {
      const first = start[group];
      if (start[group + 1] === first + 1) {
        factors[group] = -this.copies(members[first]);
        continue;
      }
      factors[group] = cache.find(cache.keyOf(members, first, start[group + 1], this.model.maxDim));
      if (factors[group] < 0) {
        if (this.missesLeft < 1 && this.countLocks(enabled, count)) return true;
        this.missesLeft = Math.max(0, this.missesLeft - 1);
        this.solving = this.countSlowly(
          Array.from({ length: groups }, (_, index) => this.groups.copy(index)),
        );
        return this.resume();
      }
    }
    this.record(groups);
    return true;
  }

  resume(): boolean {
    try {
      return this.solving!.next().done === true;
    } catch (error) {
      // Only thousands of nested choices exhaust the stack, and each choice is one more running event.
      throw error instanceof RangeError ? tooManyEvents(this.model) : error;
    }
  }

  counts(): Counts {
    this.addUp();
    return { ...NO_COUNTS, cellsByDim: [...this.cellsByDim], starters: this.edges, terminators: this.edges };
  }

  private copies(event: number): number {
    const copies = this.claims.copies(event);
    if (copies > LIMITS.dimension) checkCopies(this.model, event, copies);
    return copies < this.model.maxDim ? copies : this.model.maxDim;
  }

  private countLocks(enabled: Int32Array, count: number): boolean {
    const steps = count <= this.model.maxDim ? this.locks.count(enabled, count) : -1;
    if (steps < 0) return false;
    this.cells += steps - 1 - count;
    this.memo?.learnNothing();
    return true;
  }

  private *countSlowly(groups: number[][]): Pausable<void> {
    const { cache, factors } = this;
    const { maxDim } = this.model;
    const shapes: (Shape | undefined)[] = [];
    for (const group of groups) {
      for (const event of group) this.copies(event);
      if (group.length === 1) {
        shapes.push(undefined);
        continue;
      }
      const known = cache.find(cache.keyOf(group, 0, group.length, maxDim));
      const shape = known >= 0 ? cache.shapes[known] : yield* this.solver.solve(group, maxDim);
      if (known < 0) cache.remember(cache.keyOf(group, 0, group.length, maxDim), shape);
      shapes.push(shape);
    }
    // Numbers are taken last, because solving may have emptied the cache.
    shapes.forEach((shape, i) => (factors[i] = shape ? cache.numberOf(shape) : -this.copies(groups[i][0])));
    this.record(groups.length);
  }

  private record(groups: number): void {
    const { signature } = this;
    signature[0] = groups;
    this.memo?.learnGroups(this.groups, this.factors, groups);
    sortPrefix(this.factors, groups);
    const known = this.kindNumbers.get(signature, 0);
    const kind = known >= 0 ? known : this.addKind(this.multiplyOut(groups));
    this.addMarking(kind);
    this.memo?.learnKind(kind);
    if (known >= 0) return;
    if (!this.kindNumbers.set(signature, 0, kind) || this.kindBytes > 0.3 * this.bytes) this.forgetKinds();
  }

  private addMarking(kind: number): void {
    this.census[2 * kind]++;
    this.cells += this.census[2 * kind + 1];
  }

  private addKind(shape: Shape): number {
    const kind = this.kinds.push(shape) - 1;
    this.kindBytes += heapBytes(shape);
    this.census = atLeast(this.census, 2 * kind + 2);
    this.census[2 * kind + 1] = shape.cells.slice(2).reduce<number>((sum, cells) => sum + Number(cells), 0);
    return kind;
  }

  private multiplyOut(groups: number): Shape {
    const { model } = this;
    const parts = Array.from(this.factors.subarray(0, groups), (factor) =>
      factor < 0 ? chain(-factor) : this.cache.shapes[factor],
    );
    const dimension = parts.reduce((sum, { cells }) => sum + cells.length - 1, 0);
    if (Math.min(dimension, model.maxDim) > LIMITS.dimension) throw tooManyEvents(model);
    const shape = parts.reduce((all, part) => product(all, part, model.maxDim), POINT);
    this.solver.work += shape.cells.length * dimension;
    return shape;
  }

  private addUp(): void {
    this.kinds.forEach((shape, kind) => {
      this.addShape(shape, this.census[2 * kind]);
      this.census[2 * kind] = 0;
    });
    this.addShape(this.locks.take(), 1);
  }

  private addShape(shape: Shape, markings: number): void {
    const { cellsByDim } = this;
    for (let d = 2; d < shape.cells.length && markings > 0; d++) {
      while (cellsByDim.length <= d) cellsByDim.push(0);
      cellsByDim[d] = add(cellsByDim[d], multiply(shape.cells[d], markings));
      this.edges = add(this.edges, multiply(shape.edges[d], markings));
    }
  }

  private forgetKinds(): void {
    this.addUp();
    this.kindNumbers.clear();
    this.memo?.forgetKinds();
    this.kinds = [];
    this.kindBytes = 0;
  }

  /** Kinds are named by shape numbers, so they go when the cache does. */
  private forget(): void {
    this.forgetKinds();
    this.cache.clear();
    this.memo?.forgetShapes();
  }
}
