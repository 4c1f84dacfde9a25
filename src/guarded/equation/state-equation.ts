import type { Highs } from 'highs';
import { multiset, negated, type Multiset } from '../../net/multiset.js';
import { valueOfSum, type Condition } from '../conditions.js';
import { gainsOf, LARGEST_SUM, type GuardedNet } from '../net.js';
import { ALWAYS_LEVEL, LinearProgram } from './linear-program.js';
import { capacityOf, emptiedTrap, EPSILON, missingCause } from './refinements.js';

/** Cases are split so deep, and so deep for the sake of whole numbers. */
const [MOST_LEVELS, MOST_ROUNDINGS] = [1000, 24];

/** The first program begins with no basis, and mostly gives the proof. So it gets so many times the time of all that follows. */
const FOR_FIRST = 8;

/** A condition on the marking, or a bound on a sum of the counts. */
type Case = Condition | { kind: 'counts'; factors: Multiset; least: number };

/** One of its cases holds, by what was assumed at its level. */
interface Split {
  cases: readonly Case[];
  level: number;
}

/** The levels whose assumptions cannot all hold. */
type Conflict = Set<number>;

/** Is given the counts of a solution, and says whether to stop looking for others. */
export type OnSolution = (counts: Multiset) => boolean;

function isNearlyMet(condition: Case, marking: Float64Array): boolean {
  if (condition.kind === 'counts') return false;
  if (condition.kind === 'atLeast') return valueOfSum(condition.sum, marking) > condition.least - EPSILON;
  return condition.parts[condition.kind === 'and' ? 'every' : 'some']((part) => isNearlyMet(part, marking));
}

/** That a sum of the counts is at most some integer, or more. */
const eitherSide = (factors: Multiset, most: number): Case[] => [
  { kind: 'counts', factors, least: most + 1 },
  { kind: 'counts', factors: negated(factors), least: -most },
];

/**
 * Each reachable marking is the initial one plus the effects of all transitions, times how often each has fired. If no such counts
 * meet a condition, nothing reachable does. It splits into cases until each has an exact proof, or one has a solution that it cannot fault.
 */
export class StateEquation {
  private readonly program: LinearProgram;
  private onSolution: OnSolution = () => false;
  /** Set once the first program is solved. */
  private deadline: number | undefined;
  private isCalledOff = false;

  constructor(
    highs: Highs,
    private readonly net: GuardedNet,
    private readonly milliseconds: number,
  ) {
    this.program = new LinearProgram(highs, net.transitions.length);
    for (const place of net.initial.keys()) {
      const capacity = capacityOf(net, place);
      this.assumeTokens([[place, 1]], 0, ALWAYS_LEVEL);
      if (capacity < Infinity) this.assumeTokens([[place, -1]], -capacity, ALWAYS_LEVEL);
    }
  }

  get hasTime(): boolean {
    return performance.now() < (this.deadline ?? Infinity);
  }

  /** Whether it finds a proof in its time that no reachable marking meets a condition. */
  excludes(condition: Condition, onSolution: OnSolution): boolean {
    [this.isCalledOff, this.onSolution] = [false, onSolution];
    return this.refute(condition, 0, [], 0) !== undefined;
  }

  /** A proposal for the most that a sum of places can be. */
  estimateMaximum(sum: Multiset): number | undefined {
    const gain = this.inTime((left) => this.program.estimateMaximum(gainsOf(this.net, sum), left));
    const maximum = Math.floor(valueOfSum(sum, this.net.initial) + (gain ?? Infinity) + 1e-4);
    return maximum < LARGEST_SUM ? maximum : undefined;
  }

  close(): void {
    this.program.close();
  }

  private inTime<Result>(solve: (milliseconds: number) => Result): Result {
    const [{ deadline, milliseconds }, start] = [this, performance.now()];
    const result = solve(deadline === undefined ? FOR_FIRST * milliseconds : deadline - start);
    this.deadline ??= Math.min(performance.now() + milliseconds, start + FOR_FIRST * milliseconds);
    return result;
  }

  private refute(given: Case, level: number, pending: Split[], roundings: number): Conflict | undefined {
    const splits = [...pending];
    this.assume(given, level, splits);
    const conflict = level < MOST_LEVELS ? this.refuteAssumed(level, splits, roundings) : undefined;
    this.program.retract(level);
    return conflict;
  }

  private refuteAssumed(level: number, splits: Split[], roundings: number): Conflict | undefined {
    const { net } = this;
    for (;;) {
      const { values: counts, conflict } = this.inTime((left) => this.program.solve(left));
      if (counts === undefined) return conflict;
      const marking = this.markingAfter(counts);
      const unmet = splits.filter(({ cases }) => !cases.some((each) => isNearlyMet(each, marking)));
      if (unmet.length > 0) {
        const split = unmet.reduce((a, b) => (b.cases.length < a.cases.length ? b : a));
        const others = splits.filter((other) => other !== split);
        return this.refuteEach(split, level + 1, others, roundings);
      }
      const trap = emptiedTrap(net, marking);
      if (trap) {
        this.assumeTokens(trap, 1, ALWAYS_LEVEL);
        continue;
      }
      const cause = missingCause(net, counts);
      if (cause) {
        const [needing, raising] = cause;
        const cases = [eitherSide(raising, 0)[0], eitherSide(needing, 0)[1]];
        return this.refuteEach({ cases, level: ALWAYS_LEVEL }, level + 1, splits, roundings);
      }
      const rounded = multiset(counts.map((count) => Math.ceil(count - EPSILON) || 0).entries());
      this.isCalledOff = this.onSolution(rounded);
      const cases = roundings < MOST_ROUNDINGS ? this.wholeCases(counts, marking) : undefined;
      return cases && this.refuteEach({ cases, level: ALWAYS_LEVEL }, level + 1, splits, roundings + 1);
    }
  }

  /** Once a case has stood, no proof is possible. The others may still have solutions that lead somewhere. */
  private refuteEach(split: Split, level: number, pending: Split[], roundings: number): Conflict | undefined {
    let all: Conflict | undefined = new Set([split.level]);
    for (const each of split.cases) {
      if (this.isCalledOff || !this.hasTime) return undefined;
      const conflict = this.refute(each, level, pending, roundings);
      // A proof that does not use its case holds for the others too.
      if (conflict && !conflict.delete(level)) return conflict;
      all = conflict && all && new Set([...all, ...conflict]);
      if (all === undefined && split.level === ALWAYS_LEVEL) break;
    }
    return all;
  }

  /** The two sides of a count or a place that is no whole number. Rounding the smallest changes most. */
  private wholeCases(counts: Float64Array, marking: Float64Array): Case[] | undefined {
    const smallestBroken = (values: Float64Array): number =>
      values.reduce(
        (least, value) =>
          Math.abs(value - Math.round(value)) > 10 * EPSILON && value < least ? value : least,
        Infinity,
      );
    const [count, tokens] = [smallestBroken(counts), smallestBroken(marking)];
    if (count < tokens) return eitherSide([[counts.indexOf(count), 1]], Math.floor(count));
    if (tokens === Infinity) return undefined;
    const place = marking.indexOf(tokens);
    return eitherSide(gainsOf(this.net, [[place, 1]]), Math.floor(tokens) - this.net.initial[place]);
  }

  private assume(given: Case, level: number, splits: Split[]): void {
    if (given.kind === 'counts') this.program.assume(given.factors, given.least, level);
    else if (given.kind === 'atLeast') this.assumeTokens(given.sum, given.least, level);
    else if (given.kind === 'or') splits.push({ cases: given.parts, level });
    else for (const part of given.parts) this.assume(part, level, splits);
  }

  private assumeTokens(sum: Multiset, least: number, level: number): void {
    this.program.assume(gainsOf(this.net, sum), least - valueOfSum(sum, this.net.initial), level);
  }

  private markingAfter(counts: Float64Array): Float64Array {
    const marking = this.net.initial.slice();
    this.net.transitions.forEach(({ effect }, transition) => {
      if (counts[transition] > 0)
        for (const [place, gain] of effect) marking[place] += gain * counts[transition];
    });
    return marking;
  }
}
