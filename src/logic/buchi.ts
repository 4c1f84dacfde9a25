import { Halt } from '../base/stop.js';
import type { Task } from '../base/task.js';
import { and, not, or, TRUE, truth, valueOf, type Digest, type Formula } from './formula.js';
import { partsOf, split, subformulasOf, type Ltl } from './ltl.js';

/** What an edge takes of the heap, with its conditions and the garbage of making them. */
const EDGE_BYTES = 2000;

/** An edge can be taken from the states of a net that meet its `guard`. */
export interface BuchiEdge {
  target: number;
  guard: Formula;
  /** The untils that it may put off, by number. Each has the condition under which the edge does not put it off. */
  untils: ReadonlyMap<number, Formula>;
}

/** A way to meet some formulas in one state, which leaves the `obligations` to the rest of the path. */
interface Way extends Omit<BuchiEdge, 'target'> {
  obligations: readonly number[];
}

const way = (
  guard: Formula,
  obligations: readonly number[] = [],
  untils: Way['untils'] = new Map(),
): Way => ({
  guard,
  obligations,
  untils,
});

/**
 * The automaton of an LTL formula, by Couvreur's tableau. A state is a set of subformulas that the rest of a path must meet,
 * and state 0 is the whole formula. A run is accepting unless it puts one until off for ever. Only the edges that are asked for are made.
 */
export class Buchi {
  /** What making its edges has cost so far, in the time that an edge of a net takes. */
  work = 0;
  private readonly formulas: Ltl[];
  private readonly numbers: Map<Digest, number>;
  private readonly stateNumbers: Map<string, number>;
  /** By state, the conditions that its edges depend on. */
  private readonly tested: Formula[][] = [];
  private readonly edges = new Map<string, BuchiEdge[]>();
  private keptWays = 0;

  /** `states` holds the obligations of each state, and grows. An automaton that is given the same list numbers its states alike. */
  constructor(
    formula: Ltl,
    private readonly bytes: number,
    private readonly states: (readonly number[])[] = [],
  ) {
    this.formulas = [...subformulasOf(formula).values()];
    this.numbers = new Map(this.formulas.map(({ key }, number) => [key, number]));
    this.stateNumbers = new Map(states.map((obligations, state) => [obligations.join(), state]));
    this.stateOf(this.obligationsOf(formula));
  }

  /** Whether a state accepts every path. */
  isFulfilled(state: number): boolean {
    return this.states[state].length === 0;
  }

  /** All edges of a state, each to another target. */
  edgesOf(state: number): Task<BuchiEdge[]> {
    return this.edgesUnder(`${state}`, state, (condition) => condition);
  }

  /** Those that a state of the net can take, the easiest first. Their `untils` are put off for certain. */
  edgesAt(state: number, holds: (condition: Formula) => boolean): Task<BuchiEdge[]> {
    const tested = (this.tested[state] ??= this.testedIn(state));
    let letter = '';
    for (const condition of tested) letter += holds(condition) ? '1' : '0';
    return this.edgesUnder(`${state} ${letter}`, state, (condition) =>
      truth(letter[tested.findIndex(({ key }) => key === condition.key)] === '1'),
    );
  }

  private *edgesUnder(
    key: string,
    state: number,
    decide: (condition: Formula) => Formula,
  ): Task<BuchiEdge[]> {
    const known = this.edges.get(key);
    if (known) return known;
    const expansions = new Map<Digest, Way[]>();
    const waysOf = this.waysOf.bind(this);
    function* expand(formula: Ltl): Task<Way[]> {
      if (formula.kind === 'now') return [way(decide(formula.condition))];
      if (!expansions.has(formula.key)) expansions.set(formula.key, yield* waysOf(formula, expand));
      return expansions.get(formula.key)!;
    }
    let ways = [way(TRUE)];
    for (const number of this.states[state])
      ways = yield* this.both(ways, yield* expand(this.formulas[number]));
    const edges = ways
      .sort((a, b) => a.untils.size - b.untils.size || a.obligations.length - b.obligations.length)
      .map(({ obligations, ...rest }) => ({ ...rest, target: this.stateOf(obligations) }));
    this.needRoom(1 + edges.length);
    this.keptWays += 1 + edges.length;
    this.edges.set(key, edges);
    return edges;
  }

  private *waysOf(formula: Ltl, expand: (part: Ltl) => Task<Way[]>): Task<Way[]> {
    const number = this.numberOf(formula);
    const [first, second] = partsOf(formula);
    if (formula.kind === 'X') return [way(TRUE, this.obligationsOf(first))];
    if (formula.kind === 'U') {
      const later = way(TRUE, [number], new Map([[number, truth(false)]]));
      return yield* this.either([
        ...(yield* expand(second)),
        ...(yield* this.both([later], yield* expand(first))),
      ]);
    }
    let ways: Way[] = [];
    if (formula.kind === 'or') {
      for (const part of formula.parts) ways = ways.concat(yield* expand(part));
      return yield* this.either(ways);
    }
    // A release comes first, so that it absorbs what its right side leaves over at once.
    ways =
      formula.kind === 'R'
        ? yield* this.either([...(yield* expand(first)), way(TRUE, [number])])
        : [way(TRUE)];
    for (const part of split('and', formula.kind === 'R' ? second : formula))
      ways = yield* this.both(ways, yield* expand(part));
    return ways;
  }

  /** Where a way leaves nothing to do, no other is needed. */
  private *either(ways: Way[]): Task<Way[]> {
    const merged = yield* this.merged(ways);
    const done = merged.find(({ obligations }) => obligations.length === 0);
    const others = merged.filter((each) => each !== done);
    return done ? [done, ...(yield* this.both(others, [way(not(done.guard))]))] : merged;
  }

  private *both(ones: readonly Way[], others: readonly Way[]): Task<Way[]> {
    const ways: Way[] = [];
    this.needRoom(ones.length * others.length);
    for (const one of ones)
      for (const other of others) {
        ways.push(combined(one, other, and, this.normal([...one.obligations, ...other.obligations])));
        yield void (this.work += 1 + one.untils.size + other.untils.size + one.obligations.length);
      }
    return yield* this.merged(ways);
  }

  /** Two ways to the same state are one edge: a run that passes it again and again can take each in turn. */
  private *merged(ways: readonly Way[]): Task<Way[]> {
    const byTarget = new Map<string, Way>();
    for (const next of ways.filter(({ guard }) => valueOf(guard) !== false)) {
      const earlier = byTarget.get(next.obligations.join());
      yield void byTarget.set(next.obligations.join(), earlier ? combined(earlier, next, or) : next);
    }
    return [...byTarget.values()];
  }

  /** Sorted, and without those that a release among them asks for anyway. So G F a && G F b has one state. */
  private normal(obligations: readonly number[]): number[] {
    const left = new Set(obligations);
    for (const formula of obligations.map((number) => this.formulas[number]))
      for (const part of formula.kind === 'R' ? split('and', formula.right) : [])
        left.delete(this.numberOf(part));
    return [...left].sort((a, b) => a - b);
  }

  private obligationsOf(formula: Ltl): number[] {
    const parts = split('and', formula).filter(
      (part) => part.kind !== 'now' || valueOf(part.condition) !== true,
    );
    return this.normal(parts.map((part) => this.numberOf(part)));
  }

  private testedIn(state: number): Formula[] {
    const due = new Set(this.states[state].map((number) => this.formulas[number]));
    for (const formula of due)
      for (const part of formula.kind === 'X' ? [] : partsOf(formula))
        due.add(this.formulas[this.numberOf(part)]);
    return [...due].flatMap((formula) => (formula.kind === 'now' ? formula.condition : []));
  }

  private numberOf({ key }: Ltl): number {
    return this.numbers.get(key)!;
  }

  private stateOf(obligations: readonly number[]): number {
    const key = obligations.join();
    if (!this.stateNumbers.has(key)) this.stateNumbers.set(key, this.states.push(obligations) - 1);
    return this.stateNumbers.get(key)!;
  }

  private needRoom(ways: number): void {
    if (EDGE_BYTES * (this.keptWays + ways) > this.bytes)
      throw new Halt(
        'memory-limit',
        'the automaton of the formula does not fit into --memory. Raise it, or assume fairness with --fair and not in the formula',
      );
  }
}

function combined(one: Way, other: Way, join: typeof and, obligations = one.obligations): Way {
  const guard = join(one.guard, other.guard);
  const untils = [...one.untils.keys(), ...other.untils.keys()]
    .map(
      (until) =>
        [until, join(one.untils.get(until) ?? one.guard, other.untils.get(until) ?? other.guard)] as const,
    )
    .filter(([, condition]) => condition.key !== guard.key);
  return { guard, obligations, untils: new Map(untils) };
}
