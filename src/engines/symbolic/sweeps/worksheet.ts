import type { Task } from '../../../base/task.js';
import type { Diagram, Roots } from '../diagrams/diagram.js';
import { estimateLogSize } from '../diagrams/estimate.js';
import { MISS } from '../diagrams/operation-cache.js';
import { Saturation, type SavedSaturation } from '../diagrams/saturation.js';
import type { SetOperations } from '../diagrams/set-operations.js';
import { STEP_WORK, Walker, type SavedWalk, type Walk } from './walk.js';

export interface SavedWorksheet {
  sets: Map<string, number>;
  values: Map<string, unknown>;
  /** How many have ended. */
  sweeps: number;
  /** The sweep that was in progress. */
  sweep?: { name: string; state: SavedWalk | SavedSaturation };
}

/**
 * All that tasks have worked out on one diagram, by name, and the one sweep that is in progress: a walk or a saturation.
 * That is what the collector keeps, and what a checkpoint saves. A name always stands for the same thing.
 *
 * Collecting garbage moves the nodes that a task holds, so after that the task is begun again. Its sweeps are then on
 * the worksheet, and it is soon back where it was.
 */
export class Worksheet {
  readonly diagram: Diagram;
  private readonly recorded: SavedWorksheet;
  private current: { name: string; sweep: Walker<unknown, unknown> | Saturation } | undefined;

  constructor(
    readonly sets: SetOperations,
    saved: SavedWorksheet = { sets: new Map(), values: new Map(), sweeps: 0 },
  ) {
    this.diagram = sets.diagram;
    this.recorded = saved;
  }

  get bytes(): number {
    return this.current?.sweep.bytes ?? 0;
  }

  /** Whether some sweep has come to a set. */
  get hasSets(): boolean {
    return this.recorded.sets.size > 0;
  }

  /** The sweeps so far, and the share of the next. */
  get sweepsDone(): number {
    const { sweep } = this.current ?? {};
    return this.recorded.sweeps + (sweep instanceof Walker ? sweep.share : 0);
  }

  get isNarrow(): boolean {
    return this.current?.sweep instanceof Walker && this.current.sweep.isNarrow;
  }

  /** The sweep in progress, if it is one. */
  get saturation(): Saturation | undefined {
    return this.current?.sweep instanceof Saturation ? this.current.sweep : undefined;
  }

  /** Roughly log₂ of the vectors that it has found. */
  get logSize(): number {
    return estimateLogSize(this.diagram, this.saturation?.unfinished().map(({ edges }) => edges) ?? []);
  }

  /** The set of this name. If that is not known yet, the task works it out. */
  *set(name: string, task: () => Task<number>): Task<number> {
    const { sets } = this.recorded;
    if (!sets.has(name)) sets.set(name, yield* task());
    return sets.get(name)!;
  }

  /** The same for plain data that holds no node. */
  *value<Value>(name: string, task: () => Task<Value>): Task<Value> {
    const { values } = this.recorded;
    if (!values.has(name)) values.set(name, yield* task());
    return values.get(name) as Value;
  }

  /** The plain data of this name, which begins as `first`. It may be changed, and is saved as it then is. */
  kept<Value>(name: string, first: Value): Value {
    const { values } = this.recorded;
    if (!values.has(name)) values.set(name, first);
    return values.get(name) as Value;
  }

  combine(
    name: string,
    operation: 'union' | 'intersection' | 'difference',
    left: () => Task<number>,
    right: () => Task<number>,
  ): Task<number> {
    const { sets } = this;
    return this.set(name, function* () {
      return sets[operation](yield* left(), yield* right());
    });
  }

  /** All that the events of a saturation lead to from a set. */
  closure(name: string, set: () => Task<number>, saturation: () => Saturation): Task<number> {
    return this.set(name, () => this.saturate(name, set, saturation));
  }

  /** Applies a step to a set until that changes nothing. Whatever a round names must have the round's name in it. */
  *fixpoint(name: string, first: number, step: (round: string, set: number) => Task<number>): Task<number> {
    const { sets } = this.recorded;
    const rounds = this.kept(`${name} rounds`, { done: 0 });
    for (; ; yield) {
      const [round, before] = [`${name} round ${rounds.done};`, sets.get(`${name} so far`) ?? first];
      const after = yield* step(round, before);
      if (after === before) return after;
      sets.set(`${name} so far`, after);
      rounds.done++;
      this.forgetAll(round);
    }
  }

  /** What a walk carries out of its last level. The caller keeps what it wants of that with `set` or `value`. */
  walk<Carry, Item>(name: string, walk: () => Walk<Carry, Item>): Task<Carry> {
    return this.sweep(
      name,
      (saved?: SavedWalk<Carry, Item>) => new Walker(this.diagram, walk(), saved),
      (sweep) => sweep.step(),
    );
  }

  /** The result of a task, or nothing if the diagram's clock passes `until` first. */
  *before<Result>(until: number, task: Task<Result>): Task<Result | undefined> {
    for (; this.diagram.work <= until; yield) {
      const next = task.next();
      if (next.done) return next.value;
    }
    this.current = undefined;
    return undefined;
  }

  /** Counts words that kept data has grown by against the diagram's room. */
  charge(words: number): void {
    this.diagram.needRoom(words);
    this.diagram.otherWords += words / 2;
    this.diagram.work += words / 2;
  }

  /** Lets the collector have these. */
  forget(...names: string[]): void {
    for (const name of names)
      for (const results of [this.recorded.sets, this.recorded.values]) results.delete(name);
  }

  /** The same for all whose name has this part, and for a sweep of such a name. */
  forgetAll(part: string): void {
    const { sets, values } = this.recorded;
    this.forget(...[...sets.keys(), ...values.keys()].filter((name) => name.includes(part)));
    if (this.current?.name.includes(part)) this.dropSweep();
  }

  dropSweep(): void {
    this.current = undefined;
  }

  readonly roots: Roots = (visit) => {
    const { sets } = this.recorded;
    for (const [name, node] of sets) sets.set(name, visit(node));
    // Only the sweep that a saved state belongs to knows where its nodes are.
    this.recorded.sweep = undefined;
    this.current?.sweep.roots(visit);
  };

  /** Whether it has a saved sweep that no task has asked for yet, which collecting garbage would lose. */
  get isDormant(): boolean {
    return this.recorded.sweep !== undefined;
  }

  save(): SavedWorksheet {
    const { current, recorded } = this;
    return current ? { ...recorded, sweep: { name: current.name, state: current.sweep.save() } } : recorded;
  }

  private *saturate(name: string, set: () => Task<number>, saturation: () => Saturation): Task<number> {
    const from = yield* set();
    const begin = (saved?: SavedSaturation): Saturation => {
      const sweep = saturation();
      if (saved) sweep.restore(saved);
      else sweep.begin(from);
      return sweep;
    };
    return yield* this.sweep(name, begin, (sweep) => {
      const result = sweep.advance(this.diagram.work + STEP_WORK);
      return result === MISS ? undefined : result;
    });
  }

  /** Goes on with the sweep of this name, from memory or from its saved state, or else begins it. */
  private *sweep<State, Sweep extends Walker<unknown, unknown> | Saturation, Result>(
    name: string,
    begin: (saved?: State) => Sweep,
    step: (sweep: Sweep) => Result | undefined,
  ): Task<Result> {
    const { recorded } = this;
    if (this.current?.name !== name) {
      this.current = undefined;
      this.current = {
        name,
        sweep: begin(recorded.sweep?.name === name ? (recorded.sweep.state as State) : undefined),
      };
      recorded.sweep = undefined;
    }
    for (const sweep = this.current.sweep as Sweep; ; yield) {
      const result = step(sweep);
      if (result === undefined) continue;
      this.current = undefined;
      recorded.sweeps++;
      return result;
    }
  }
}
