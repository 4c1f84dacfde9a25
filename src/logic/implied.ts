import { remembered } from '../base/remembered.js';
import { isPathFormula, junction, not, operandsOf, or, TRUE, type Formula } from './formula.js';

// What a formula in CTL demands of single states.

/** A condition that holds wherever the formula does. */
export const impliedBy: (formula: Formula) => Formula = remembered((formula: Formula): Formula => {
  if (formula.isPlain) return formula;
  if ('parts' in formula) return junction(formula.kind, formula.parts.map(impliedBy));
  if (formula.kind === 'EG') return impliedBy(formula.operand);
  if (formula.kind === 'EU') return or(impliedBy(formula.hold), impliedBy(formula.goal));
  return formula.kind === 'not' && formula.operand.kind === 'EU'
    ? impliedBy(not(formula.operand.goal))
    : TRUE;
});

/** Conditions of which each can be reached from wherever the formula holds. */
export const reachableUnder: (formula: Formula) => Formula[] = remembered((formula: Formula): Formula[] => {
  const deeper = (): Formula[] => {
    if (formula.isPlain) return [];
    if (formula.kind === 'or')
      return [
        junction(
          'or',
          formula.parts.map((part) => reachableUnder(part)[0] ?? TRUE),
        ),
      ];
    if (formula.kind === 'EU') return reachableUnder(formula.goal);
    if (formula.kind !== 'not') return operandsOf(formula).flatMap(reachableUnder);
    const { operand } = formula;
    // In a deadlock, what must hold after each step need not hold anywhere.
    return operand.kind === 'EX' ? [] : reachableUnder(not(operandsOf(operand).at(-1)!));
  };
  const all = [...deeper(), impliedBy(formula)].filter(({ key }) => key !== TRUE.key);
  return [...new Map(all.map((condition) => [condition.key, condition])).values()];
});

/** If the condition never holds, a formula has this value in all states. */
interface Lemma {
  condition: Formula;
  value: boolean;
}

/** A path formula gets only the value false, since true would lose its witness. */
export function lemmasAbout(formula: Formula): Lemma[] {
  const values = isPathFormula(formula) ? [false] : [false, true];
  return values
    .map((value) => ({ condition: impliedBy(value ? not(formula) : formula), value }))
    .filter(({ condition }) => condition.kind !== 'constant');
}

/** The conditions that would make a part of some formulas constant if they never held. */
export function lemmasWithin(formulas: readonly Formula[]): Formula[] {
  const parts = new Map(formulas.map((formula) => [formula.key, formula]));
  for (const part of parts.values())
    for (const operand of part.isPlain ? [] : operandsOf(part)) parts.set(operand.key, operand);
  return [...parts.values()].flatMap(lemmasAbout).map(({ condition }) => condition);
}
