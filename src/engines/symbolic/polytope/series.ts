/** A residue lies between minus and plus half its prime. So a sum of `MOST_TERMS` products of residues is exact in doubles. */
export const [PRIME_LIMIT, MOST_TERMS] = [2 ** 24, 120];

/** Adding this and taking it away rounds a double, much quicker than `Math.round`. */
const ROUNDING = 1.5 * 2 ** 52;

/** The first coefficients of a power series in s, modulo a prime. */
export type Series = number[];

export function* primes(): Generator<bigint> {
  for (let odd = PRIME_LIMIT - 1; ; odd -= 2) {
    let divisor = 3;
    while (divisor * divisor <= odd && odd % divisor !== 0) divisor += 2;
    if (divisor * divisor > odd) yield BigInt(odd);
  }
}

/** Arithmetic modulo a prime, on numbers and on series of up to so many terms. */
export class Field {
  private readonly reciprocal: number;
  private readonly inverses: number[];
  /** The series of e^s. With g = (e^s - 1)/s, also those of g'/g and of each power of g. */
  private readonly exponential: Series = [1];
  private readonly logarithmicDerivative: Series = [];
  private readonly powers: Series[];

  constructor(
    readonly prime: number,
    terms: number,
  ) {
    const { exponential, logarithmicDerivative: quotient } = this;
    this.reciprocal = 1 / prime;
    this.inverses = Array.from({ length: terms + 2 }, (_, k) => this.inverse(k));
    for (let k = 1; k <= terms + 1; k++) exponential.push(this.reduce(exponential[k - 1] * this.inverses[k]));
    const g = exponential.slice(1);
    this.powers = [g.map((_, k) => +(k === 0))];
    for (let k = 0; k < terms; k++) {
      quotient.push(this.reduce((k + 1) * g[k + 1] - this.coefficientOfProduct([...quotient, 0], g, k)));
      this.powers.push(this.product(this.powers[k], g, terms - k));
    }
  }

  reduce(value: number): number {
    return (value - (value * this.reciprocal + ROUNDING - ROUNDING) * this.prime) | 0;
  }

  /** By Fermat's little theorem. */
  inverse(value: number): number {
    let power = 1;
    for (let [square, left] = [value, this.prime - 2]; left > 0; left >>= 1) {
      if (left & 1) power = this.reduce(power * square);
      square = this.reduce(square * square);
    }
    return power;
  }

  /** The sum of e^(rate s) over some rates. */
  sumOfExponentials(rates: readonly number[], terms: number): Series {
    return this.powerSums(rates, terms).map((sum, k) => this.reduce(sum * this.exponential[k]));
  }

  /** e^(shift s), times Todd's series y/(e^y - 1) of y = rate s for each rate. It is found from the derivative of its logarithm. */
  todd(shift: number, rates: readonly number[], terms: number): Series {
    const [sums, derivative, series] = [this.powerSums(rates, terms), [] as Series, [1]];
    for (let k = 0; k < terms - 1; k++) {
      derivative.push(this.reduce((k === 0 ? shift : 0) - this.logarithmicDerivative[k] * sums[k + 1]));
      series.push(this.reduce(this.coefficientOfProduct(derivative, series, k) * this.inverses[k + 1]));
    }
    return series;
  }

  /**
   * The product of 1/(1 - u E) over E = e^(rate s) - 1, for some rates. It gives a series for each power u^i, divided by s^i. Those are the
   * complete symmetric polynomials of the E, which Newton's identities make from the sums of their powers.
   */
  geometric(rates: readonly number[], terms: number): Series[] {
    const sums = this.powerSums(rates, terms);
    const [ofPowers, complete] = [[[]] as Series[], [this.powers[0]]];
    for (let i = 1; i < terms; i++) {
      const [ofPower, series] = [[] as Series, [] as Series];
      ofPowers.push(ofPower);
      for (let k = 0; k < terms - i; k++) {
        let sum = 0;
        ofPower.push(this.reduce(this.powers[i][k] * sums[i + k]));
        for (let m = 1; m <= i; m++) sum += this.coefficientOfProduct(ofPowers[m], complete[i - m], k);
        series.push(this.reduce(this.reduce(sum) * this.inverses[i]));
      }
      complete.push(series);
    }
    return complete;
  }

  product(a: Series, b: Series, terms: number): Series {
    const series: Series = [];
    for (let k = 0; k < terms; k++) series.push(this.coefficientOfProduct(a, b, k));
    return series;
  }

  coefficientOfProduct(a: Series, b: Series, k: number): number {
    let sum = 0;
    for (let at = 0; at <= k; at++) sum += a[at] * b[k - at];
    return this.reduce(sum);
  }

  private powerSums(rates: readonly number[], terms: number): number[] {
    const [powers, sums] = [rates.slice(), [rates.length]];
    for (let k = 1; k < terms; k++) {
      let sum = 0;
      for (let at = 0; at < powers.length; at++) {
        sum += powers[at];
        powers[at] = this.reduce(powers[at] * rates[at]);
      }
      sums.push(this.reduce(sum));
    }
    return sums;
  }
}
