import type { Task } from '../../base/task.js';
import type { Skeleton } from '../../structure/skeleton.js';
import { Automaton } from './automaton.js';
import { Diagram } from './diagrams/diagram.js';
import { SetOperations } from './diagrams/set-operations.js';
import { Levels, type PlaceOrder } from './levels.js';
import { POLICY } from './policy.js';
import type { SavedAttempt } from './saved-diagrams.js';
import type { Key } from './sweeps/keys.js';
import { Worksheet } from './sweeps/worksheet.js';

/**
 * How far an attempt has come. Until it has the states, that is stage 0 and log₂ of the states found. After that it is 1 more
 * than the number of findings in hand, and the sweeps done.
 */
export type Score = [stage: number, amount: number];

/** Works something out, on a sheet that it has to itself. */
export type DiagramTask<Result> = (automaton: Automaton, sheet: Worksheet) => Task<Result>;

/** The whole method under one order of places: a diagram, and what has been worked out on it. */
export class Attempt {
  readonly diagram: Diagram;
  readonly sheet: Worksheet;
  readonly automaton: Automaton;
  /** How far it had come at each of some amounts of work, which are the same for all attempts. */
  readonly scores: Score[];
  /** The work that it has done, divided by its share at the time. */
  pass: number;
  private running: { key: Key; steps: Task<unknown> } | undefined;

  /** The caller restores the nodes of a saved attempt. */
  constructor(
    skeleton: Skeleton,
    saved: Pick<SavedAttempt, 'order' | 'pass'> & Partial<SavedAttempt>,
    bytes: number,
    poll: () => void,
  ) {
    this.diagram = new Diagram(bytes, poll);
    this.diagram.work = saved.work ?? 0;
    this.sheet = new Worksheet(new SetOperations(this.diagram), { done: saved.sweeps ?? 0 }, saved.sheet);
    this.automaton = new Automaton(new Levels(skeleton, saved.order), this.sheet);
    this.scores = saved.scores ?? [];
    this.pass = saved.pass;
  }

  get order(): PlaceOrder {
    return this.automaton.markings.levels.order;
  }

  /** The first sweep is always the one that finds them. */
  get hasStates(): boolean {
    return this.sheet.sweeps.done > 0;
  }

  get bytes(): number {
    return this.diagram.bytes + this.sheet.sets.chains.bytes + this.sheet.bytes;
  }

  /** One step of a task. It gives the result after the last. Tasks with the same key go on with the same work. */
  step<Result>(key: Key, task: DiagramTask<Result>): IteratorResult<void, Result> {
    const [tasks, last] = [this.sheet.at('tasks'), this.running];
    const steps = last?.key === key ? last.steps : task(this.automaton, tasks.at(key));
    if (last?.key !== key) this.dropTasks(key, POLICY.pausedTasks);
    // A task that throws cannot go on, and is begun again.
    this.running = undefined;
    const next = (steps as Task<Result>).next();
    if (!next.done) this.running = { key, steps };
    return next;
  }

  /** Frees the work on a task that is over. */
  forget(key: Key): void {
    this.running = undefined;
    this.sheet.at('tasks').drop(key);
  }

  /** Frees what it can, and says whether that leaves room to go on. If need be, the other tasks lose their work. */
  collect(key?: Key): boolean {
    const { diagram, sheet } = this;
    const roots = sheet.roots.bind(sheet);
    this.running = undefined;
    diagram.work += diagram.end / 8;
    diagram.collect(roots, true);
    if (diagram.load <= POLICY.mostLoad / 2) return true;
    if (key !== undefined) this.dropTasks(key, 0);
    diagram.collect(roots, false);
    return diagram.load < POLICY.mostLoad;
  }

  /** Keeps the work of one task, and of so many others. It says whether that has freed any. */
  dropTasks(kept: Key, most: number): boolean {
    const tasks = this.sheet.at('tasks');
    const dropped = tasks.keys.filter((key) => key !== kept).slice(most);
    for (const key of dropped) tasks.drop(key);
    return dropped.length > 0;
  }

  save(): SavedAttempt {
    const { order, diagram, scores, pass, sheet } = this;
    if (!sheet.isDormant) this.collect();
    return { order, work: diagram.work, scores, pass, sweeps: sheet.sweeps.done, sheet: sheet.save() };
  }
}
