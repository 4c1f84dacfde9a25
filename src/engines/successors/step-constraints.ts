import { atLeast } from '../../base/keys/words.js';
import { tokensAt } from '../../net/multiset.js';
import type { Event, Model } from '../../semantics/model.js';
import { rowStarts } from '../../simulation/rows.js';

interface Constraint {
  resource: number;
  use: number;
  floor: number;
}

/** In a corner M, a resource's level is `base + sign * M(place)`. */
interface Resource {
  place: number;
  base: number;
  sign: number;
}

/**
 * `semantics/inhibitor-arcs.ts` for the cells over one corner. The corner is fixed, so each condition is linear: an event
 * lowers a resource by its `use`, and while it runs the resource must not fall below its `floor`.
 * The resources are a place's tokens (input and read arcs), its free capacity, its tokens counted
 * negatively (inhibitor arcs, a posteriori), and the right to run a transition (no autoconcurrency).
 */
export class StepConstraints {
  /** The constraints of event `e` lie from `start[e]` to `start[e + 1]`. */
  readonly start: Int32Array;
  readonly resource: Int32Array;
  readonly use: Float64Array;
  readonly resourceCount: number;
  private readonly floor: Float64Array;
  private readonly place: Int32Array;
  private readonly base: Float64Array;
  private readonly sign: Float64Array;
  private readonly level: Float64Array;
  /** The highest floor among the running events. */
  private readonly held: Float64Array;
  /** Old values to restore; adding a use back could round. */
  private trail = new Float64Array(1024);
  private trailEnd = 0;

  constructor(model: Model) {
    const { constraints, resources } = listConstraints(model);
    const all = constraints.flat();
    this.start = rowStarts(constraints);
    this.resource = Int32Array.from(all, ({ resource }) => resource);
    this.use = Float64Array.from(all, ({ use }) => use);
    this.floor = Float64Array.from(all, ({ floor }) => floor);
    this.resourceCount = resources.length;
    this.place = Int32Array.from(resources, ({ place }) => place);
    this.base = Float64Array.from(resources, ({ base }) => base);
    this.sign = Float64Array.from(resources, ({ sign }) => sign);
    this.level = new Float64Array(resources.length);
    this.held = new Float64Array(resources.length);
  }

  /** Moves to a corner in which these events are enabled and none runs. */
  load(tokens: Float64Array, events: Int32Array, count: number): void {
    const { start, resource, place, base, sign, level, held } = this;
    this.trailEnd = 0;
    for (let i = 0; i < count; i++) {
      for (let constraint = start[events[i]], end = start[events[i] + 1]; constraint < end; constraint++) {
        const r = resource[constraint];
        level[r] = sign[r] === 0 ? base[r] : base[r] + sign[r] * tokens[place[r]];
        held[r] = -Infinity;
      }
    }
  }

  /** How much of the constrained resource can still be used, if the constraint's event is to run. */
  slack(constraint: number): number {
    const r = this.resource[constraint];
    const held = this.held[r];
    const floor = this.floor[constraint];
    return this.level[r] - (held > floor ? held : floor);
  }

  /** The places whose tokens decide the levels of an event's resources. */
  placesOf(event: number): number[] {
    const resources = [...this.resource.subarray(this.start[event], this.start[event + 1])];
    return resources.filter((r) => this.sign[r] !== 0).map((r) => this.place[r]);
  }

  /** The event's constraint on a resource, or -1. */
  constraintOn(event: number, resource: number): number {
    for (let constraint = this.start[event]; constraint < this.start[event + 1]; constraint++) {
      if (this.resource[constraint] === resource) return constraint;
    }
    return -1;
  }

  allows(event: number): boolean {
    for (let constraint = this.start[event], end = this.start[event + 1]; constraint < end; constraint++) {
      if (this.slack(constraint) < this.use[constraint]) return false;
    }
    return true;
  }

  /** How many more copies of an allowed event can start, if no other does. */
  copies(event: number): number {
    let copies = Infinity;
    for (let constraint = this.start[event], end = this.start[event + 1]; constraint < end; constraint++) {
      const use = this.use[constraint];
      if (use === 0) continue;
      const fitting = use === 1 ? this.slack(constraint) : Math.floor(this.slack(constraint) / use);
      if (fitting < copies) copies = fitting;
    }
    return copies;
  }

  begin(event: number): void {
    const { resource, level, held, floor } = this;
    for (let constraint = this.start[event], end = this.start[event + 1]; constraint < end; constraint++) {
      const r = resource[constraint];
      if (this.trailEnd === this.trail.length) this.trail = atLeast(this.trail, this.trailEnd + 2);
      this.trail[this.trailEnd++] = level[r];
      this.trail[this.trailEnd++] = held[r];
      level[r] -= this.use[constraint];
      if (floor[constraint] > held[r]) held[r] = floor[constraint];
    }
  }

  /** Undoes the latest `begin`, which was for this event. */
  undo(event: number): void {
    const { resource, level, held, trail } = this;
    for (
      let constraint = this.start[event + 1] - 1, first = this.start[event];
      constraint >= first;
      constraint--
    ) {
      held[resource[constraint]] = trail[--this.trailEnd];
      level[resource[constraint]] = trail[--this.trailEnd];
    }
  }
}

function listConstraints({ events, rules, capacity, definition }: Model): {
  constraints: Constraint[][];
  resources: Resource[];
} {
  const resources: Resource[] = [];
  const kind = (describe: (key: number) => Resource): ((key: number) => number) => {
    const numbers = new Map<number, number>();
    return (key) => {
      if (!numbers.has(key)) numbers.set(key, resources.push(describe(key)) - 1);
      return numbers.get(key)!;
    };
  };
  const tokens = kind((place) => ({ place, base: 0, sign: 1 }));
  const room = kind((place) => ({ place, base: capacity[place], sign: -1 }));
  const absence = kind((place) => ({ place, base: 0, sign: -1 }));
  const turn = kind(() => ({ place: 0, base: 1, sign: 0 }));
  const inhibiting = definition.interference ? events.flatMap(({ inhibitors }) => inhibitors) : [];
  const watched = new Set(inhibiting.map(([place]) => place));

  const constraintsOf = (
    { pre, post, effect, inhibitors, reads: allReads }: Event,
    event: number,
  ): Constraint[] => {
    const reads = definition.testedIn === 'corner' && !definition.interference ? [] : allReads;
    const constraints: Constraint[] = [];
    for (const place of new Set([...pre, ...reads].map(([place]) => place))) {
      const use = tokensAt(pre, place);
      constraints.push({ resource: tokens(place), use, floor: Math.max(0, tokensAt(reads, place) - use) });
    }
    for (const [place, gain] of effect) {
      if (gain > 0 && capacity[place] !== Infinity)
        constraints.push({ resource: room(place), use: gain, floor: 0 });
    }
    for (const place of new Set([...post, ...inhibitors].map(([place]) => place))) {
      if (!watched.has(place)) continue;
      const use = tokensAt(post, place);
      constraints.push({
        resource: absence(place),
        use,
        floor: 1 - (tokensAt(inhibitors, place) || Infinity) - use,
      });
    }
    if (!rules.autoconcurrency) constraints.push({ resource: turn(event), use: 1, floor: 0 });
    return constraints;
  };
  return { constraints: events.map(constraintsOf), resources };
}
