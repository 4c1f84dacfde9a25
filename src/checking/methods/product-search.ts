import type { Progress } from '../../base/progress.js';
import { seededRandom } from '../../base/random.js';
import type { RunLimits } from '../../base/run-limits.js';
import { Halt, type Stop } from '../../base/stop.js';
import type { Task } from '../../base/task.js';
import { ProductGraph } from '../../engines/explicit/states/product-graph.js';
import { StateGraph } from '../../engines/explicit/states/state-graph.js';
import { newWalk, type StateWalk } from '../../engines/successors/state-walk.js';
import { Buchi } from '../../logic/buchi.js';
import type { BasicQuery } from '../../logic/queries.js';
import { advance, type Method, type MethodKind, type Setting, type Turn } from '../method.js';
import type { Question } from '../question.js';

/** The edges of a first attempt, times the words of a state. That answers a small net. */
const FIRST_LOOK_WORDS = 30_000;
/** Each further attempt is so many times as large. Within one, cycles are looked for whenever it has grown so many times. */
const GROWTH = 4;
/** How the memory is divided. */
const [FOR_STATES, FOR_PRODUCT, FOR_AUTOMATON] = [0.5, 0.4, 0.1];

export const productSearch: MethodKind = {
  name: 'product search',
  engine: 'explicit',
  setup: 2,
  needsMemoryFor: ({ query }) => query.kind === 'run',
  create: (setting) => new ProductSearch(setting),
};

/** Looks for an accepting cycle in the product of the states and a formula's automaton. The questions take turns, with ever larger attempts. */
class ProductSearch implements Method {
  readonly isExhaustive = true;
  readonly progress: Progress = { cells: 0, states: 0, frontier: 0 };
  goesFirst = false;
  private readonly walk: StateWalk;
  private readonly limits: RunLimits;
  private readonly bytes: number;
  private readonly random = seededRandom(7);
  /** All attempts share the states, until those fill their room. */
  private graph: StateGraph | undefined;
  private readonly attempts = new Map<Question, number>();
  private readonly failures = new Map<Question, Stop>();
  private running: { question: Question; task: Task<void> } | undefined;

  constructor({ run, over, budget }: Setting) {
    this.walk = newWalk(run.model, over);
    this.limits = run.limits;
    this.bytes = budget.forShard(1, false).setBytes;
  }

  get infinity(): Stop | undefined {
    return this.walk.beyondLimit;
  }

  helpsWith({ query, isOpen }: Question): boolean {
    return isOpen && query.kind === 'run';
  }

  failureWith(question: Question): Stop | undefined {
    return this.failures.get(question);
  }

  load(questions: Question[]): Promise<void> {
    this.goesFirst = questions.length > 0;
    return Promise.resolve();
  }

  work(questions: Question[], turn: Turn): void {
    const attemptsAt = (question: Question): number => this.attempts.get(question) ?? 0;
    if (this.running && !questions.includes(this.running.question)) this.running = undefined;
    const queue = questions.toSorted((a, b) => attemptsAt(a) - attemptsAt(b));
    for (const question of this.running ? [this.running.question] : queue) {
      this.running ??= { question, task: this.attempt(question, attemptsAt(question)) };
      if (!advance(this.running.task, turn)) return;
      this.running = undefined;
      this.attempts.set(question, attemptsAt(question) + 1);
      this.goesFirst &&= questions.some((other) => attemptsAt(other) === 0);
      if (turn.isOver() || !this.goesFirst) return;
    }
  }

  private *attempt(question: Question, number: number): Task<void> {
    const { bytes, random } = this;
    const isFresh = this.graph === undefined;
    const graph = (this.graph ??= new StateGraph(this.walk, FOR_STATES * bytes));
    const { formula, fairness, wantsPath } = question.query as BasicQuery & { kind: 'run' };
    // Keeping to one order of the edges closes cycles soon, and a new order at each state gets further.
    const share = number === 0 ? 0 : random();
    const product = new ProductGraph(
      graph,
      new Buchi(formula, FOR_AUTOMATON * bytes),
      FOR_PRODUCT * bytes,
      number % 2 === 0 ? () => share : random,
    );
    const first = FIRST_LOOK_WORDS / (this.walk.space.keyWords + 1);
    for (let round = 0; round <= number && question.isOpen; round++) {
      const stop = yield* this.grow(product, first * GROWTH ** round, question);
      const run = question.isOpen ? yield* product.acceptingRun(fairness) : undefined;
      if (run)
        question.settle(true, 'EXPLICIT', wantsPath ? { ...(yield* run()), grade: 'rough' } : undefined);
      else if (question.isOpen && product.isComplete) question.settle(false, 'EXPLICIT');
      if (stop === undefined) continue;
      this.graph = undefined;
      if (isFresh || stop.reason !== 'memory-limit') this.failures.set(question, stop);
      return;
    }
  }

  private *grow(product: ProductGraph, edges: number, question: Question): Task<Stop | undefined> {
    const { limits, graph } = this;
    try {
      for (const task = product.grow(edges); !task.next().done && question.isOpen; yield) {
        // Every finite path goes on to a fair one.
        if (product.isFulfilled && question.value === undefined) question.settle(true, 'EXPLICIT');
        this.progress.states = graph!.size;
        if (graph!.size >= limits.maxCells && !graph!.isComplete) return limits.reached(graph!.size);
      }
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      return error.stop;
    }
    return undefined;
  }
}
