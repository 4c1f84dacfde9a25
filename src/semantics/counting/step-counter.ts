import { type Keys, sizeAt } from '../../base/key-buffer.js';
import { LIMITS } from '../../base/limits.js';
import { sortPrefix } from '../../base/words.js';
import { Claims } from '../claims.js';
import { type Counts, NO_COUNTS } from '../counts.js';
import { checkCopies, tooManyEvents } from '../halts.js';
import type { Layout } from '../layout.js';
import type { Model } from '../model.js';
import { Groups } from './groups.js';
import { KindMemo } from './kind-memo.js';
import { Kinds } from './kinds.js';
import { LockCounter } from './lock-counter.js';
import { regionsOf } from './regions.js';
import { ShapeCache } from './shape-cache.js';
import { chain, POINT, product, type Shape } from './shape.js';
import { type Pausable, Solver } from './solver.js';

/** The solver may always fill the cache this often, and beyond that for this share of the markings. */
const FREE_MISSES = 2_000;
const MISS_SHARE = 1 / 64;

/** Counts the cells of dimension 2 and more over each marking, and their edges, without listing them. */
export class StepCounter {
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
  private readonly kinds: Kinds;
  private readonly memo: KindMemo | undefined;
  private solving: Pausable<void> | undefined;

  /** With a `layout`, it can also `recall`. */
  constructor(
    private readonly model: Model,
    bytes: number,
    layout?: Layout,
  ) {
    const claims = (this.claims = new Claims(model));
    this.groups = new Groups(claims);
    this.cache = new ShapeCache(claims, (layout ? 0.35 : 0.6) * bytes);
    this.memo = layout && new KindMemo(regionsOf(model, claims, layout), layout, 0.25 * bytes);
    this.solver = new Solver(claims, this.cache, () => this.forget());
    this.locks = new LockCounter(claims);
    const claimants = new Int32Array(claims.resourceCount);
    for (const resource of claims.resource) claimants[resource]++;
    this.shared = Uint8Array.from(claimants, (count) => (count > 1 ? 1 : 0));
    this.signature = new Int32Array(model.events.length + 1);
    this.factors = this.signature.subarray(1);
    const kindBytes = Math.max(0.4 * bytes, 64 * this.signature.length);
    this.kinds = new Kinds(
      kindBytes,
      (keys, at) => this.multiplyOut(keys, at),
      () => this.memo?.forgetKinds(),
    );
  }

  /** The cells counted so far, roughly. */
  get cells(): number {
    return this.kinds.cells;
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
    if (kind >= 0) this.kinds.addMarking(kind);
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
    const { kinds } = this;
    kinds.addUp();
    kinds.addShape(this.locks.take(), 1);
    return {
      ...NO_COUNTS,
      cellsByDim: [...kinds.cellsByDim],
      starters: kinds.edges,
      terminators: kinds.edges,
    };
  }

  private copies(event: number): number {
    const copies = this.claims.copies(event);
    if (copies > LIMITS.dimension) checkCopies(this.model, event, copies);
    return copies < this.model.maxDim ? copies : this.model.maxDim;
  }

  private countLocks(enabled: Int32Array, count: number): boolean {
    const steps = count <= this.model.maxDim ? this.locks.count(enabled, count) : -1;
    if (steps < 0) return false;
    this.kinds.cells += steps - 1 - count;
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
    const { signature, factors, kinds, memo } = this;
    signature[0] = groups;
    memo?.learnGroups(this.groups, factors, groups);
    sortPrefix(factors, groups);
    const kind = kinds.numberOf(signature);
    kinds.addMarking(kind);
    memo?.learnKind(kind);
  }

  private multiplyOut(signature: Keys, at: number): Shape {
    const { model } = this;
    const parts: Shape[] = [];
    for (const factor of signature.subarray(at + 1, at + sizeAt(signature, at)))
      parts.push(factor < 0 ? chain(-factor) : this.cache.shapes[factor]);
    const dimension = parts.reduce((sum, { cells }) => sum + cells.length - 1, 0);
    if (Math.min(dimension, model.maxDim) > LIMITS.dimension) throw tooManyEvents(model);
    const shape = parts.reduce((all, part) => product(all, part, model.maxDim), POINT);
    this.solver.work += shape.cells.length * dimension;
    return shape;
  }

  /** Kinds are named by shape numbers, so they go when the cache does. */
  private forget(): void {
    this.kinds.forget();
    this.cache.clear();
    this.memo?.forgetShapes();
  }
}
