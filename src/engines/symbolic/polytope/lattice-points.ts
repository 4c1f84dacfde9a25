// By Brion's theorem, the monomials of all whole points of a polytope add up to the sum of those of the cones at its vertices. A cone
// gives apex / product of (1 - edge), over its edges. Here a variable stands for x^weight e^(rate s), with a random rate. Each cone then
// has a pole at s = 0, but the poles cancel, and the constant terms in s add up to the points by weight. No step depends on their number.
import { seededRandom } from '../../../base/random.js';
import type { Task } from '../../../base/task.js';
import { Moduli } from '../sweeps/moduli.js';
import { Fractions } from './fractions.js';
import type { Polytope } from './polytope.js';
import { Field, primes, type Series } from './series.js';
import { Unsuitable, type Tableau } from './tableau.js';

/** The edges of a cone may have so many different weights. Each more multiplies the work. */
const LARGEST_WEIGHT = 8;

export interface Counting {
  /** By variable. Without them, each point weighs 0. */
  weights?: readonly number[];
  /** Heavier points are left out. */
  degree?: number;
  /** With these, a point counts once for each of them that is not 0 there. The factors of each must be a sum of those of others. */
  marked?: readonly number[];
}

/** x^weight e^(rate s) */
interface Monomial {
  weight: number;
  rate: number;
}

/** The whole points of a polytope, by weight. It works modulo one prime after another. */
export function* latticePoints(polytope: Polytope, counting: Counting = {}): Task<bigint[]> {
  const { each } = yield* polytope.maxima();
  const choices = [
    ...polytope.first.nonbasic.map((variable) => each[variable]),
    counting.marked?.length ?? 0,
  ];
  const moduli = new Moduli(
    Math.ceil(choices.reduce((bits, most) => bits + Math.log2(most + 1), 1)),
    primes(),
  );
  const random = seededRandom(1);
  const residues: Float64Array[] = [];
  while (residues.length < moduli.all.length) {
    const cones = new Cones(
      new Field(moduli.all[residues.length], polytope.first.nonbasic.length + 1),
      counting,
      each.map(random),
    );
    const polynomial = yield* cones.sumOver(polytope);
    if (polynomial) residues.push(polynomial);
  }
  return Array.from(residues[0], (_, weight) => moduli.numberAt(residues, weight));
}

class Cones {
  private readonly sum: Fractions;
  private readonly variables: Monomial[];

  constructor(
    private readonly field: Field,
    private readonly counting: Counting,
    fractions: number[],
  ) {
    this.sum = new Fractions(field);
    this.variables = fractions.map((fraction, variable) => ({
      weight: counting.weights?.[variable] ?? 0,
      rate: field.reduce(Math.floor(fraction * field.prime)),
    }));
  }

  /** Nothing, if the rates were unlucky and made an edge 1. */
  *sumOver(polytope: Polytope): Task<Float64Array | undefined> {
    for (const vertex of polytope.vertices()) {
      if (!this.add(vertex)) return undefined;
      yield;
    }
    const polynomial = new Float64Array((this.counting.degree ?? 0) + 1);
    yield* this.sum.expandInto(polynomial);
    return polynomial.map((residue) => (residue < 0 ? residue + this.field.prime : residue));
  }

  private add(vertex: Tableau): boolean {
    const { field, counting } = this;
    const apex = this.apex(vertex);
    /** The rates of the edges, by weight. */
    const edges: number[][] = [[]];
    let sign = 1;
    for (const variable of vertex.nonbasic) {
      let { weight, rate } = this.edge(vertex, variable);
      if (weight < 0) {
        // 1/(1 - m) = -(1/m)/(1 - 1/m), which is a power series in x.
        [weight, rate, sign] = [-weight, field.reduce(-rate), -sign];
        [apex.weight, apex.rate] = [apex.weight + weight, field.reduce(apex.rate + rate)];
      }
      if (weight > LARGEST_WEIGHT) throw new Unsuitable();
      while (edges.length <= weight) edges.push([]);
      edges[weight].push(rate);
    }
    // An edge of weight 0 gives a pole: 1/(1 - e^y) is Todd's series of y, divided by -y.
    const divisor = edges[0].reduce((product, rate) => field.reduce(-product * rate), sign);
    if (divisor === 0) return false;
    const terms = edges[0].length + 1;
    const [todd, scale] = [field.todd(apex.rate, edges[0], terms), field.inverse(field.reduce(divisor))];
    let tables: Series[][] | undefined;
    for (const [weight, rates] of this.shifts(vertex)) {
      if (apex.weight + weight > (counting.degree ?? 0)) continue;
      tables ??= edges.map((rates, step) =>
        step > 0 && rates.length > 0 ? field.geometric(rates, terms) : [],
      );
      const series = counting.marked
        ? field.product(todd, field.sumOfExponentials(rates, terms), terms)
        : todd;
      const scaled = series.map((coefficient) => field.reduce(coefficient * scale));
      this.spread(this.sum, scaled, apex.weight + weight, edges, tables);
    }
    return true;
  }

  /** Rates, by weight. The points at which a variable is not 0 are those of the same cone, one step along that variable's edge. */
  private shifts(vertex: Tableau): Map<number, number[]> {
    const byWeight = new Map<number, number[]>(this.counting.marked ? [] : [[0, [0]]]);
    for (const variable of this.counting.marked ?? []) {
      const { weight, rate } = this.edge(vertex, variable);
      if (!byWeight.get(weight)?.push(rate)) byWeight.set(weight, [rate]);
    }
    return byWeight;
  }

  /**
   * Adds the last coefficient of a series times the edges of weight `into.step` and more. With X = x^step and u = X/(1 - X), such an edge
   * gives 1/(1 - X) times 1/(1 - u (e^(rate s) - 1)).
   */
  private spread(
    into: Fractions,
    series: Series,
    weight: number,
    edges: number[][],
    tables: Series[][],
  ): void {
    const [{ field }, { step }, last] = [this, into, series.length - 1];
    if (step === edges.length) return into.add(series[last], weight);
    if (edges[step].length === 0) return this.spread(into.over(0), series, weight, edges, tables);
    for (let i = 0; i <= last && weight + step * i <= (this.counting.degree ?? 0); i++) {
      const [part, factor] = [into.over(edges[step].length + i), tables[step][i]];
      if (step === edges.length - 1)
        part.add(field.coefficientOfProduct(series, factor, last - i), weight + step * i);
      else this.spread(part, field.product(series, factor, last - i + 1), weight + step * i, edges, tables);
    }
  }

  private apex({ rows }: Tableau): Monomial {
    const { field, variables } = this;
    const apex = { weight: 0, rate: 0 };
    for (const { basic, constant } of rows) {
      apex.weight += constant * variables[basic].weight;
      apex.rate = field.reduce(apex.rate + field.reduce(constant) * variables[basic].rate);
    }
    return apex;
  }

  /** What changes as a variable rises by 1. For a basic one, that is nothing. */
  private edge({ rows }: Tableau, variable: number): Monomial {
    const { field, variables } = this;
    let { weight, rate } = variables[variable];
    for (const { basic, factors } of rows) {
      weight -= factors[variable] * variables[basic].weight;
      rate -= factors[variable] * variables[basic].rate;
    }
    return { weight, rate: field.reduce(rate) };
  }
}
