import type { Task } from '../../base/task.js';
import { Automaton } from './automaton.js';
import { Diagram } from './diagrams/diagram.js';
import { SetOperations } from './diagrams/set-operations.js';
import { Levels, type PlaceOrder } from './levels.js';
import type { Skeleton } from './skeleton.js';
import { Worksheet, type SavedWorksheet } from './sweeps/worksheet.js';

/** Beyond this share of its room, collecting garbage would be all that a diagram does. */
const MOST_LOAD = 0.8;

/** An attempt at rest, without the nodes of its diagram. */
export interface SavedAttempt {
  order: PlaceOrder;
  work: number;
  scores: number[];
  pass: number;
  sheet: SavedWorksheet;
  /** The saturation that the diagram's images belong to. */
  imagesOf?: string;
}

/** Something to work out. Two aims of one name are the same. */
export interface Aim<Result> {
  name: string;
  task(automaton: Automaton): Task<Result>;
  /** If it has this, outgrowing the memory ends the aim and not the attempt. It forgets what the task has worked out. */
  abandon?(automaton: Automaton): void;
}

/** The whole method under one order of places: a diagram, and what has been worked out on it. */
export class Attempt {
  readonly diagram: Diagram;
  readonly sheet: Worksheet;
  readonly automaton: Automaton;
  /** How far it had come at each of some amounts of work, which are the same for all attempts. */
  readonly scores: number[];
  /** The work that it has done, divided by its share at the time. */
  pass: number;
  private running: { name: string; task: Task<unknown> } | undefined;

  /** The caller restores the nodes of a saved attempt. */
  constructor(
    skeleton: Skeleton,
    saved: Pick<SavedAttempt, 'order' | 'pass'> & Partial<SavedAttempt>,
    bytes: number,
    poll: () => void,
  ) {
    this.diagram = new Diagram(bytes, poll);
    this.diagram.work = saved.work ?? 0;
    this.diagram.useImagesFor(saved.imagesOf);
    this.sheet = new Worksheet(new SetOperations(this.diagram), saved.sheet);
    this.automaton = new Automaton(new Levels(skeleton, saved.order), this.sheet);
    this.scores = saved.scores ?? [];
    this.pass = saved.pass;
  }

  get order(): PlaceOrder {
    return this.automaton.markings.levels.order;
  }

  get bytes(): number {
    return this.diagram.bytes + this.sheet.sets.chains.bytes + this.sheet.bytes;
  }

  /** One step towards an aim. It gives the result after the last. */
  step<Result>(aim: Aim<Result>): IteratorResult<void, Result> {
    const running =
      this.running?.name === aim.name ? this.running : { name: aim.name, task: aim.task(this.automaton) };
    // A task that throws cannot go on, and is begun again.
    this.running = undefined;
    const next = (running.task as Task<Result>).next();
    if (!next.done) this.running = running;
    return next;
  }

  /** Frees what it can, and says whether that leaves room to go on. */
  collect(): boolean {
    const { diagram, sheet } = this;
    this.running = undefined;
    diagram.work += diagram.end / 8;
    diagram.collect(sheet.roots, true);
    if (diagram.load > MOST_LOAD / 2) diagram.collect(sheet.roots, false);
    return diagram.load < MOST_LOAD;
  }

  save(): SavedAttempt {
    const { order, diagram, scores, pass, sheet } = this;
    if (!sheet.isDormant) this.collect();
    return { order, work: diagram.work, scores, pass, sheet: sheet.save(), imagesOf: diagram.imagesOf };
  }
}
