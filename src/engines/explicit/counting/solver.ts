import type { StepConstraints } from '../../successors/step-constraints.js';
import { Groups } from './groups.js';
import type { PolynomialCache } from './polynomial-cache.js';
import { addSteps, chain, CUBES, POINT, product, type StepPolynomial } from './step-polynomial.js';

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
  private readonly users: Int32Array;
  private readonly binding: Uint8Array;
  /** By resource, the last call of `twinsAmong` in which another event used it. */
  private readonly wanted: Float64Array;
  private stamp = 0;

  constructor(
    private readonly constraints: StepConstraints,
    private readonly cache: PolynomialCache,
    private readonly makeRoom: () => void,
  ) {
    this.groups = new Groups(constraints);
    this.allowed = new Int32Array(constraints.start.length);
    this.demand = new Float64Array(constraints.resourceCount);
    this.supply = new Float64Array(constraints.resourceCount);
    this.users = new Int32Array(constraints.resourceCount);
    this.binding = new Uint8Array(constraints.resourceCount);
    this.wanted = new Float64Array(constraints.resourceCount);
  }

  /** The steps of at most `room` of these events that can join those running now. */
  *solve(events: readonly number[], room: number): Pausable<StepPolynomial> {
    const { constraints, cache, allowed } = this;
    this.work += 8 + events.length;
    if (this.work > this.nextPause) {
      this.nextPause = this.work + WORK_BETWEEN_PAUSES;
      yield;
    }
    let count = 0;
    for (const event of events) if (constraints.allows(event)) allowed[count++] = event;
    if (count === 0 || room === 0) return POINT;
    if (room === 1) return { cells: [1, count], edges: [0, count] };
    this.findBinding(count, room);
    const { members, start } = this.groups;
    const entangled: number[][] = [];
    const pivots: number[] = [];
    let polynomial = POINT;
    let singles = 0;
    for (let group = 0, groups = this.groups.split(allowed, count, this.binding); group < groups; group++) {
      if (start[group + 1] > start[group] + 1) {
        entangled.push(this.groups.copy(group));
        // Branching overwrites what `pivot` reads, so all pivots are chosen first.
        pivots.push(this.pivot(entangled[entangled.length - 1]));
        continue;
      }
      const copies = Math.min(room, constraints.copies(members[start[group]]));
      if (copies === 1 && singles < Math.min(room, CUBES.length - 1)) singles++;
      else polynomial = this.multiply(polynomial, chain(copies), room);
    }
    polynomial = this.multiply(polynomial, CUBES[singles], room);
    for (let i = 0; i < entangled.length; i++) {
      const part = this.recall(entangled[i], room) ?? (yield* this.branch(entangled[i], pivots[i], room));
      polynomial = this.multiply(polynomial, part, room);
    }
    if (cache.isFull) this.makeRoom();
    return polynomial;
  }

  private multiply(a: StepPolynomial, b: StepPolynomial, room: number): StepPolynomial {
    this.work += a.cells.length * b.cells.length;
    return product(a, b, room);
  }

  private recall(group: number[], room: number): StepPolynomial | undefined {
    const number = this.cache.find(this.cache.keyOf(group, 0, group.length, room));
    return number < 0 ? undefined : this.cache.polynomials[number];
  }

  /** Sorts the steps by the first user of the pivot that they contain, and by its number of copies. */
  private *branch(group: number[], pivot: number, room: number): Pausable<StepPolynomial> {
    const { constraints } = this;
    const sum: StepPolynomial = { cells: [], edges: [] };
    const users = group.filter((event) => constraints.constraintOn(event, pivot) >= 0);
    const others = group.filter((event) => constraints.constraintOn(event, pivot) < 0);
    if (this.admitsOne(users, pivot)) {
      // Mostly the pivot is a lock. Whoever takes it shuts out the other users, and many leave the same rest.
      const twins = this.twinsAmong(users, others);
      const rests: StepPolynomial[] = [];
      for (let i = 0; i < users.length; i++) {
        constraints.begin(users[i]);
        rests.push(twins[i] < i ? rests[twins[i]] : yield* this.solve(others, room - 1));
        constraints.undo(users[i]);
        addSteps(sum, rests[i], 1);
      }
    } else {
      let rest = group;
      for (const event of users) {
        rest = rest.filter((other) => other !== event);
        let copies = 0;
        while (copies < room && constraints.allows(event)) {
          constraints.begin(event);
          copies++;
          addSteps(sum, yield* this.solve(rest, room - copies), copies);
        }
        for (; copies > 0; copies--) constraints.undo(event);
      }
    }
    addSteps(sum, yield* this.solve(others, room), 0);
    this.cache.remember(this.cache.keyOf(group, 0, group.length, room), sum);
    return sum;
  }

  /** For each user, the first that affects the others just as it does: by no constraint, or by one equal constraint. */
  private twinsAmong(users: number[], others: number[]): number[] {
    const { constraints, wanted } = this;
    const { start, resource, use } = constraints;
    const stamp = ++this.stamp;
    for (const event of others)
      for (let constraint = start[event]; constraint < start[event + 1]; constraint++)
        wanted[resource[constraint]] = stamp;
    const [NONE, SEVERAL] = [-1, -2];
    const felt = users.map((event) => {
      let found = NONE;
      for (let constraint = start[event]; constraint < start[event + 1]; constraint++) {
        if (wanted[resource[constraint]] === stamp) found = found === NONE ? constraint : SEVERAL;
      }
      return found;
    });
    const equal = (a: number, b: number): boolean =>
      a < 0 || b < 0
        ? a === b
        : resource[a] === resource[b] && use[a] === use[b] && constraints.slack(a) === constraints.slack(b);
    return felt.map((constraint, index) =>
      constraint === SEVERAL ? index : felt.findIndex((other) => equal(constraint, other)),
    );
  }

  /** Whether no two of these users fit into the resource together. */
  private admitsOne(users: number[], resource: number): boolean {
    const { constraints } = this;
    let slack = 0;
    let use = Infinity;
    for (const event of users) {
      const constraint = constraints.constraintOn(event, resource);
      slack = Math.max(slack, constraints.slack(constraint));
      use = Math.min(use, constraints.use[constraint]);
    }
    return 2 * use > slack;
  }

  /** A resource that suffices for all its users at once ties nothing together. */
  private findBinding(count: number, room: number): void {
    const { constraints, allowed, demand, supply, users, binding } = this;
    const { start, resource, use } = constraints;
    for (let i = 0; i < count; i++) {
      for (let constraint = start[allowed[i]]; constraint < start[allowed[i] + 1]; constraint++) {
        demand[resource[constraint]] = users[resource[constraint]] = 0;
        supply[resource[constraint]] = Infinity;
      }
    }
    for (let i = 0; i < count; i++) {
      const copies = Math.min(room, constraints.copies(allowed[i]));
      for (let constraint = start[allowed[i]]; constraint < start[allowed[i] + 1]; constraint++) {
        const r = resource[constraint];
        users[r]++;
        demand[r] += copies * use[constraint];
        supply[r] = Math.min(supply[r], constraints.slack(constraint));
        binding[r] = demand[r] > supply[r] ? 1 : 0;
      }
    }
  }

  /** The binding resource with the most users; among equals the middle one, which halves a chain. */
  private pivot(group: number[]): number {
    const { start, resource } = this.constraints;
    let pivot = -1;
    let best = -Infinity;
    for (let i = 0; i < group.length; i++) {
      for (let constraint = start[group[i]]; constraint < start[group[i] + 1]; constraint++) {
        const r = resource[constraint];
        const score = this.users[r] - Math.abs(i / group.length - 0.5);
        if (this.binding[r] === 0 || score <= best) continue;
        pivot = r;
        best = score;
      }
    }
    return pivot;
  }
}
