import { BOOL } from './sorts.js';
import { UNBOUND, type Binding, type Value } from './values.js';

/** A term that gives an integer, or nothing while the binding does not decide it. */
export type Integer = (binding: Binding) => number | undefined;

/** Division rounds down, so the remainder has the sign of the divisor. */
export const ARITHMETIC = new Map<string, (a: number, b: number) => number>([
  ['addition', (a, b) => a + b],
  ['subtraction', (a, b) => a - b],
  ['mult', (a, b) => a * b],
  ['div', (a, b) => Math.floor(a / b)],
  ['mod', (a, b) => ((a % b) + b) % b],
]);

/** The number that a colour of a range stands for. */
export function integerOf(value: Value): Integer {
  return (binding) => {
    const colour = value.at(binding);
    return colour === UNBOUND ? undefined : colour + value.atom.start;
  };
}

export function combined<A, B, C>(
  left: (binding: Binding) => A | undefined,
  right: (binding: Binding) => B | undefined,
  combine: (a: A, b: B) => C,
): (binding: Binding) => C | undefined {
  return (binding) => {
    const a = left(binding);
    const b = a === undefined ? undefined : right(binding);
    return a === undefined || b === undefined ? undefined : combine(a, b);
  };
}

export function truthValue(truth: (binding: Binding) => boolean | undefined): Value {
  return { atom: BOOL, at: (binding) => Number(truth(binding) ?? UNBOUND) };
}
