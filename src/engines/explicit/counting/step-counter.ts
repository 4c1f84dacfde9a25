import { type Keys, sizeAt } from '../../../base/keys/key-buffer.js';
import { sortPrefix } from '../../../base/keys/words.js';
import { LIMITS } from '../../../base/limits.js';
import { type Counts, NO_COUNTS } from '../../../cells/counts.js';
import { checkCopies, tooManyEvents } from '../../../semantics/finiteness.js';
import type { Model } from '../../../semantics/model.js';
import type { Layout } from '../../encoding/layout.js';
import { StepConstraints } from '../../successors/step-constraints.js';
import { ClassMemo } from './class-memo.js';
import { Groups } from './groups.js';
import { LockCounter } from './lock-counter.js';
import { MarkingClasses } from './marking-classes.js';
import { PolynomialCache } from './polynomial-cache.js';
import { regionsOf } from './regions.js';
import { type Pausable, Solver } from './solver.js';
import { chain, POINT, product, type StepPolynomial } from './step-polynomial.js';

/** The solver may always fill the cache this often, and beyond that for this share of the markings. */
const FREE_MISSES = 2_000;
const MISS_SHARE = 1 / 64;

/** Counts the cells of dimension 2 and more over each marking, and their edges, without listing them. */
export class StepCounter {
  private readonly constraints: StepConstraints;
  private readonly groups: Groups;
  private readonly cache: PolynomialCache;
  private readonly solver: Solver;
  private readonly locks: LockCounter;
  private missesLeft = FREE_MISSES;
  /** Flags the resources that several transitions use. */
  private readonly shared: Uint8Array;
  /** One entry for each group: a cached polynomial's number, or for a lone event minus its number of copies. */
  private readonly factors: Int32Array;
  /** The sorted factors, as a key. */
  private readonly signature: Int32Array;
  private readonly classes: MarkingClasses;
  private readonly memo: ClassMemo | undefined;
  private solving: Pausable<void> | undefined;

  /** With a `layout`, it can also `recall`. */
  constructor(
    private readonly model: Model,
    bytes: number,
    layout?: Layout,
  ) {
    const constraints = (this.constraints = new StepConstraints(model));
    this.groups = new Groups(constraints);
    this.cache = new PolynomialCache(constraints, (layout ? 0.35 : 0.6) * bytes);
    this.memo = layout && new ClassMemo(regionsOf(model, constraints, layout), layout, 0.25 * bytes);
    this.solver = new Solver(constraints, this.cache, () => this.forget());
    this.locks = new LockCounter(constraints);
    const users = new Int32Array(constraints.resourceCount);
    for (const resource of constraints.resource) users[resource]++;
    this.shared = Uint8Array.from(users, (count) => (count > 1 ? 1 : 0));
    this.signature = new Int32Array(model.events.length + 1);
    this.factors = this.signature.subarray(1);
    const classBytes = Math.max(0.4 * bytes, 64 * this.signature.length);
    this.classes = new MarkingClasses(
      classBytes,
      (keys, at) => this.multiplyOut(keys, at),
      () => this.memo?.forgetClasses(),
    );
  }

  /** The cells counted so far, roughly. */
  get cells(): number {
    return this.classes.cells;
  }

  get work(): number {
    return this.solver.work;
  }

  get recallPays(): boolean {
    return this.memo?.pays ?? false;
  }

  /** Counts over a packed marking if one of its class has been seen. If not, `count` must be called for it next. */
  recall(keys: Keys, at: number): boolean {
    const classId = this.memo!.find(keys, at);
    if (classId >= 0) this.classes.addMarking(classId);
    return classId >= 0;
  }

  /** Counts over a marking in which these events are enabled. If it returns false, `resume` goes on. */
  count(tokens: Float64Array, enabled: Int32Array, count: number): boolean {
    const { constraints, cache, factors } = this;
    const { members, start } = this.groups;
    constraints.load(tokens, enabled, count);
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
    const { classes } = this;
    classes.addUp();
    classes.addPolynomial(this.locks.take(), 1);
    const { cellsByDim, edges } = classes;
    return { ...NO_COUNTS, cellsByDim: [...cellsByDim], starters: edges, terminators: edges };
  }

  private copies(event: number): number {
    const copies = this.constraints.copies(event);
    if (copies > LIMITS.dimension) checkCopies(this.model, event, copies);
    return copies < this.model.maxDim ? copies : this.model.maxDim;
  }

  private countLocks(enabled: Int32Array, count: number): boolean {
    const steps = count <= this.model.maxDim ? this.locks.count(enabled, count) : -1;
    if (steps < 0) return false;
    this.classes.cells += steps - 1 - count;
    this.memo?.learnNothing();
    return true;
  }

  private *countSlowly(groups: number[][]): Pausable<void> {
    const { cache, factors } = this;
    const { maxDim } = this.model;
    const polynomials: (StepPolynomial | undefined)[] = [];
    for (const group of groups) {
      for (const event of group) this.copies(event);
      if (group.length === 1) {
        polynomials.push(undefined);
        continue;
      }
      const known = cache.find(cache.keyOf(group, 0, group.length, maxDim));
      const polynomial = known >= 0 ? cache.polynomials[known] : yield* this.solver.solve(group, maxDim);
      if (known < 0) cache.remember(cache.keyOf(group, 0, group.length, maxDim), polynomial);
      polynomials.push(polynomial);
    }
    // Numbers are taken last, because solving may have emptied the cache.
    polynomials.forEach(
      (polynomial, i) => (factors[i] = polynomial ? cache.numberOf(polynomial) : -this.copies(groups[i][0])),
    );
    this.record(groups.length);
  }

  private record(groups: number): void {
    const { signature, factors, classes, memo } = this;
    signature[0] = groups;
    memo?.learnGroups(this.groups, factors, groups);
    sortPrefix(factors, groups);
    const classId = classes.numberOf(signature);
    classes.addMarking(classId);
    memo?.learnClass(classId);
  }

  private multiplyOut(signature: Keys, at: number): StepPolynomial {
    const { model } = this;
    const parts: StepPolynomial[] = [];
    for (const factor of signature.subarray(at + 1, at + sizeAt(signature, at)))
      parts.push(factor < 0 ? chain(-factor) : this.cache.polynomials[factor]);
    const dimension = parts.reduce((sum, { cells }) => sum + cells.length - 1, 0);
    if (Math.min(dimension, model.maxDim) > LIMITS.dimension) throw tooManyEvents(model);
    const polynomial = parts.reduce((all, part) => product(all, part, model.maxDim), POINT);
    this.solver.work += polynomial.cells.length * dimension;
    return polynomial;
  }

  /** Classes of markings are named by polynomial numbers, so they go when the cache does. */
  private forget(): void {
    this.classes.forget();
    this.cache.clear();
    this.memo?.forgetPolynomials();
  }
}
