import { OneTokenSearch } from './one-token-sets.js';
import { skeletonOf, type Skeleton } from './skeleton.js';
import type { Invariants } from '../logic/simplify.js';
import { magnitudeOf, type Term } from '../logic/terms.js';
import type { Multiset } from '../net/multiset.js';
import type { Model } from '../semantics/model.js';
import { semiflowsOf } from './semiflows.js';

/** A weighted sum of places never passes `total`. */
interface BoundedSum {
  weights: Map<number, number>;
  total: number;
}

/** What the arcs of a net show of all its markings, and of the free tokens in all its cells. */
export class Bounds implements Invariants {
  /** Not for a G-net, whose arcs show nothing. */
  private readonly skeleton: Skeleton | undefined;
  /** By place. */
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  /** By place, the sum that bounds it most tightly, and of those the one with the most places. */
  private readonly sumOf: (BoundedSum | undefined)[] = [];
  private hasSums = false;

  constructor(private readonly model: Model) {
    const skeleton = (this.skeleton = model.hasMemory ? undefined : skeletonOf(model));
    this.least = skeleton?.initial.slice() ?? new Float64Array(model.placeCount);
    this.most = skeleton?.initial.slice() ?? model.capacity;
    if (skeleton === undefined) return;
    for (const { pre, effect } of skeleton.events) {
      for (const [place] of pre) this.least[place] = 0;
      for (const [place, gain] of effect) if (gain > 0) this.most[place] = model.capacity[place];
    }
  }

  mayStart(event: number): boolean {
    return this.skeleton === undefined || this.skeleton.liveOf[event] !== undefined;
  }

  upperBound(term: Term): number {
    const { least, most, sumOf, model } = this;
    if (term.places.some(([, factor]) => factor > 0)) this.findSums();
    const copies = model.rules.autoconcurrency ? model.maxDim : 1;
    const parts = [term.constant, term.dim > 0 ? term.dim * model.maxDim : 0];
    for (const [event, factor] of term.events)
      if (factor > 0 && this.mayStart(event)) parts.push(factor * copies);
    // The places of one sum have two bounds: each at its fullest, and all tokens of the sum where they count most.
    const bounds = new Map<BoundedSum, [apart: number, together: number]>();
    for (const [place, factor] of term.places) {
      const [sum, own] = [factor > 0 ? sumOf[place] : undefined, factor * (factor < 0 ? least : most)[place]];
      const [apart, together] = (sum && bounds.get(sum)) ?? [0, 0];
      if (sum)
        bounds.set(sum, [
          apart + own,
          Math.max(together, quotient(factor * sum.total, sum.weights.get(place)!)),
        ]);
      else parts.push(own);
    }
    const all = [...parts, ...[...bounds.values()].map((both) => Math.min(...both))];
    const isExact =
      all.reduce((sum, part) => sum + Math.abs(part), magnitudeOf(term)) <= Number.MAX_SAFE_INTEGER;
    return isExact ? all.reduce((a, b) => a + b, 0) : Infinity;
  }

  /** In a large net that takes seconds, so it waits for a term that needs it. */
  private findSums(): void {
    const { skeleton, hasSums } = this;
    this.hasSums = true;
    if (hasSums || skeleton === undefined) return;
    const sets = new OneTokenSearch(skeleton)
      .find()
      .map((places): Multiset => places.map((place) => [place, 1]));
    for (const weights of [...sets, ...semiflowsOf(skeleton)].sort((a, b) => a.length - b.length))
      this.learn(weights, skeleton);
  }

  private learn(weights: Multiset, { initial }: Skeleton): void {
    const sum = {
      weights: new Map(weights),
      total: weights.reduce((all, [place, weight]) => all + weight * initial[place], 0),
    };
    for (const [place, weight] of weights) {
      const bound = quotient(sum.total, weight);
      if (bound <= this.most[place] && bound < Infinity) [this.most[place], this.sumOf[place]] = [bound, sum];
    }
  }
}

/** Rounded down; or infinite, where the dividend may have been rounded. */
function quotient(dividend: number, divisor: number): number {
  return Number.isSafeInteger(dividend) ? (dividend - (dividend % divisor)) / divisor : Infinity;
}
