import type { Progress } from '../../base/progress.js';
import { seededRandom } from '../../base/random.js';
import type { RunLimits } from '../../base/run-limits.js';
import { Halt, type Stop } from '../../base/stop.js';
import type { Task } from '../../base/task.js';
import { GraphSets } from '../../engines/explicit/states/graph-sets.js';
import { StateGraph } from '../../engines/explicit/states/state-graph.js';
import { newWalk, type StateWalk } from '../../engines/successors/state-walk.js';
import { valueFor, witnessFor } from '../../logic/checker.js';
import { outermost } from '../../logic/formula.js';
import { needsNoEdges, targetOf, type BasicQuery } from '../../logic/queries.js';
import { advance, type Method, type MethodKind, type Setting, type Turn } from '../method.js';
import type { Question } from '../question.js';

/** The first look is breadth first, and for all questions. It answers a small net, and with shortest paths. */
const FIRST_LOOK_WORDS = 20_000;
const FEWEST_FIRST_STATES = 16;
/** The graph is checked whenever it has grown so many times, which costs a fixed share of exploring it. */
const GROWTH = 3;
const LONGEST_DIVE = 4096;

/** The conditions of so many questions are evaluated in one pass, and kept at a time. */
const LABELLED_TOGETHER = 64;

const isAboutStates = ({ kind }: BasicQuery): boolean => kind !== 'run' && kind !== 'delay';

export const graphCheck: MethodKind = {
  name: 'graph',
  engine: 'explicit',
  setup: 3,
  shares: 2,
  // A proof may turn a formula in LTL into one about states.
  needsMemoryFor: ({ query }) => query.kind !== 'delay' && !needsNoEdges(query),
  create: (setting) => new GraphCheck(setting),
};

/** Explores states and their edges in memory, and checks the formulas on what it has from time to time. */
class GraphCheck implements Method {
  readonly isExhaustive = true;
  readonly progress: Progress = { cells: 0, states: 0, frontier: 0 };
  goesFirst: boolean;
  private failure: Stop | undefined;
  private questions: Question[] = [];
  private readonly walk: StateWalk;
  private readonly limits: RunLimits;
  private readonly task: Task<void>;
  private readonly random = seededRandom(5);

  constructor({ run, over, budget }: Setting) {
    this.walk = newWalk(run.model, over);
    this.limits = run.limits;
    this.goesFirst = FIRST_LOOK_WORDS / this.walk.space.keyWords >= FEWEST_FIRST_STATES;
    this.task = this.exploreAndCheck(budget.forShard(1, false).setBytes);
  }

  get infinity(): Stop | undefined {
    return this.walk.beyondLimit;
  }

  /** What needs no edges is left to the scan, unless it has come too late for that. */
  helpsWith({ query, isOpen, origin }: Question): boolean {
    return (
      isAboutStates(query) && (this.goesFirst || (isOpen && (origin === 'late' || !needsNoEdges(query))))
    );
  }

  failureWith(): Stop | undefined {
    return this.failure;
  }

  /** While it works for some questions, it answers the others too. */
  work(_helped: Question[], turn: Turn): void {
    this.questions = turn.all.filter(({ query }) => isAboutStates(query));
    try {
      advance(this.task, turn);
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      [this.failure, this.goesFirst] = [error.stop, false];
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
      yield* answerOnGraph(graph, this.questions);
      this.goesFirst = false;
    }
    this.failure = stop;
    // A question may come late.
    for (; stop === undefined; yield) yield* answerOnGraph(graph, this.questions);
  }

  private *grow(graph: StateGraph, size: number): Task<void> {
    // What lies far from the initial state, such as a deadlock or a cycle, decides many formulas. So half the work goes deep.
    const breadthFrom = this.goesFirst ? 0 : (graph.size + size) / 2;
    for (let dives = 0; graph.size < breadthFrom && !graph.isComplete && dives < size / 16; dives++)
      yield* this.dive(graph, breadthFrom);
    while (graph.size < size && !graph.isComplete) {
      graph.expandNext();
      yield this.noteProgress(graph);
    }
  }

  private *dive(graph: StateGraph, size: number): Task<void> {
    const { random } = this;
    let state = 0;
    for (let steps = LONGEST_DIVE ** random(); steps > 0 && graph.size < size; steps--) {
      graph.expand(state);
      yield this.noteProgress(graph);
      const successors = graph.successors(state);
      if (successors.length === 0) return;
      state = successors[Math.floor(random() * successors.length)];
    }
  }

  private noteProgress(graph: StateGraph): void {
    this.progress.states = graph.size;
    const stop =
      graph.size >= this.limits.maxCells && !graph.isComplete ? this.limits.reached(graph.size) : undefined;
    if (stop) throw new Halt(stop.reason, stop.message);
  }
}

/** Settles what a graph decides, which need not be complete. */
export function* answerOnGraph(graph: StateGraph, given: readonly Question[]): Task<void> {
  // Under time the states are classes, and it is their cells that are counted.
  const ofWholeGraph = graph.walk.space.model.timing ? ['max'] : ['max', 'count'];
  const questions = given.filter(
    ({ query: { kind } }) =>
      kind === 'truth' || kind === 'dying' || (graph.isComplete && ofWholeGraph.includes(kind)),
  );
  const sets = new GraphSets(graph, questions.find(({ query }) => query.fairness)?.query.fairness);
  for (let from = 0; from < questions.length; from += LABELLED_TOGETHER)
    yield* check(sets, questions.slice(from, from + LABELLED_TOGETHER));
  for (const question of given.filter(({ unseen }) => unseen && graph.isComplete)) {
    for (let state = 0; state < graph.size && question.isOpen; state++, yield) {
      graph.load(state);
      question.lookAt(graph.walk.cell, 'EXPLICIT');
    }
    if (question.isOpen) question.settle(question.unseen!.all, 'EXPLICIT');
  }
}

function* check(sets: GraphSets, given: Question[]): Task<void> {
  const questions = given.filter(({ lacks }) => lacks !== undefined);
  const formulas = questions.flatMap(({ query }) =>
    query.kind === 'truth' ? query.formula : (targetOf(query) ?? []),
  );
  try {
    yield* sets.label(outermost(formulas, ({ isPlain }) => isPlain));
  } catch (error) {
    // Each question now labels for itself, and so finds out whether the limit is its own.
    if (!(error instanceof Halt) || error.stop.reason !== 'token-limit') throw error;
  }
  for (const question of questions) {
    const { query } = question;
    try {
      const value = yield* valueFor(sets, query);
      if (value !== undefined)
        question.settle(
          value,
          'EXPLICIT',
          query.wantsPath ? yield* witnessFor(sets, query, value) : undefined,
        );
    } catch (error) {
      question.fail(error);
    }
    yield sets.forget();
  }
}
