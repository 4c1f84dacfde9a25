import type { Count } from '../base/count.js';
import type { PathStep } from '../cells/paths.js';
import { valueOf, type Formula, type Over, type PathFormula } from './formula.js';
import type { Term } from './terms.js';

/** What a user asks. A formula `isExplained` if its outermost operator is a path operator, as written. */
export type Query =
  | { kind: 'truth'; formula: Formula; isExplained: boolean }
  | { kind: 'max' | 'min'; term: Term; where: Formula }
  | { kind: 'count'; where: Formula };

export type Subject =
  | { kind: 'truth'; formula: PathFormula }
  | { kind: 'max'; term: Term; where: Formula }
  | { kind: 'count'; where: Formula };

/** What an engine is asked. A query comes down to a few of these. Equal ones have the same `key`. */
export type Question = Subject & { key: string; over: Over; wantsPath: boolean };

export interface Witness {
  path: PathStep[];
  /** If the path goes on for ever, the number of its edges that come before the cycle. */
  loop?: number;
}

/** A maximum over no state is null. */
export interface Result {
  value: boolean | Count | null;
  witness?: Witness;
}

/** The formula whose states are looked for, maximised over or counted, unless the question is about whole paths. */
export function targetOf(question: Subject): Formula | undefined {
  if (question.kind !== 'truth') return question.where;
  const { formula } = question;
  return formula.kind === 'EU' && valueOf(formula.hold) === true ? formula.goal : undefined;
}

/** Whether looking at each state by itself answers it. */
export function needsNoEdges(question: Subject): boolean {
  return targetOf(question)?.isPlain ?? false;
}

/** Whether a path can show this value. */
export function hasWitness({ kind }: Subject, value: Result['value']): boolean {
  return kind === 'truth' ? value === true : kind === 'max' && value !== null;
}
