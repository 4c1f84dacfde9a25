import type { Diagram, Roots } from '../diagrams/diagram.js';
import { estimateLogSize } from '../diagrams/estimate.js';
import { MISS } from '../diagrams/operation-cache.js';
import { Saturation, type SavedSaturation } from '../diagrams/saturation.js';
import type { SetOperations } from '../diagrams/set-operations.js';
import { STEP_WORK, Walker, type SavedWalk, type Walk } from './walk.js';

/**
 * A computation on diagrams, which yields where it may pause. Collecting garbage moves the nodes that it holds, so after
 * that it is begun again. Its sweeps are then on the worksheet, and it is soon back where it was.
 */
export type Task<Result> = Generator<void, Result>;

export interface SavedWorksheet {
  sets: Map<string, number>;
  values: Map<string, unknown>;
  /** The sweep that was in progress. */
  sweep?: { name: string; state: SavedWalk | SavedSaturation };
}

/**
 * All that tasks have worked out on one diagram, by name, and the one sweep that is in progress: a walk or a saturation.
 * That is what the collector keeps, and what a checkpoint saves. A name always stands for the same thing.
 */
export class Worksheet {
  readonly diagram: Diagram;
  private readonly known: SavedWorksheet;
  private current: { name: string; sweep: Walker<unknown, unknown> | Saturation } | undefined;

  constructor(
    readonly sets: SetOperations,
    saved: SavedWorksheet = { sets: new Map(), values: new Map() },
  ) {
    this.diagram = sets.diagram;
    this.known = saved;
  }

  get bytes(): number {
    return this.current?.sweep.bytes ?? 0;
  }

  /** Whether there is anything to save. */
  get isBlank(): boolean {
    return !this.current && !this.known.sweep && this.known.sets.size === 0;
  }

  /** The results so far, and the share of the next. */
  get sweepsDone(): number {
    const { sweep } = this.current ?? {};
    return this.known.sets.size + this.known.values.size + (sweep instanceof Walker ? sweep.share : 0);
  }

  get isNarrow(): boolean {
    return this.current?.sweep instanceof Walker && this.current.sweep.isNarrow;
  }

  /** Roughly log₂ of the vectors that a saturation in progress has found. */
  get logSize(): number {
    const { sweep } = this.current ?? {};
    return estimateLogSize(this.diagram, sweep instanceof Saturation ? sweep.found() : []);
  }

  has(name: string): boolean {
    return this.known.sets.has(name);
  }

  /** The set of this name. If that is not known yet, the task works it out. */
  *set(name: string, task: () => Task<number>): Task<number> {
    const { sets } = this.known;
    if (!sets.has(name)) sets.set(name, yield* task());
    return sets.get(name)!;
  }

  /** The same for plain data that holds no node. */
  *value<Value>(name: string, task: () => Task<Value>): Task<Value> {
    const { values } = this.known;
    if (!values.has(name)) values.set(name, yield* task());
    return values.get(name) as Value;
  }

  /** All that the events of a saturation lead to from a set. */
  closure(name: string, from: () => number, saturation: () => Saturation): Task<number> {
    return this.set(name, () =>
      this.sweep(
        name,
        (saved?: SavedSaturation) => {
          const sweep = saturation();
          if (saved) sweep.restore(saved);
          else sweep.begin(from());
          return sweep;
        },
        (sweep) => {
          const result = sweep.advance(this.diagram.work + STEP_WORK);
          return result === MISS ? undefined : result;
        },
      ),
    );
  }

  /** What a walk carries out of its last level. The caller keeps what it wants of that with `set` or `value`. */
  walk<Carry, Item>(name: string, walk: () => Walk<Carry, Item>): Task<Carry> {
    return this.sweep(
      name,
      (saved?: SavedWalk<Carry, Item>) => new Walker(this.diagram, walk(), saved),
      (sweep) => sweep.step(),
    );
  }

  /** Lets the collector have these sets. */
  forget(...names: string[]): void {
    for (const name of names) this.known.sets.delete(name);
  }

  readonly roots: Roots = (visit) => {
    const { sets } = this.known;
    for (const [name, node] of sets) sets.set(name, visit(node));
    // Only the sweep that a saved state belongs to knows where its nodes are.
    this.known.sweep = undefined;
    this.current?.sweep.roots(visit);
  };

  /** Whether it has a saved sweep that no task has asked for yet, which collecting garbage would lose. */
  get isDormant(): boolean {
    return this.known.sweep !== undefined;
  }

  save(): SavedWorksheet {
    const { current, known } = this;
    return current ? { ...known, sweep: { name: current.name, state: current.sweep.save() } } : known;
  }

  /** Goes on with the sweep of this name, from memory or from its saved state, or else begins it. */
  private *sweep<State, Sweep extends Walker<unknown, unknown> | Saturation, Result>(
    name: string,
    begin: (saved?: State) => Sweep,
    step: (sweep: Sweep) => Result | undefined,
  ): Task<Result> {
    const { known } = this;
    if (this.current?.name !== name) {
      this.current = undefined;
      this.current = {
        name,
        sweep: begin(known.sweep?.name === name ? (known.sweep.state as State) : undefined),
      };
      known.sweep = undefined;
    }
    for (const sweep = this.current.sweep as Sweep; ; yield) {
      const result = step(sweep);
      if (result === undefined) continue;
      this.current = undefined;
      return result;
    }
  }
}
