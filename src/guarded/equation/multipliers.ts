// Turns the multipliers that a solver proposes into integers. A mistake here can only lose a proof.
import { isContradiction, type Row } from './farkas.js';

/** Each is tried in turn: how near a multiplier must be to a fraction to be taken for it, and to 0 to be dropped. */
const TOLERANCES = [1e-7, 1e-10, 1e-13, 1e-4];
const [FINEST, CANCELLED, MOST_SOLVED] = [1e-14, 1e-9, 200];
const LARGEST_DENOMINATOR = 2n ** 256n;

const absolute = (value: bigint): bigint => (value < 0n ? -value : value);
const divisorOf = (a: bigint, b: bigint): bigint => (b === 0n ? absolute(a) : divisorOf(b, a % b));

/** The first convergent of its continued fraction that is near enough. */
function fractionNear(value: number, tolerance: number): [numerator: bigint, denominator: bigint] {
  let [above, below, earlierAbove, earlierBelow, rest] = [Math.floor(value), 1, 1, 0, value % 1];
  while (Math.abs(value - above / below) > tolerance * value && rest > 0 && below < 2 ** 40) {
    const whole = Math.floor(1 / rest);
    [above, earlierAbove] = [whole * above + earlierAbove, above];
    [below, earlierBelow] = [whole * below + earlierBelow, below];
    rest = (1 / rest) % 1;
  }
  return [BigInt(above), BigInt(below)];
}

function supportOf(values: Float64Array, tolerance: number): number[] {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return [...values.keys()].filter((index) => Math.abs(values[index]) > tolerance * largest);
}

/** Positive integers in about the proportions of some numbers, by index. */
function integersLike(values: Float64Array, tolerance: number): Map<number, bigint> {
  const kept = supportOf(values, tolerance);
  const unit = kept.reduce((least, index) => Math.min(least, Math.abs(values[index])), Infinity);
  const fractions = kept.map((index) => fractionNear(Math.abs(values[index]) / unit, tolerance));
  let common = 1n;
  for (const [, below] of fractions)
    if ((common *= below / divisorOf(common, below)) > LARGEST_DENOMINATOR) return new Map();
  return new Map(kept.map((index, at) => [index, (fractions[at][0] * common) / fractions[at][1]]));
}

/** An equation between multipliers: the factor of each, by its row. */
type Equation = Map<number, bigint>;

/** Without one multiplier, and in its lowest terms. */
function eliminated(equation: Equation, pivot: number, by: Equation): Equation {
  const [own, other] = [equation.get(pivot), by.get(pivot)!];
  if (own === undefined) return equation;
  const terms = [...new Set([...equation.keys(), ...by.keys()])]
    .map((row) => [row, other * (equation.get(row) ?? 0n) - own * (by.get(row) ?? 0n)] as const)
    .filter(([, factor]) => factor !== 0n);
  const divisor = terms.reduce((common, [, factor]) => divisorOf(common, factor), 0n);
  return new Map(terms.map(([row, factor]) => [row, factor / divisor]));
}

/** With large weights, the fractions are too fine to be guessed. This solves for multipliers under which the same variables cancel. */
function integersCancelling(rows: readonly Row[], values: Float64Array): Map<number, bigint> {
  const kept = supportOf(values, FINEST);
  const columns = new Map<number, { equation: Equation; sum: number; size: number }>();
  for (const row of kept.length <= MOST_SOLVED ? kept : [])
    for (const [variable, factor] of rows[row].factors) {
      const column = columns.get(variable) ?? { equation: new Map<number, bigint>(), sum: 0, size: 0 };
      columns.set(variable, column).get(variable)!.equation.set(row, BigInt(factor));
      column.sum += factor * Math.abs(values[row]);
      column.size += Math.abs(factor * values[row]);
    }
  const solved = new Map<number, Equation>();
  for (const { equation, sum, size } of columns.values()) {
    if (sum < -CANCELLED * size) continue;
    const rest = [...solved].reduce((left, [pivot, by]) => eliminated(left, pivot, by), equation);
    const [pivot] = rest.keys();
    if (pivot === undefined) continue;
    for (const [other, own] of solved) solved.set(other, eliminated(own, pivot, rest));
    solved.set(pivot, rest);
  }
  const unit = kept.reduce((least, row) => Math.min(least, Math.abs(values[row])), Infinity);
  const common = [...solved].reduce(
    (all, [pivot, own]) => all * absolute(own.get(pivot)! / divisorOf(all, own.get(pivot)!)),
    1n,
  );
  const free = (row: number): bigint => common * BigInt(Math.round(Math.abs(values[row]) / unit / CANCELLED));
  const valueOf = (row: number, own = solved.get(row)): bigint =>
    own
      ? [...own].reduce((all, [other, factor]) => (other === row ? all : all - factor * free(other)), 0n) /
        own.get(row)!
      : free(row);
  return new Map(kept.map((row) => [row, valueOf(row)]));
}

/** The rows that contradict each other, if the multipliers that a solver proposes can be rounded to an exact proof of that. */
export function contradictionAmong(rows: readonly Row[], proposed: Float64Array): number[] | undefined {
  if (!proposed.every(Number.isFinite)) return undefined;
  for (const tolerance of [...TOLERANCES, undefined]) {
    const multipliers = tolerance ? integersLike(proposed, tolerance) : integersCancelling(rows, proposed);
    if (isContradiction(rows, multipliers)) return [...multipliers.keys()];
  }
  return undefined;
}
