import { oneTokenSets } from '../engines/symbolic/orders/one-token-sets.js';
import { skeletonOf, type Skeleton } from '../engines/symbolic/skeleton.js';
import type { Invariants } from '../logic/simplify.js';
import { magnitudeOf, type Term } from '../logic/terms.js';
import type { Model } from '../semantics/model.js';

/** What the arcs of a net show of all its markings, and of the free tokens in all its cells. */
export class Structure implements Invariants {
  /** Not for a G-net, whose arcs show nothing. */
  private readonly skeleton: Skeleton | undefined;
  /** By place. */
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  /** By place, a set of places that have at most one token among them, or -1. */
  private readonly setOf: Int32Array;

  constructor(private readonly model: Model) {
    const skeleton = (this.skeleton = model.hasMemory ? undefined : skeletonOf(model));
    this.least = skeleton?.initial.slice() ?? new Float64Array(model.placeCount);
    this.most = skeleton?.initial.slice() ?? model.capacity;
    this.setOf = new Int32Array(model.placeCount).fill(-1);
    for (const { pre, effect } of skeleton?.events ?? []) {
      for (const [place] of pre) this.least[place] = 0;
      for (const [place, gain] of effect) if (gain > 0) this.most[place] = model.capacity[place];
    }
    const sets = skeleton ? oneTokenSets(skeleton).sort((a, b) => a.length - b.length) : [];
    sets.forEach((places, set) =>
      places.forEach(
        (place) => ((this.setOf[place] = set), (this.most[place] = Math.min(this.most[place], 1))),
      ),
    );
  }

  mayStart(event: number): boolean {
    return this.skeleton === undefined || this.skeleton.liveOf[event] !== undefined;
  }

  upperBound(term: Term): number {
    const { least, most, setOf, model } = this;
    const copies = model.rules.autoconcurrency ? model.maxDim : 1;
    const parts = [term.constant, term.dim > 0 ? term.dim * model.maxDim : 0];
    for (const [event, factor] of term.events)
      if (factor > 0 && this.mayStart(event)) parts.push(factor * copies);
    const bestInSet = new Map<number, number>();
    for (const [place, factor] of term.places) {
      if (factor < 0 || setOf[place] < 0) parts.push(factor * (factor < 0 ? least : most)[place]);
      else bestInSet.set(setOf[place], Math.max(bestInSet.get(setOf[place]) ?? 0, factor * most[place]));
    }
    const all = [...parts, ...bestInSet.values()];
    const isExact =
      all.reduce((sum, part) => sum + Math.abs(part), magnitudeOf(term)) <= Number.MAX_SAFE_INTEGER;
    return isExact ? all.reduce((a, b) => a + b, 0) : Infinity;
  }
}
