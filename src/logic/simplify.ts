import {
  EF,
  EG,
  enabled,
  EU,
  EX,
  FALSE,
  isPathFormula,
  junction,
  not,
  or,
  truth,
  valueOf,
  type Formula,
  type PathFormula,
} from './formula.js';
import { lemmasAbout } from './implied.js';
import { scaled, type Term } from './terms.js';

/** What is known of all reachable states without exploring them. */
export interface Invariants {
  /** No state gives the term a larger value. */
  upperBound(term: Term): number;
  mayStart(event: number): boolean;
}

/** Rewrites from the leaves up. A subformula that occurs several times is rewritten once. */
function rewriter(
  rewrite: (formula: Formula, recur: (operand: Formula) => Formula) => Formula,
): (formula: Formula) => Formula {
  const done = new Map<string, Formula>();
  const recur = (formula: Formula): Formula => {
    if (formula.kind === 'not') return not(recur(formula.operand));
    if (!done.has(formula.key)) done.set(formula.key, rewrite(formula, recur));
    return done.get(formula.key)!;
  };
  return recur;
}

const isEF = (formula: Formula): boolean => formula.kind === 'EU' && valueOf(formula.hold) === true;

export function withOperands(formula: PathFormula, change: (operand: Formula) => Formula): PathFormula {
  if (formula.kind === 'EU') return EU(change(formula.hold), change(formula.goal));
  return (formula.kind === 'EX' ? EX : EG)(change(formula.operand));
}

/** Drops a path operator that adds nothing to its operands. */
function reduced(formula: PathFormula, keepsCycles = false): Formula {
  if (formula.kind === 'EU') {
    const { hold, goal } = formula;
    if (goal.kind === 'constant' || valueOf(hold) === false || hold.key === goal.key || isEF(goal))
      return goal;
    return isEF(formula) && goal.kind === 'EU' ? reduced(EF(goal.goal)) : formula;
  }
  const { kind, operand } = formula;
  if (valueOf(operand) === false) return FALSE;
  return kind === 'EG' && ((operand.kind === 'constant' && !keepsCycles) || operand.kind === 'EG')
    ? operand
    : formula;
}

/**
 * Gives formulas that hold in the same reachable states, and are no larger. A witness needs the cycle of an `EG true`.
 * The conditions that `never` hold are given by their keys.
 */
export function simplifier(
  invariants: Invariants,
  keepsCycles = false,
  never: ReadonlySet<string> = new Set(),
): (formula: Formula) => Formula {
  const byLemmas = (formula: Formula): Formula => {
    const lemma =
      never.size > 0 ? lemmasAbout(formula).find(({ condition }) => never.has(condition.key)) : undefined;
    return lemma ? truth(lemma.value) : formula;
  };
  const byStructure = (formula: Formula, recur: (operand: Formula) => Formula): Formula => {
    if ('parts' in formula) return junction(formula.kind, formula.parts.map(recur));
    if (isPathFormula(formula)) return reduced(withOperands(formula, recur), keepsCycles);
    if (formula.kind === 'enabled')
      return enabled(formula.events.filter((event) => invariants.mayStart(event)));
    if (formula.kind !== 'atMost') return formula;
    if (invariants.upperBound(formula.term) <= 0) return truth(true);
    return invariants.upperBound(scaled(formula.term, -1)) < 0 ? FALSE : formula;
  };
  return rewriter((formula, recur) => byLemmas(byStructure(formula, recur)));
}

/**
 * What is left to find out of a formula in one state, where `holds` decides the conditions: a constant, or path formulas
 * joined by `and`, `or` and `not`.
 */
export function inState(formula: Formula, holds: (condition: Formula) => boolean): Formula {
  return rewriter((part, recur): Formula => {
    if (part.isPlain) return truth(holds(part));
    if ('parts' in part) return junction(part.kind, part.parts.map(recur));
    if (part.kind === 'EG') return valueOf(recur(part.operand)) === false ? FALSE : part;
    if (part.kind !== 'EU') return part;
    const goal = recur(part.goal);
    if (valueOf(goal) === true || valueOf(recur(part.hold)) === false) return goal;
    // One state can settle the search for the conditions among several goals.
    const isMixed = isEF(part) && part.goal.kind === 'or' && !part.goal.isPlain;
    return isMixed
      ? or(...(part.goal as Formula & { kind: 'or' }).parts.map((each) => reduced(EF(each))))
      : part;
  })(formula);
}

/** Puts in the values that are known of the outermost path formulas. */
export function given(formula: Formula, known: (path: PathFormula) => boolean | undefined): Formula {
  return rewriter((part, recur) => {
    if ('parts' in part) return junction(part.kind, part.parts.map(recur));
    const value = isPathFormula(part) ? known(part) : undefined;
    return value === undefined ? part : truth(value);
  })(formula);
}
