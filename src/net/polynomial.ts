import { LIMITS } from '../base/limits.js';

/** A polynomial with natural coefficients, kept as written: multiplying out could explode. */
export type Polynomial =
  | { kind: 'constant'; value: number }
  | { kind: 'place'; place: number }
  | { kind: 'sum' | 'product'; parts: Polynomial[] }
  | { kind: 'power'; base: Polynomial; exponent: number };

/** Stands for every value beyond the token limit. It is finite, so that 0 times it is still 0. */
const TOO_LARGE = LIMITS.tokens + 1;

/** The exact value, or a number above the token limit. */
export function evaluate(polynomial: Polynomial, tokens: ArrayLike<number>): number {
  switch (polynomial.kind) {
    case 'constant':
      return polynomial.value;
    case 'place':
      return tokens[polynomial.place];
    case 'sum':
      return polynomial.parts.reduce((sum, part) => Math.min(sum + evaluate(part, tokens), TOO_LARGE), 0);
    case 'product':
      return polynomial.parts.reduce((all, part) => Math.min(all * evaluate(part, tokens), TOO_LARGE), 1);
    case 'power': {
      const base = evaluate(polynomial.base, tokens);
      let value = 1;
      // `**` may round. After 64 factors, any base above 1 is past the limit.
      for (let i = Math.min(polynomial.exponent, 64); i > 0; i--) value = Math.min(value * base, TOO_LARGE);
      return value;
    }
  }
}

export function placesIn(polynomial: Polynomial): number[] {
  switch (polynomial.kind) {
    case 'constant':
      return [];
    case 'place':
      return [polynomial.place];
    case 'power':
      return placesIn(polynomial.base);
    default:
      return polynomial.parts.flatMap(placesIn);
  }
}

/** The canonical spelling, which the parser reads back to the same text. */
export function printPolynomial(polynomial: Polynomial, placeId: (place: number) => string): string {
  const print = (part: Polynomial, ...bracketed: Polynomial['kind'][]): string => {
    const text = printPolynomial(part, placeId);
    return bracketed.includes(part.kind) ? `(${text})` : text;
  };
  switch (polynomial.kind) {
    case 'constant':
      return String(polynomial.value);
    case 'place': {
      const id = placeId(polynomial.place);
      return `#(${/^[\p{L}\p{N}_.-]+$/u.test(id) ? id : JSON.stringify(id)})`;
    }
    case 'sum':
      return polynomial.parts.map((part) => print(part)).join(' + ');
    case 'product':
      return polynomial.parts.map((part) => print(part, 'sum')).join('*');
    case 'power':
      return `${print(polynomial.base, 'sum', 'product', 'power')}^${polynomial.exponent}`;
  }
}
