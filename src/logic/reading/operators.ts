import { AF, AG, and, atMost, AX, EF, EG, EX, junction, not, type Formula } from '../formula.js';
import { F, G, joined, negated, now, R, U, W, X, type Ltl } from '../ltl.js';
import { ZERO, type Term } from '../terms.js';
import { tokenAt, type Token } from './tokens.js';

// What the operators mean, and where a letter is one.

/** What stands in parentheses shows only afterwards whether it is a term or a formula, so one grammar reads both. */
export type Value = { term: Term } | { formula: Formula; isExplained?: boolean } | { path: Ltl };

export const CTL_PREFIXES = new Map<string, (operand: Formula) => Formula>(
  Object.entries({ EX, EF, EG, AX, AF, AG }),
);
export const LTL_INFIXES = new Map(Object.entries({ U, W, R }));
const LTL_PREFIXES = new Map(Object.entries({ X, F, G, '<>': F, '[]': G }));

export const equal = (left: Term, right: Term): Formula => and(atMost(left, right), atMost(right, left));

export function formulaOf(value: Value): Formula {
  if ('path' in value) throw new TypeError('the parser lets no LTL into CTL');
  return 'term' in value ? not(equal(value.term, ZERO)) : value.formula;
}

const pathOf = (value: Value): Ltl => ('path' in value ? value.path : now(formulaOf(value)));

export const negation = (value: Value): Value =>
  'path' in value ? { path: negated(value.path) } : { formula: not(formulaOf(value)) };

export function joinedValues(kind: 'and' | 'or', values: readonly Value[]): Value {
  if (values.length === 1) return values[0];
  return values.some((value) => 'path' in value)
    ? { path: joined(kind, values.map(pathOf)) }
    : { formula: junction(kind, values.map(formulaOf)) };
}

/** It is associative, so a chain is split in halves, which keeps the formula small. */
export function equivalence(values: readonly Value[]): Value {
  if (values.length === 1) return values[0];
  const sides = [values.slice(0, values.length >>> 1), values.slice(values.length >>> 1)].map(equivalence);
  return joinedValues('or', [joinedValues('and', sides), joinedValues('and', sides.map(negation))]);
}

export const infix = (operator: string, left: Value, right: Value): Value => ({
  path: LTL_INFIXES.get(operator)!(pathOf(left), pathOf(right)),
});

/** Letters may be run together, as in `GF p`. */
export function ltlPrefixed(operator: string, operand: Value): Value {
  const operators = LTL_PREFIXES.has(operator) ? [operator] : [...operator];
  return { path: operators.reduceRight((path, each) => LTL_PREFIXES.get(each)!(path), pathOf(operand)) };
}

const beginsOperand = ({ kind, text }: Token): boolean =>
  kind === 'symbol' ? /^(\w+|[(!]|<>|\[\])$/.test(text) : kind !== 'end';

/** Places are often named `F` or `G`. So a letter is an operator only where a name could not stand: before an operand. */
export function isLtlPrefix(text: string, token: Token, isInBrackets: boolean): boolean {
  if (token.kind === 'symbol') return LTL_PREFIXES.has(token.text);
  if (token.kind !== 'word' || !/^[XFG]{1,8}$/.test(token.text)) return false;
  let next = tokenAt(text, token.end);
  if (isInBrackets && next.text === 'U' && next.kind === 'word') return false;
  // In `F U G` the first letter is a place, and in `F U` the second: names and infix operators take turns.
  let isEven = true;
  for (; next.kind === 'word' && LTL_INFIXES.has(next.text); next = tokenAt(text, next.end)) isEven = !isEven;
  return isEven === beginsOperand(next);
}
