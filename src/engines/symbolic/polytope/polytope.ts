import type { Task } from '../../../base/task.js';
import { Tableau, Unsuitable, type Equation } from './tableau.js';

/** Counting takes up to a millisecond for each vertex. */
const MOST_VERTICES = 30_000;

/** The solutions of some equations in which no variable is negative. It is bounded, and all its vertices have whole coordinates. */
export class Polytope {
  /** Each step is a row, the variable for which that is solved next, and 1 if this leads to a new vertex. */
  private readonly steps: number[] = [];

  private constructor(readonly first: Tableau) {}

  /** Nothing, if there is no solution. */
  static *of(variables: number, equations: readonly Equation[]): Task<Polytope | undefined> {
    const tableau = Tableau.of(variables, equations);
    if (!tableau?.moveToVertex()) return undefined;
    const polytope = new Polytope(tableau);
    yield* polytope.explore();
    return polytope;
  }

  /** Each is the same tableau, which changes on the way to the next. */
  *vertices(): Generator<Tableau> {
    const [{ steps }, tableau] = [this, this.first.copy()];
    yield tableau;
    for (let at = 0; at < steps.length; at += 3) {
      tableau.pivot(steps[at], steps[at + 1]);
      if (steps[at + 2] === 1) yield tableau;
    }
  }

  /** The largest value of each variable, and of some sums of variables. */
  *maxima(sums: readonly ((variable: number) => boolean)[] = []): Task<{ each: number[]; ofSums: number[] }> {
    const [each, ofSums] = [new Array<number>(this.first.variables).fill(0), sums.map(() => 0)];
    for (const { rows } of this.vertices()) {
      for (const { basic, constant } of rows) each[basic] = Math.max(each[basic], constant);
      for (const [at, isPart] of sums.entries()) {
        const sum = rows.reduce((all, { basic, constant }) => all + (isPart(basic) ? constant : 0), 0);
        ofSums[at] = Math.max(ofSums[at], sum);
      }
      yield;
    }
    return { each, ofSums };
  }

  /** Goes along all edges, depth first. */
  private *explore(): Task<void> {
    const tableau = this.first.copy();
    const keyOf = (basis: number[]): string => String.fromCharCode(...basis.sort((a, b) => a - b));
    const basis = (): number[] => tableau.rows.map(({ basic }) => basic);
    const step = (row: number, variable: number, isNew: boolean): void => {
      tableau.pivot(row, variable);
      this.steps.push(row, variable, +isNew);
    };
    const seen = new Set([keyOf(basis())]);
    const path: { untried: number; back?: [row: number, variable: number] }[] = [
      { untried: tableau.variables },
    ];
    while (path.length > 0) {
      const top = path[path.length - 1];
      const variable = --top.untried;
      if (variable < 0) {
        if (path.pop()!.back) yield step(...top.back!, false);
        continue;
      }
      if (tableau.rows.some(({ basic }) => basic === variable)) continue;
      const row = tableau.blocking(variable);
      if (seen.size === seen.add(keyOf(basis().with(row, variable))).size) continue;
      if (seen.size > MOST_VERTICES) throw new Unsuitable();
      path.push({ untried: tableau.variables, back: [row, tableau.rows[row].basic] });
      yield step(row, variable, true);
    }
  }
}
