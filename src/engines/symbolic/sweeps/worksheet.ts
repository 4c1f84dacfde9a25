import type { Task } from '../../../base/task.js';
import type { Diagram, Roots } from '../diagrams/diagram.js';
import { MISS } from '../diagrams/operation-cache.js';
import type { Saturation, SavedSaturation } from '../diagrams/saturation.js';
import type { SetOperations } from '../diagrams/set-operations.js';
import type { Key } from './keys.js';
import { STEP_WORK, Traverser, type SavedTraversal, type Traversal } from './traversal.js';

/** A set, or the work that gives it. */
export type SetTask = () => Task<number>;

/** One way to work a set out, and its part of the work. */
interface Rival {
  shares: number;
  task: (own: Worksheet) => Task<number>;
}

export type Sweep = Traverser<unknown, unknown> | Saturation;
type SavedSweep = SavedTraversal | SavedSaturation;

export interface SavedWorksheet {
  node?: number;
  data?: unknown;
  sweep?: SavedSweep;
  /** Whether the images that are saved with the diagram are that sweep's. */
  hasImages?: boolean;
  parts: [Key, SavedWorksheet][];
}

/** How far the sweeps on one diagram have come. */
export interface Sweeps {
  done: number;
  /** The one that was worked on last, until it is done. */
  latest?: Sweep;
}

/**
 * The place for one result on a diagram: a set, or plain data. Until that is known, it holds the work towards it: one sweep,
 * and parts that are worksheets in turn. A function that is given a sheet has it to itself, so tasks can take turns.
 *
 * This tree is what the collector keeps, and what a checkpoint saves. Collecting garbage moves the nodes that a task holds,
 * so after that the task is begun again. It finds its results and its sweep here, and is soon back where it was.
 */
export class Worksheet {
  readonly diagram: Diagram;
  private node: number | undefined;
  private data: unknown;
  private sweep: Sweep | undefined;
  /** A sweep from a checkpoint, until its task asks for it. */
  private dormant: SavedSweep | undefined;
  private readonly parts = new Map<Key, Worksheet>();

  constructor(
    readonly sets: SetOperations,
    readonly sweeps: Sweeps = { done: 0 },
    saved?: SavedWorksheet,
  ) {
    this.diagram = sets.diagram;
    if (saved === undefined) return;
    ({ node: this.node, data: this.data } = saved);
    this.dormant = saved.hasImages ? { ...saved.sweep!, images: this.diagram.images } : saved.sweep;
    for (const [key, part] of saved.parts) this.parts.set(key, new Worksheet(sets, sweeps, part));
  }

  at(key: Key): Worksheet {
    const { parts, sets, sweeps } = this;
    return parts.get(key) ?? parts.set(key, new Worksheet(sets, sweeps)).get(key)!;
  }

  /** Those of its parts, the oldest first. */
  get keys(): Key[] {
    return [...this.parts.keys()];
  }

  /** Lets the collector have a part. */
  drop(key: Key): void {
    this.parts.get(key)?.dropSweeps();
    this.parts.delete(key);
  }

  /** Lets it have what any sweep in the tree holds. The results stay. */
  dropSweeps(): void {
    if (this.sweeps.latest === this.sweep) this.sweeps.latest = undefined;
    this.sweep = this.dormant = undefined;
    for (const part of this.parts.values()) part.dropSweeps();
  }

  /** The set of this sheet. If that is not known yet, the task works it out. */
  *set(task: SetTask): Task<number> {
    if (this.node !== undefined) return this.node;
    this.node = yield* task();
    this.dropWork();
    return this.node;
  }

  /** The same for plain data that holds no node. */
  *value<Value>(task: () => Task<Value>): Task<Value> {
    if (this.data !== undefined) return this.data as Value;
    this.data = yield* task();
    this.dropWork();
    return this.data as Value;
  }

  /** Plain data that begins as `first`. It may be changed, and is saved as it then is. */
  kept<Value>(first: Value): Value {
    return (this.data ??= first) as Value;
  }

  combine(operation: 'union' | 'intersection' | 'difference', left: SetTask, right: SetTask): Task<number> {
    const { sets } = this;
    return this.set(function* () {
      return sets[operation](yield* left(), yield* right());
    });
  }

  /** All that the events of a saturation lead to from a set. */
  closure(set: SetTask, saturation: () => Saturation): Task<number> {
    return this.set(() => this.saturate(set, saturation));
  }

  /** Takes a set through one round after another, until a round gives nothing. */
  iterate(
    first: number,
    step: (round: Worksheet, set: number, index: number) => Task<number | undefined>,
  ): Task<number> {
    return this.set(() => this.inRounds(first, step));
  }

  /** Applies a step to a set until that changes nothing. */
  fixpoint(first: number, step: (round: Worksheet, set: number) => Task<number>): Task<number> {
    return this.iterate(first, function* (round, before) {
      const after = yield* step(round, before);
      return after === before ? undefined : after;
    });
  }

  /** The set of the rival that is done first. They take turns, which are twice as long in each round. */
  race(rivals: readonly Rival[]): Task<number> {
    return this.set(() => this.inTurns(rivals));
  }

  /** What a traversal carries out of its last level. The caller keeps what it wants of that with `set` or `value`. */
  *traverse<Carry, Item>(traversal: () => Traversal<Carry, Item>): Task<Carry> {
    const saved = this.dormant as SavedTraversal<Carry, Item> | undefined;
    const sweep = (this.sweep ??= new Traverser(this.diagram, traversal(), saved));
    return yield* this.finish(() => (sweep as Traverser<Carry, Item>).step());
  }

  /** Counts words that kept data has grown by against the diagram's room. */
  charge(words: number): void {
    this.diagram.needRoom(words);
    this.diagram.otherWords += words / 2;
    this.diagram.work += words / 2;
  }

  get bytes(): number {
    let bytes = this.sweep?.bytes ?? 0;
    for (const part of this.parts.values()) bytes += part.bytes;
    return bytes;
  }

  roots(visit: Parameters<Roots>[0]): void {
    if (this.node !== undefined) this.node = visit(this.node);
    // Only the sweep that a saved state belongs to knows where its nodes are.
    this.dormant = undefined;
    this.sweep?.roots(visit);
    for (const part of this.parts.values()) part.roots(visit);
  }

  /** Whether collecting garbage would lose a sweep from a checkpoint. */
  get isDormant(): boolean {
    return this.dormant !== undefined || [...this.parts.values()].some((part) => part.isDormant);
  }

  save(): SavedWorksheet {
    const { node, data } = this;
    const sweep = this.sweep?.save() ?? this.dormant;
    return {
      ...{ node, data, sweep: sweep && { ...sweep, images: undefined } },
      hasImages: sweep?.images === this.diagram.images,
      parts: [...this.parts].map(([key, part]) => [key, part.save()]),
    };
  }

  private dropWork(): void {
    this.dropSweeps();
    this.parts.clear();
  }

  private *inRounds(first: number, step: Parameters<Worksheet['iterate']>[1]): Task<number> {
    const soFar = this.at('so far');
    for (const rounds = soFar.kept({ done: 0 }); ; yield) {
      const after = yield* step(this.at('round'), soFar.node ?? first, rounds.done);
      if (after === undefined) return soFar.node ?? first;
      soFar.node = after;
      rounds.done++;
      this.drop('round');
    }
  }

  private *inTurns(rivals: readonly Rival[]): Task<number> {
    const { diagram } = this;
    for (const turns = this.kept({ done: 0, work: 0 }); ; turns.done++, turns.work = 0) {
      const [index, round] = [turns.done % rivals.length, Math.floor(turns.done / rivals.length)];
      // Each turn begins its task again, since another may have finished a result that both need.
      const task = rivals[index].task(this.at(index));
      for (; turns.work < rivals[index].shares * STEP_WORK * 2 ** round; yield) {
        const before = diagram.work;
        const step = task.next();
        if (step.done) return step.value;
        turns.work += diagram.work - before;
      }
    }
  }

  private *saturate(set: SetTask, saturation: () => Saturation): Task<number> {
    const from = yield* set();
    if (this.sweep === undefined) {
      const begun = saturation();
      if (this.dormant) begun.restore(this.dormant as SavedSaturation);
      else begun.begin(from);
      this.sweep = begun;
    }
    const sweep = this.sweep as Saturation;
    return yield* this.finish(() => {
      const result = sweep.advance(this.diagram.work + STEP_WORK);
      return result === MISS ? undefined : result;
    });
  }

  private *finish<Result>(step: () => Result | undefined): Task<Result> {
    const { sweeps } = this;
    for (this.dormant = undefined; ; yield) {
      sweeps.latest = this.sweep;
      const result = step();
      if (result === undefined) continue;
      this.sweep = sweeps.latest = undefined;
      sweeps.done++;
      return result;
    }
  }
}
