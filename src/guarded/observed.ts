import { outermost, valueOf, type Formula } from '../logic/formula.js';
import { conditionsIn, subformulasOf } from '../logic/ltl.js';
import { needsNoEdges, targetOf, type BasicQuery } from '../logic/queries.js';
import { inequalitiesIn, placesIn, sumAtLeast, type Condition } from './conditions.js';
import { LARGEST_FACTORS, LARGEST_SUM } from './net.js';
import { BRANCHING, REACHABILITY, SEQUENCES, STEPS } from './reductions/draft.js';
import type { Translation } from './translation.js';

/** The places that a query looks at, and what a reduction must keep of their behaviour. */
export interface Observed {
  places: Set<number>;
  keeps: number;
}

/** Counting, time and fairness depend on single transitions, which a guarded net does not keep. */
export const isAboutTokens = (query: BasicQuery): boolean =>
  query.fairness === undefined &&
  (query.kind === 'truth' || query.kind === 'run' || (query.kind === 'max' && query.where.isPlain));

export function levelFor(query: BasicQuery): number {
  if (needsNoEdges(query)) return REACHABILITY;
  if (query.kind === 'run')
    return [...subformulasOf(query.formula).values()].some(({ kind }) => kind === 'X') ? STEPS : SEQUENCES;
  const { formula } = query as BasicQuery & { kind: 'truth' };
  // Transitions that are joined could lead past the first state with the goal, and so through one in which the until is over.
  const needsSteps = (part: Formula): boolean =>
    part.kind === 'EX' || (query.wantsPath && part.kind === 'EU' && valueOf(part.hold) !== true);
  return outermost([formula], needsSteps).length > 0 ? STEPS : BRANCHING;
}

export function conditionsOf(query: BasicQuery): Formula[] {
  if (query.kind === 'run') return conditionsIn(query.formula);
  return outermost([query.kind === 'truth' ? query.formula : targetOf(query)!], ({ isPlain }) => isPlain);
}

/** For a query that is about tokens. Nothing, if its numbers are too large to be exact. */
export function observedBy(query: BasicQuery, whole: Translation): Observed | undefined {
  const conditions: Condition[] = conditionsOf(query).map((condition) => whole.conditionOf(condition));
  if (query.kind === 'max') conditions.push(sumAtLeast(whole.sumOf(query.term), query.term.constant));
  const isModest = inequalitiesIn(conditions).every(
    ({ sum, least }) =>
      Math.abs(least) <= LARGEST_SUM &&
      sum.reduce((all, [, factor]) => all + Math.abs(factor), 0) <= LARGEST_FACTORS,
  );
  return isModest ? { places: placesIn(conditions), keeps: levelFor(query) } : undefined;
}
