import type { Count } from '../base/count.js';
import type { Move } from '../semantics/moves.js';
import { valueOf, type Digest, type Formula, type Over, type PathFormula } from './formula.js';
import type { Term } from './terms.js';

/** What a user asks of some states. A formula `isExplained` if its outermost operator is a path operator, as written. */
export type Query = { over: Over } & (
  | { kind: 'truth'; formula: Formula; isExplained: boolean }
  | { kind: 'max' | 'min'; term: Term; where: Formula }
  | { kind: 'count'; where: Formula }
  /** The transitions that never start. */
  | { kind: 'dead' }
  | { kind: 'unsupported'; reason: string }
);

export type BasicForm =
  | { kind: 'truth'; formula: PathFormula }
  | { kind: 'max'; term: Term; where: Formula }
  | { kind: 'count'; where: Formula }
  | { kind: 'dead' };

/** A query that an engine can answer as it is. Any other comes down to a few of these. Equal ones have the same `key`. */
export type BasicQuery = BasicForm & { key: Digest; over: Over; wantsPath: boolean };

/** A maximum over no state is null. A list holds transitions, in event order. */
export type Value = boolean | Count | null | number[];

/** A `rough` path may hold moves that have nothing to do with its goal. */
export const PATH_GRADES = ['rough', 'short', 'shortest'] as const;
export type PathGrade = (typeof PATH_GRADES)[number];

export interface Witness {
  moves: Move[];
  /** If the path goes on for ever, the number of its moves that come before the cycle. */
  loop?: number;
  grade: PathGrade;
}

export interface Result {
  value: Value;
  witness?: Witness;
}

/** The formula whose states are looked for, maximised over or counted, if that is what a query is about. */
export function targetOf(query: BasicForm): Formula | undefined {
  if (query.kind !== 'truth') return query.kind === 'dead' ? undefined : query.where;
  const { formula } = query;
  return formula.kind === 'EU' && valueOf(formula.hold) === true ? formula.goal : undefined;
}

/** Whether looking at each state by itself answers it. */
export function needsNoEdges(query: BasicForm): boolean {
  return query.kind === 'dead' || (targetOf(query)?.isPlain ?? false);
}

/** Whether a path can show this value. */
export function hasWitness({ kind }: BasicForm, value: Value): boolean {
  return kind === 'truth' ? value === true : kind === 'max' && value !== null;
}
