import type { Claims } from '../claims.js';
import { Groups } from './groups.js';
import type { ShapeCache } from './shape-cache.js';
import { addSteps, chain, CUBES, POINT, product, type Shape } from './shape.js';

/** A computation that yields now and then, so that a hard marking never blocks a signal or a timeout. */
export type Pausable<T> = Generator<void, T, void>;

const WORK_BETWEEN_PAUSES = 200_000;

/**
 * Counts the steps of events that constrain one another. It branches on the most contested resource;
 * what remains falls apart into smaller groups, which recur and are cached.
 */
export class Solver {
  /** Events looked at so far. */
  work = 0;
  private nextPause = WORK_BETWEEN_PAUSES;
  private readonly groups: Groups;
  private readonly allowed: Int32Array;
  /** By resource: the most that the events could use, the least slack among them, and their number. */
  private readonly demand: Float64Array;
  private readonly supply: Float64Array;
  private readonly claimants: Int32Array;
  private readonly binding: Uint8Array;
  /** By resource, the last call of `twinsAmong` in which another event claimed it. */
  private readonly wanted: Float64Array;
  private stamp = 0;

  constructor(
    private readonly claims: Claims,
    private readonly cache: ShapeCache,
    private readonly makeRoom: () => void,
  ) {
    this.groups = new Groups(claims);
    this.allowed = new Int32Array(claims.start.length);
    this.demand = new Float64Array(claims.resourceCount);
    this.supply = new Float64Array(claims.resourceCount);
    this.claimants = new Int32Array(claims.resourceCount);
    this.binding = new Uint8Array(claims.resourceCount);
    this.wanted = new Float64Array(claims.resourceCount);
  }

  /** The steps of at most `room` of these events that can join those running now. */
  *solve(events: readonly number[], room: number): Pausable<Shape> {
    const { claims, cache, allowed } = this;
    this.work += 8 + events.length;
    if (this.work > this.nextPause) {
      this.nextPause = this.work + WORK_BETWEEN_PAUSES;
      yield;
    }
    let count = 0;
    for (const event of events) if (claims.allows(event)) allowed[count++] = event;
    if (count === 0 || room === 0) return POINT;
    if (room === 1) return { cells: [1, count], edges: [0, count] };
    this.findBinding(count, room);
    const { members, start } = this.groups;
    const entangled: number[][] = [];
    const pivots: number[] = [];
    let shape = POINT;
    let singles = 0;
    for (let group = 0, groups = this.groups.split(allowed, count, this.binding); group < groups; group++) {
      if (start[group + 1] > start[group] + 1) {
        entangled.push(this.groups.copy(group));
        // Branching overwrites what `pivot` reads, so all pivots are chosen first.
        pivots.push(this.pivot(entangled[entangled.length - 1]));
        continue;
      }
      const copies = Math.min(room, claims.copies(members[start[group]]));
      if (copies === 1 && singles < Math.min(room, CUBES.length - 1)) singles++;
      else shape = this.multiply(shape, chain(copies), room);
    }
    shape = this.multiply(shape, CUBES[singles], room);
    for (let i = 0; i < entangled.length; i++) {
      const part = this.recall(entangled[i], room) ?? (yield* this.branch(entangled[i], pivots[i], room));
      shape = this.multiply(shape, part, room);
    }
    if (cache.isFull) this.makeRoom();
    return shape;
  }

  private multiply(a: Shape, b: Shape, room: number): Shape {
    this.work += a.cells.length * b.cells.length;
    return product(a, b, room);
  }

  private recall(group: number[], room: number): Shape | undefined {
    const number = this.cache.find(this.cache.keyOf(group, 0, group.length, room));
    return number < 0 ? undefined : this.cache.shapes[number];
  }

  /** Sorts the steps by the first claimant of the pivot that they contain, and by its number of copies. */
  private *branch(group: number[], pivot: number, room: number): Pausable<Shape> {
    const { claims } = this;
    const sum: Shape = { cells: [], edges: [] };
    const claimants = group.filter((event) => claims.claimOn(event, pivot) >= 0);
    const others = group.filter((event) => claims.claimOn(event, pivot) < 0);
    if (this.admitsOne(claimants, pivot)) {
      // Mostly the pivot is a lock. Whoever takes it shuts out the other claimants, and many leave the same rest.
      const twins = this.twinsAmong(claimants, others);
      const rests: Shape[] = [];
      for (let i = 0; i < claimants.length; i++) {
        claims.begin(claimants[i]);
        rests.push(twins[i] < i ? rests[twins[i]] : yield* this.solve(others, room - 1));
        claims.undo(claimants[i]);
        addSteps(sum, rests[i], 1);
      }
    } else {
      let rest = group;
      for (const event of claimants) {
        rest = rest.filter((other) => other !== event);
        let copies = 0;
        while (copies < room && claims.allows(event)) {
          claims.begin(event);
          copies++;
          addSteps(sum, yield* this.solve(rest, room - copies), copies);
        }
        for (; copies > 0; copies--) claims.undo(event);
      }
    }
    addSteps(sum, yield* this.solve(others, room), 0);
    this.cache.remember(this.cache.keyOf(group, 0, group.length, room), sum);
    return sum;
  }

  /** For each claimant, the first that affects the others just as it does: by no claim, or by one equal claim. */
  private twinsAmong(claimants: number[], others: number[]): number[] {
    const { claims, wanted } = this;
    const { start, resource, use } = claims;
    const stamp = ++this.stamp;
    for (const event of others)
      for (let claim = start[event]; claim < start[event + 1]; claim++) wanted[resource[claim]] = stamp;
    const [NONE, SEVERAL] = [-1, -2];
    const felt = claimants.map((event) => {
      let found = NONE;
      for (let claim = start[event]; claim < start[event + 1]; claim++) {
        if (wanted[resource[claim]] === stamp) found = found === NONE ? claim : SEVERAL;
      }
      return found;
    });
    const equal = (a: number, b: number): boolean =>
      a < 0 || b < 0
        ? a === b
        : resource[a] === resource[b] && use[a] === use[b] && claims.slack(a) === claims.slack(b);
    return felt.map((claim, index) =>
      claim === SEVERAL ? index : felt.findIndex((other) => equal(claim, other)),
    );
  }

  /** Whether no two of these claimants fit into the resource together. */
  private admitsOne(claimants: number[], resource: number): boolean {
    const { claims } = this;
    let slack = 0;
    let use = Infinity;
    for (const event of claimants) {
      const claim = claims.claimOn(event, resource);
      slack = Math.max(slack, claims.slack(claim));
      use = Math.min(use, claims.use[claim]);
    }
    return 2 * use > slack;
  }

  /** A resource that suffices for all its claimants at once ties nothing together. */
  private findBinding(count: number, room: number): void {
    const { claims, allowed, demand, supply, claimants, binding } = this;
    const { start, resource, use } = claims;
    for (let i = 0; i < count; i++) {
      for (let claim = start[allowed[i]]; claim < start[allowed[i] + 1]; claim++) {
        demand[resource[claim]] = claimants[resource[claim]] = 0;
        supply[resource[claim]] = Infinity;
      }
    }
    for (let i = 0; i < count; i++) {
      const copies = Math.min(room, claims.copies(allowed[i]));
      for (let claim = start[allowed[i]]; claim < start[allowed[i] + 1]; claim++) {
        const r = resource[claim];
        claimants[r]++;
        demand[r] += copies * use[claim];
        supply[r] = Math.min(supply[r], claims.slack(claim));
        binding[r] = demand[r] > supply[r] ? 1 : 0;
      }
    }
  }

  /** The binding resource with the most claimants; among equals the middle one, which halves a chain. */
  private pivot(group: number[]): number {
    const { start, resource } = this.claims;
    let pivot = -1;
    let best = -Infinity;
    for (let i = 0; i < group.length; i++) {
      for (let claim = start[group[i]]; claim < start[group[i] + 1]; claim++) {
        const r = resource[claim];
        const score = this.claimants[r] - Math.abs(i / group.length - 0.5);
        if (this.binding[r] === 0 || score <= best) continue;
        pivot = r;
        best = score;
      }
    }
    return pivot;
  }
}
