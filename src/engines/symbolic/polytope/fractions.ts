import type { Task } from '../../../base/task.js';
import type { Field } from './series.js';

/** A sum of fractions in x, whose denominators are products of powers of 1 - x^step, 1 - x^(step + 1) and so on. */
export class Fractions {
  /** The terms with no denominator, by exponent. */
  private readonly terms = new Map<number, number>();
  /** By the power of 1 - x^step that they are divided by. */
  private readonly parts: (Fractions | undefined)[] = [];

  constructor(
    private readonly field: Field,
    readonly step = 1,
  ) {}

  /** The part that is divided by this power of 1 - x^step. */
  over(power: number): Fractions {
    return (this.parts[power] ??= new Fractions(this.field, this.step + 1));
  }

  add(coefficient: number, exponent: number): void {
    this.terms.set(exponent, this.field.reduce(coefficient + (this.terms.get(exponent) ?? 0)));
  }

  /** Adds its power series to a polynomial, by Horner's rule. */
  *expandInto(polynomial: Float64Array): Task<void> {
    const { field, step, parts } = this;
    for (const [exponent, coefficient] of this.terms)
      if (exponent < polynomial.length)
        polynomial[exponent] = field.reduce(polynomial[exponent] + coefficient);
    if (parts.length === 0) return;
    const own = new Float64Array(polynomial.length);
    for (let power = parts.length - 1; power >= 0; power--) {
      yield* parts[power]?.expandInto(own) ?? [];
      for (let at = step; power > 0 && at < own.length; at++)
        own[at] = field.reduce(own[at] + own[at - step]);
    }
    yield own.forEach((coefficient, at) => (polynomial[at] = field.reduce(polynomial[at] + coefficient)));
  }
}
