import { seededRandom } from '../base/random.js';
import type { RunLimits } from '../base/run-limits.js';
import { Halt, type Stop } from '../base/stop.js';
import type { Task } from '../base/task.js';
import { GraphSets } from '../engines/explicit/states/graph-sets.js';
import { StateGraph } from '../engines/explicit/states/state-graph.js';
import type { StateWalk } from '../engines/explicit/states/state-walk.js';
import { valueFor, witnessFor } from '../logic/checker.js';
import { outermost, type Over } from '../logic/formula.js';
import { needsNoEdges } from '../logic/questions.js';
import type { Inquiry } from './inquiry.js';
import type { Method } from './method.js';

/** The first look is breadth first, and for all inquiries. It answers a small net, and with shortest paths. */
const FIRST_LOOK_WORDS = 20_000;
/** The graph is checked whenever it has grown so many times, which costs a fixed share of exploring it. */
const GROWTH = 3;
const LONGEST_DIVE = 4096;

/** Explores states and their edges in memory, and checks the formulas on what it has from time to time. */
export class GraphCheck implements Method {
  readonly over: Over;
  readonly isExhaustive = true;
  failure: Stop | undefined;
  hasLooked = false;
  states = 0;
  private inquiries: Inquiry[] = [];
  private readonly task: Task<void>;
  private readonly random = seededRandom(5);

  constructor(
    private readonly walk: StateWalk,
    bytes: number,
    private readonly limits: RunLimits,
  ) {
    this.over = walk.over;
    this.task = this.exploreAndCheck(bytes);
  }

  get infinity(): Stop | undefined {
    return this.walk.beyondLimit;
  }

  helpsWith({ question }: Inquiry): boolean {
    return !this.hasLooked || !needsNoEdges(question);
  }

  /** While it works for some inquiries, it answers the others too. */
  work(_helped: Inquiry[], until: number, all: Inquiry[]): void {
    this.inquiries = all;
    try {
      while (!this.task.next().done && performance.now() < until);
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      this.failure = error.stop;
    }
  }

  private *exploreAndCheck(bytes: number): Task<void> {
    const graph = new StateGraph(this.walk, bytes);
    let stop: Stop | undefined;
    for (
      let size = FIRST_LOOK_WORDS / (this.walk.space.keyWords + 1);
      !graph.isComplete && !stop;
      size = GROWTH * graph.size
    ) {
      try {
        yield* this.grow(graph, size);
      } catch (error) {
        if (!(error instanceof Halt)) throw error;
        ({ stop } = error);
      }
      yield* this.check(graph);
      this.hasLooked = true;
    }
    this.failure = stop;
  }

  private *grow(graph: StateGraph, size: number): Task<void> {
    // What lies far from the initial state, such as a deadlock or a cycle, decides many formulas. So half the work goes deep.
    const breadthFrom = this.hasLooked ? (graph.size + size) / 2 : 0;
    for (let dives = 0; graph.size < breadthFrom && dives < size / 16; dives++)
      yield* this.dive(graph, breadthFrom);
    while (graph.size < size && !graph.isComplete) {
      graph.expandNext();
      if (this.noteProgress(graph)) yield;
    }
  }

  private *dive(graph: StateGraph, size: number): Task<void> {
    const { random } = this;
    let state = 0;
    for (let steps = LONGEST_DIVE ** random(); steps > 0 && graph.size < size; steps--) {
      graph.expand(state);
      if (this.noteProgress(graph)) yield;
      const successors = graph.successors(state);
      if (successors.length === 0) return;
      state = successors[Math.floor(random() * successors.length)];
    }
  }

  /** Says whether it is time to pause. */
  private noteProgress(graph: StateGraph): boolean {
    this.states = graph.size;
    const stop =
      graph.size >= this.limits.maxCells && !graph.isComplete ? this.limits.reached(graph.size) : undefined;
    if (stop) throw new Halt(stop.reason, stop.message);
    return this.random() < 1 / 16;
  }

  private *check(graph: StateGraph): Task<void> {
    const inquiries = this.inquiries.filter(({ question }) => graph.isComplete || question.kind === 'truth');
    const formulas = inquiries.map(({ question }) =>
      question.kind === 'truth' ? question.formula : question.where,
    );
    const sets = new GraphSets(graph);
    try {
      yield* sets.label(outermost(formulas, ({ isPlain }) => isPlain));
    } catch (error) {
      // Each inquiry now labels for itself, and so finds out whether the limit is its own.
      if (!(error instanceof Halt) || error.stop.reason !== 'token-limit') throw error;
    }
    for (const inquiry of inquiries) {
      const { question } = inquiry;
      try {
        const value = inquiry.isOpen ? yield* valueFor(sets, question) : undefined;
        if (value !== undefined)
          inquiry.settle(
            value,
            'EXPLICIT',
            question.wantsPath ? yield* witnessFor(sets, question, value) : undefined,
          );
      } catch (error) {
        inquiry.fail(error);
      }
      sets.forget();
    }
  }
}
