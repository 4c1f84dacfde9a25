import type { Count } from '../base/count.js';
import type { Multiset } from '../net/multiset.js';
import type { Move } from '../semantics/moves.js';
import type { Fairness } from './fairness.js';
import { valueOf, type Digest, type Formula, type Over, type PathFormula } from './formula.js';
import type { Ltl } from './ltl.js';
import type { Term } from './terms.js';
import type { Groups } from './unseen.js';

export const VERDICTS = ['live', 'quasilive', 'safe', 'stable', 'bounded', 'reversible', 'sound'] as const;
export type Verdict = (typeof VERDICTS)[number];

/** What is asked as it is. */
type Shared =
  | { kind: 'count'; where: Formula }
  /** Whether some fair path satisfies the formula. */
  | { kind: 'run'; formula: Ltl }
  /** The indices of the groups that never start. */
  | { kind: 'dead'; groups: Groups }
  /** Whether some group never starts from some state on. */
  | { kind: 'dying'; groups: Groups }
  /** The least or the most time until the goal first holds, from the start or from any moment at which `from` holds. */
  | { kind: 'delay'; extreme: 'earliest' | 'latest'; goal: Formula; from?: Formula };

/** What a user asks of some states. A formula `isExplained` if its outermost operator is a path operator, as written. */
export type Query = { over: Over } & (
  | Shared
  | { kind: 'truth'; formula: Formula; isExplained: boolean }
  /** Whether every fair path satisfies the formula. */
  | { kind: 'ltl'; formula: Ltl }
  | { kind: 'verdict'; verdict: Verdict; finals?: readonly Multiset[] }
  | { kind: 'max' | 'min'; term: Term; where: Formula }
  | { kind: 'unsupported'; reason: string }
);

export type BasicForm =
  Shared | { kind: 'truth'; formula: PathFormula } | { kind: 'max'; term: Term; where: Formula };

/** A query that an engine can answer as it is. Any other comes down to a few of these. Equal ones have the same `key`. */
export type BasicQuery = BasicForm & { key: Digest; over: Over; wantsPath: boolean; fairness?: Fairness };

/** A maximum over no state is null. */
export type Value = boolean | Count | 'unbounded' | null | number[];

/** A `rough` path may hold moves that have nothing to do with its goal. */
export const PATH_GRADES = ['rough', 'short', 'shortest'] as const;
export type PathGrade = (typeof PATH_GRADES)[number];

/** A run that is longer gives a value, and no path. */
export const MOST_MOVES = 1 << 18;

export interface Witness {
  moves: Move[];
  /** If the path goes on for ever, the number of its moves that come before the cycle. */
  loop?: number;
  grade: PathGrade;
  /** Goes on from the last state, to show a nested operator. */
  then?: Witness;
  /** The group that is dead at its end, if that is what it shows. */
  group?: number;
  /** For a delay: the time from the moment after so many moves until the last, which is the least or the most that can be. */
  span?: { from: number; time: number; is: 'earliest' | 'latest' };
}

export interface Result {
  value: Value;
  witness?: Witness;
}

/** The formula whose states are looked for, maximised over or counted, if that is what a query is about. */
export function targetOf(query: BasicForm): Formula | undefined {
  if (query.kind !== 'truth') return 'where' in query ? query.where : undefined;
  const { formula } = query;
  return formula.kind === 'EU' && valueOf(formula.hold) === true ? formula.goal : undefined;
}

/** Whether looking at each state by itself answers it. */
export function needsNoEdges(query: BasicForm): boolean {
  return query.kind === 'dead' || (targetOf(query)?.isPlain ?? false);
}

/** Whether a path can show this value. */
export function hasWitness({ kind }: BasicForm, value: Value): boolean {
  return value === true || ((kind === 'max' || kind === 'delay') && value !== null);
}
