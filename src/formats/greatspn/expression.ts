import { quote } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { Weight } from '../../net/net.js';
import type { Fail } from '../../net/place-lookup.js';

const TOKEN = /\s*(\d+(?:\.\d+)?|#?[\p{L}_][\p{L}\p{N}_]*|[<>=!]=|&&|\|\||\S)/guy;

/** Binary operators, from the loosest. Truth is 1 or 0. */
const LEVELS: Record<string, (a: number, b: number) => number>[] = [
  { '||': (a, b) => +(a !== 0 || b !== 0) },
  { '&&': (a, b) => +(a !== 0 && b !== 0) },
  {
    '==': (a, b) => +(a === b),
    '!=': (a, b) => +(a !== b),
    '<': (a, b) => +(a < b),
    '<=': (a, b) => +(a <= b),
    '>': (a, b) => +(a > b),
    '>=': (a, b) => +(a >= b),
  },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => Math.trunc(a / b) },
];

const FUNCTIONS = new Map<string, [arity: number | undefined, apply: (...values: number[]) => number]>([
  ['Min', [undefined, Math.min]],
  ['Max', [undefined, Math.max]],
  ['Abs', [1, Math.abs]],
  ['Mod', [2, (a, b) => a % b]],
  ['Pow', [2, Math.pow]],
  ['If', [3, (condition, a, b) => (condition === 0 ? b : a)]],
]);

/** Folds an integer expression to a number, or to a polynomial if it counts tokens. A bare name is a constant. */
export function foldExpression(text: string, valueOf: (name: string) => Weight, failHere: Fail): Weight {
  const fail: Fail = (problem) => failHere(`in ${quote(text)}, ${problem}`);
  const tokens = [...text.matchAll(TOKEN)].map(([, token]) => token);
  if (tokens.length > LIMITS.polynomialSymbols)
    fail(`there are more than ${LIMITS.polynomialSymbols} symbols. Shorten it`);
  let [at, depth] = [0, 0];
  const take = (token: string): boolean => tokens[at] === token && ++at > 0;
  const unexpected = (): never =>
    fail(`${at < tokens.length ? quote(tokens[at]) : 'the end'} comes unexpectedly. Correct it`);
  const noPolynomial = (): never =>
    fail('the tokens of a place are used in a way that is no polynomial. Use only + and * with them');
  const whole = (value: number): number =>
    Number.isSafeInteger(value) ? value : fail('a value is no whole number up to 2^53 - 1. Correct it');
  const constant = (value: Weight): number => (typeof value === 'number' ? value : noPolynomial());

  function binary(level: number): Weight {
    if (level === LEVELS.length) return operand();
    let left = binary(level + 1);
    while (Object.hasOwn(LEVELS[level], tokens[at])) {
      const operator = tokens[at++];
      const right = binary(level + 1);
      if (typeof left === 'number' && typeof right === 'number')
        left = whole(LEVELS[level][operator](left, right));
      else if (Number(left) < 0 || Number(right) < 0 || (operator !== '+' && operator !== '*'))
        noPolynomial();
      else left = operator === '+' ? `${left} + ${right}` : `(${left})*(${right})`;
    }
    return left;
  }

  function nested(): Weight {
    if (++depth > LIMITS.polynomialNesting)
      fail(`brackets nest deeper than ${LIMITS.polynomialNesting}. Simplify it`);
    const value = binary(0);
    depth--;
    return value;
  }

  function operand(): Weight {
    let sign = 1;
    while (take('-')) sign = -sign;
    const value = unsigned();
    return sign === 1 ? value : 0 - constant(value);
  }

  function unsigned(): Weight {
    if (take('(')) {
      const inner = nested();
      return take(')') ? inner : unexpected();
    }
    if (!/^#?[\p{L}\p{N}_]/u.test(tokens[at] ?? '')) unexpected();
    const token = tokens[at++];
    if (/^\d/.test(token)) return whole(token.includes('.') ? NaN : Number(token));
    if (token.startsWith('#')) return `#(${token.slice(1)})`;
    if (!take('[')) return valueOf(token);
    const [arity, apply] =
      FUNCTIONS.get(token) ?? fail(`hdaflow does not know the function ${token}. Write its value`);
    const values: number[] = [];
    do values.push(constant(nested()));
    while (take(','));
    if (!take(']')) unexpected();
    return values.length === (arity ?? values.length)
      ? whole(apply(...values))
      : fail(`${token} takes ${arity} arguments. Correct it`);
  }

  const value = binary(0);
  return at < tokens.length ? unexpected() : value;
}
