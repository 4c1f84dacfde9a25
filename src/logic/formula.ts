import { hash } from 'node:crypto';
import { remembered } from '../base/remembered.js';
import { constantTerm, isConstant, minus, ZERO, type Term } from './terms.js';

/** A hash, in base 64. */
export type Digest = `${string}=`;

interface Common {
  /** Equal for equal formulas, in every run. */
  key: Digest;
  /** Whether one state decides it. Such a formula is called a condition. */
  isPlain: boolean;
}

type PathShape = { kind: 'EX' | 'EG'; operand: Formula } | { kind: 'EU'; hold: Formula; goal: Formula };

type Shape =
  | { kind: 'constant'; value: boolean }
  /** The term is at most 0. */
  | { kind: 'atMost'; term: Term }
  /** The events are sorted. */
  | { kind: 'enabled'; events: readonly number[] }
  | { kind: 'not'; operand: Formula }
  | { kind: 'and' | 'or'; parts: readonly Formula[] }
  | PathShape;

/**
 * CTL in existential normal form. `not` stands only before `enabled` and the three path operators. Where `and` or `or`
 * has both kinds of parts, the first is all its conditions.
 */
export type Formula = Common & Shape;

/** A formula which says that some path exists. */
export type PathFormula = Common & PathShape;

/** The states that a formula is about. */
export const STATE_KINDS = ['markings', 'cells'] as const;
export type Over = (typeof STATE_KINDS)[number];

export function digest(...parts: unknown[]): Digest {
  return hash('sha1', JSON.stringify(parts), 'base64') as Digest;
}

export function isPathFormula(formula: Formula): formula is PathFormula {
  return formula.kind === 'EX' || formula.kind === 'EG' || formula.kind === 'EU';
}

export function operandsOf(formula: Shape): readonly Formula[] {
  if ('parts' in formula) return formula.parts;
  if ('operand' in formula) return [formula.operand];
  return formula.kind === 'EU' ? [formula.hold, formula.goal] : [];
}

function made<S extends Shape>(shape: S): Common & S {
  const operands = operandsOf(shape);
  const key =
    operands.length > 0
      ? digest(
          shape.kind,
          operands.map((operand) => operand.key),
        )
      : digest(shape);
  return { ...shape, key, isPlain: !shape.kind.startsWith('E') && operands.every(({ isPlain }) => isPlain) };
}

export const [FALSE, TRUE]: Formula[] = [false, true].map((value) => made({ kind: 'constant', value }));
export const truth = (value: boolean): Formula => (value ? TRUE : FALSE);

/** The value of a constant. Formulas are copied between threads, so `=== TRUE` would not tell. */
export const valueOf = (formula: Formula): boolean | undefined =>
  formula.kind === 'constant' ? formula.value : undefined;

export function atMost(left: Term, right: Term = ZERO): Formula {
  const term = minus(left, right);
  return isConstant(term) ? truth(term.constant <= 0) : made({ kind: 'atMost', term });
}

export const atLeast = (term: Term, bound: number): Formula => atMost(constantTerm(bound), term);

export function enabled(events: readonly number[]): Formula {
  return events.length === 0
    ? FALSE
    : made({ kind: 'enabled', events: [...new Set(events)].sort((a, b) => a - b) });
}

export function not(formula: Formula): Formula {
  if (formula.kind === 'constant') return truth(!formula.value);
  if (formula.kind === 'atMost') return atLeast(formula.term, 1);
  if (formula.kind === 'not') return formula.operand;
  return 'parts' in formula ? negatedJunction(formula) : made({ kind: 'not', operand: formula });
}

/** A junction may occur many times in a formula, as the sides of `<->` do. */
const negatedJunction = remembered(({ kind, parts }: Formula & { kind: 'and' | 'or' }) =>
  junction(kind === 'and' ? 'or' : 'and', parts.map(not)),
);

export function junction(kind: 'and' | 'or', given: readonly Formula[]): Formula {
  const decisive = kind === 'or';
  const flattened = (formula: Formula): Formula[] =>
    formula.kind === kind ? formula.parts.flatMap(flattened) : [formula];
  const distinct = new Map(given.flatMap(flattened).map((part) => [part.key, part]));
  const all = [...distinct.values()].filter((part) => valueOf(part) !== !decisive);
  if (all.some((part) => part.kind === 'constant' || (part.kind === 'not' && distinct.has(part.operand.key))))
    return truth(decisive);
  const [plain, others] = [true, false].map((wanted) => all.filter(({ isPlain }) => isPlain === wanted));
  const parts =
    plain.length > 1 && others.length > 0 ? [made({ kind, parts: plain }), ...others] : [...plain, ...others];
  return parts.length > 1 ? made({ kind, parts }) : (parts[0] ?? truth(!decisive));
}

export const and = (...parts: Formula[]): Formula => junction('and', parts);
export const or = (...parts: Formula[]): Formula => junction('or', parts);

export const EX = (operand: Formula): PathFormula => made({ kind: 'EX', operand });
export const EG = (operand: Formula): PathFormula => made({ kind: 'EG', operand });
export const EU = (hold: Formula, goal: Formula): PathFormula => made({ kind: 'EU', hold, goal });

// The rest of CTL, by the dualities. They hold for maximal paths, which may end in a deadlock.
export const EF = (goal: Formula): PathFormula => EU(TRUE, goal);
export const AX = (operand: Formula): Formula => not(EX(not(operand)));
export const AF = (goal: Formula): Formula => not(EG(not(goal)));
export const AG = (operand: Formula): Formula => not(EF(not(operand)));

export function AU(hold: Formula, goal: Formula): Formula {
  const notYet = not(goal);
  return not(or(EU(notYet, and(not(hold), notYet)), EG(notYet)));
}

/** The subformulas that pass a test, and lie in no other that does. Each comes once. */
export function outermost<Found extends Formula>(
  formulas: readonly Formula[],
  test: (formula: Formula) => formula is Found,
): Found[];
export function outermost(formulas: readonly Formula[], test: (formula: Formula) => boolean): Formula[];
export function outermost(formulas: readonly Formula[], test: (formula: Formula) => boolean): Formula[] {
  const all = new Map(formulas.map((formula) => [formula.key, formula]));
  for (const formula of all.values())
    for (const operand of test(formula) ? [] : operandsOf(formula))
      if (!all.has(operand.key)) all.set(operand.key, operand);
  return [...all.values()].filter(test);
}
