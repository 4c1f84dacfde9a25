import type { Highs, Model as Solver } from 'highs';
import type { Multiset } from '../../net/multiset.js';
import { Rows } from '../../simulation/rows.js';
import type { Row } from './farkas.js';
import { contradictionAmong } from './multipliers.js';

/** The level of what holds in every case. */
export const ALWAYS_LEVEL = -1;

/** A row that is not assumed now has no bound. */
interface Assumption extends Row {
  level: number;
}

/** Values that satisfy all rows, as far as floating point can tell; or the levels of rows that are proved to contradict each other; or neither. */
export interface Solved {
  values?: Float64Array;
  conflict?: Set<number>;
}

const divisorOf = (a: number, b: number): number => (b === 0 ? Math.abs(a) : divisorOf(b, a % b));

/** Inequalities over natural numbers, which are assumed and taken back by levels. HiGHS solves them over the reals, each time from its last basis. */
export class LinearProgram {
  private readonly rows: Assumption[] = [];
  private readonly indices = new Map<string, number>();
  private readonly trail: { index: number; least: number; level: number; changedAt: number }[] = [];
  private readonly solver: Solver;
  /** The solver has the rows before this one. */
  private passed = 0;
  private isScaled = true;
  private readonly changed = new Set<number>();

  constructor(
    private readonly highs: Highs,
    private readonly variables: number,
  ) {
    this.solver = highs.createModel();
    // Presolving would hide the ray from which a proof is made.
    this.solver.options.set({ output_flag: false, presolve: 'off', solver: 'simplex' });
    // HiGHS does not solve a program without variables, so there is a spare one.
    this.solver.addVars(new Float64Array(variables + 1), new Float64Array(variables + 1).fill(Infinity));
    this.minimise(new Float64Array(variables + 1).fill(1));
  }

  assume(given: Multiset, bound: number, level: number): void {
    // The variables are integers, so a bound may be rounded up to a multiple of what divides all factors.
    const divisor = given.reduce((common, [, factor]) => divisorOf(common, factor), 0) || 1;
    const rest = ((bound % divisor) + divisor) % divisor;
    const least = (bound - rest) / divisor + +(rest > 0);
    const factors =
      divisor === 1 ? given : given.map(([variable, factor]) => [variable, factor / divisor] as const);
    const key = factors.join();
    if (!this.indices.has(key))
      this.indices.set(key, this.rows.push({ factors, least: -Infinity, level }) - 1);
    const index = this.indices.get(key)!;
    const row = this.rows[index];
    if (level === ALWAYS_LEVEL)
      for (const old of this.trail)
        if (old.index === index && old.least < least) Object.assign(old, { least, level });
    if (least <= row.least) return;
    if (level !== ALWAYS_LEVEL)
      this.trail.push({ index, least: row.least, level: row.level, changedAt: level });
    Object.assign(row, { least, level });
    this.changed.add(index);
  }

  /** Takes back what was assumed at this level and deeper. */
  retract(from: number): void {
    while ((this.trail.at(-1)?.changedAt ?? ALWAYS_LEVEL) >= from) {
      const { index, least, level } = this.trail.pop()!;
      Object.assign(this.rows[index], { least, level });
      this.changed.add(index);
    }
  }

  /** The values that it gives have the least sum. */
  solve(milliseconds: number): Solved {
    const { solver, rows } = this;
    const { optimal, infeasible, unknown } = this.highs.constants.modelStatus;
    let status = this.run(milliseconds);
    if (status === unknown) {
      // Where weights are far apart it may lose its way. A fresh start with the other scaling mostly gets through.
      this.isScaled = !this.isScaled;
      solver.options.set('simplex_scale_strategy', this.isScaled ? 2 : 0);
      solver.clearSolver();
      status = this.run(milliseconds);
    }
    if (status === optimal) return { values: solver.getSolution().colValue };
    if (status !== infeasible && status !== unknown) return {};
    const empty = rows.findIndex(({ factors, least }) => factors.length === 0 && least > 0);
    const ray = empty < 0 ? solver.getDualRay()?.values : undefined;
    const conflicting = empty < 0 ? ray && contradictionAmong(rows, ray) : [empty];
    return { conflict: conflicting && new Set(conflicting.map((index) => rows[index].level)) };
  }

  /** About the largest value of a sum, if it has one. This is only a proposal. */
  estimateMaximum(sum: Multiset, milliseconds: number): number | undefined {
    const costs = new Float64Array(this.variables + 1);
    for (const [variable, factor] of sum) costs[variable] = -factor;
    this.minimise(costs);
    const isOptimal = this.run(milliseconds) === this.highs.constants.modelStatus.optimal;
    const maximum = isOptimal ? -this.solver.getObjectiveValue() : undefined;
    this.minimise(costs.fill(1));
    return maximum;
  }

  /** The solver's memory is not collected. */
  close(): void {
    this.solver.dispose();
  }

  private minimise(costs: Float64Array): void {
    this.solver.changeColsCost({ kind: 'range', from: 0, to: this.variables }, costs);
  }

  private run(milliseconds: number): number {
    const { solver } = this;
    if (milliseconds <= 0) return -1;
    try {
      this.passRows();
      solver.zeroAllClocks();
      solver.options.set('time_limit', milliseconds / 1000);
      return solver.run().modelStatus;
    } catch (error) {
      // It gives up where the numbers are too large, or too far apart.
      if (error instanceof this.highs.errors.HighsError) return -1;
      throw error;
    }
  }

  private passRows(): void {
    const { solver, rows, changed, passed } = this;
    for (const index of changed)
      if (index < passed) solver.changeRowBounds(index, rows[index].least, Infinity);
    changed.clear();
    const fresh = rows.slice(passed);
    const { start, place, tokens } = new Rows(fresh.map(({ factors }) => factors));
    const shape = { format: 'csr', numRows: fresh.length, numCols: this.variables + 1 } as const;
    if (fresh.length > 0)
      solver.addRows({
        lower: Float64Array.from(fresh, ({ least }) => least),
        upper: new Float64Array(fresh.length).fill(Infinity),
        matrix: { ...shape, starts: start, indices: place, values: tokens },
      });
    this.passed = rows.length;
  }
}
