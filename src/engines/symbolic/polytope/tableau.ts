/** Is thrown where a net turns out not to be counted this way. */
export class Unsuitable extends Error {}

/** With numbers within these, a pivot is exact in doubles. */
const [LARGEST_FACTOR, LARGEST_CONSTANT] = [2 ** 8, 2 ** 40];

/** The variables, each times its factor, add up to the constant. */
export interface Equation {
  factors: number[];
  constant: number;
}

/** Its `basic` variable has the factor 1 here, and 0 in all other rows. */
export interface Row extends Equation {
  basic: number;
}

/**
 * Equations over the natural numbers, solved for some variables. It pivots only on 1 and -1, so whole values of the others give whole
 * values of those. Where signs and sizes tie, it acts as if each variable could go below 0 by far less than the one before.
 */
export class Tableau {
  constructor(
    readonly variables: number,
    readonly rows: Row[] = [],
    readonly nonbasic = [...new Array(variables).keys()],
  ) {}

  /** Nothing, if the equations contradict each other. */
  static of(variables: number, equations: readonly Equation[]): Tableau | undefined {
    const tableau = new Tableau(variables);
    for (const { factors, constant } of equations) {
      const row = { factors: [...factors], constant, basic: -1 };
      checkSize(row);
      for (const other of tableau.rows) eliminate(row, other);
      if (row.factors.some((factor) => factor !== 0))
        tableau.pivot(tableau.rows.push(row) - 1, row.factors.findIndex(isUnit));
      else if (row.constant !== 0) return undefined;
    }
    return tableau;
  }

  copy(): Tableau {
    return new Tableau(
      this.variables,
      this.rows.map((row) => ({ ...row, factors: [...row.factors] })),
      [...this.nonbasic],
    );
  }

  /** Solves a row for another variable. */
  pivot(index: number, variable: number): void {
    const row = this.rows[index];
    const sign = row.factors[variable];
    if (!isUnit(sign)) throw new Unsuitable();
    this.nonbasic.splice(this.nonbasic.indexOf(variable), 1, ...(row.basic < 0 ? [] : [row.basic]));
    row.basic = variable;
    if (sign < 0)
      Object.assign(row, { factors: row.factors.map((factor) => 0 - factor), constant: 0 - row.constant });
    for (const other of this.rows) if (other !== row) eliminate(other, row);
  }

  /** Pivots until no basic variable is negative while the others are 0. It says whether that is possible. Bland's rule makes it end. */
  moveToVertex(): boolean {
    for (;;) {
      const negative = this.rows.filter((row) => (row.constant || row.factors.find(Boolean)!) < 0);
      if (negative.length === 0) return true;
      const row = negative.reduce((a, b) => (b.basic < a.basic ? b : a));
      const variable = row.factors.findIndex((factor) => factor < 0);
      if (variable < 0) return false;
      this.pivot(this.rows.indexOf(row), variable);
    }
  }

  /** The row whose basic variable is first to reach 0 as another one rises. */
  blocking(variable: number): number {
    const { rows } = this;
    let first = -1;
    for (let index = 0; index < rows.length; index++)
      if (rows[index].factors[variable] > 0 && (first < 0 || isSooner(rows[index], rows[first], variable)))
        first = index;
    if (first < 0) throw new Unsuitable();
    return first;
  }
}

const isUnit = (factor: number): boolean => Math.abs(factor) === 1;

function checkSize({ factors, constant }: Equation): void {
  if (Math.abs(constant) > LARGEST_CONSTANT || factors.some((factor) => Math.abs(factor) > LARGEST_FACTOR))
    throw new Unsuitable();
}

function eliminate(row: Equation, by: Row): void {
  const { factors } = row;
  const times = factors[by.basic];
  if (times === 0) return;
  row.constant -= times * by.constant;
  for (let at = 0; at < factors.length; at++) factors[at] -= times * by.factors[at];
  checkSize(row);
}

function isSooner(a: Row, b: Row, variable: number): boolean {
  const [rateOfA, rateOfB] = [a.factors[variable], b.factors[variable]];
  let difference = a.constant * rateOfB - b.constant * rateOfA;
  for (let at = 0; difference === 0; at++) difference = a.factors[at] * rateOfB - b.factors[at] * rateOfA;
  return difference < 0;
}
