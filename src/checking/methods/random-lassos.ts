import { seededRandom } from '../../base/random.js';
import { Halt, type Stop } from '../../base/stop.js';
import type { Task } from '../../base/task.js';
import { CycleStart, Lasso } from '../../engines/boundedness/lasso.js';
import { RandomRun } from '../../engines/successors/random-run.js';
import { newWalk } from '../../engines/successors/state-walk.js';
import { Buchi } from '../../logic/buchi.js';
import { distance, holds } from '../../logic/conditions.js';
import type { Formula } from '../../logic/formula.js';
import { conditionsIn, type Ltl } from '../../logic/ltl.js';
import type { Move } from '../../semantics/moves.js';
import {
  advance,
  type Method,
  type MethodKind,
  type SavedMethod,
  type Setting,
  type Turn,
} from '../method.js';
import type { Question } from '../question.js';

const [SHORTEST_RUN, LONGEST_RUN] = [32, 1 << 16];
/** A lasso is tried on so many questions, and automata are kept for as many. */
const MOST_TRIED = 32;
/** A run ends after so many steps in a row that the automaton cannot follow. */
const MOST_REFUSALS = 24;
const AUTOMATON_BYTES = 2 ** 20;

export const randomLassos: MethodKind = {
  name: 'random lassos',
  engine: 'explicit',
  setup: 2,
  create: (setting) => new RandomLassos(setting),
};

const formulaOf = ({ query }: Question): Ltl => (query as { formula: Ltl }).formula;

/**
 * Random runs that an automaton can follow. Each first makes for one of its formula's conditions. Then it keeps to one order of the
 * events, which soon brings it back to a state, or to one with more tokens. That lasso is tried on all formulas.
 */
class RandomLassos implements Method {
  private readonly run: RandomRun;
  private readonly seed: number;
  private readonly automata = new Map<Question, Buchi>();
  /** Those whose automaton is too large for this method. */
  private readonly unguided = new Set<Question>();
  private task: Task<void> | undefined;
  private questions: Question[] = [];
  private runs = 0;
  /** The run in hand: whom it is for, its moves, and the states that the automaton may be in. */
  private question!: Question;
  private moves: Move[] = [];
  private states: readonly number[] = [];

  constructor({ run, over, saved }: Setting) {
    this.seed = 1 + (Number(saved?.state) || 0);
    this.run = new RandomRun(newWalk(run.model, over), seededRandom(this.seed));
  }

  get infinity(): Stop | undefined {
    return this.run.walk.beyondLimit;
  }

  helpsWith({ query, isOpen }: Question): boolean {
    return isOpen && query.kind === 'run';
  }

  work(questions: Question[], turn: Turn): void {
    this.questions = questions;
    do {
      try {
        if (!advance((this.task ??= this.next()), turn)) return;
      } catch (error) {
        if (!(error instanceof Halt)) throw error;
      }
      this.task = undefined;
    } while (!turn.isOver() && questions.some(({ isOpen }) => isOpen));
  }

  /** A resumed check tries other runs. */
  save(): Promise<SavedMethod> {
    return Promise.resolve({ state: this.seed, pages: [] });
  }

  private *next(): Task<void> {
    const { run, questions } = this;
    const round = 1 + Math.floor(this.runs / questions.length);
    this.question = questions[this.runs++ % questions.length];
    const length = Math.min(SHORTEST_RUN * (round & -round) * run.choose(1, 4, 16), LONGEST_RUN);
    const conditions = conditionsIn(formulaOf(this.question));
    [this.moves, run.style] = [[], run.anyStyle()];
    run.restart();
    this.states = yield* this.followed([0]);
    for (let goals = conditions.length > 0 ? run.choose(0, 1, 1, 2) : 0; goals > 0; goals--)
      yield* this.makeFor(conditions[Math.floor(run.random() * conditions.length)], length);
    for (let steps = length ** run.random() - 1; steps > 1 && (yield* this.step());) steps--;
    run.style = { ...run.anyStyle(), draws: run.choose(1, 4, Infinity, Infinity) };
    const loop = yield* this.closeCycle(4 * length);
    if (loop !== undefined) yield* this.tryLasso(loop);
  }

  private *makeFor(goal: Formula, length: number): Task<void> {
    const { walk, random } = this.run;
    const tolerance = this.run.choose(1, 0.2, 0.02);
    const far = (): number => distance(goal, walk.cell, walk.space.model);
    for (let steps = 0, before = far(); steps < length && before > 0; steps++, before = far())
      if (!(yield* this.step(() => far() <= before || random() < tolerance))) return;
  }

  /** By Brent's method: the state to come back to moves on, at ever longer intervals. It gives the moves before the cycle. */
  private *closeCycle(length: number): Task<number | undefined> {
    const { run, moves } = this;
    let [start, loop] = [new CycleStart(run.walk, run.key), moves.length];
    for (let [steps, renewal] = [1, 2]; steps <= length && this.question.isOpen; steps++) {
      if (run.walk.edges === 0) return moves.length;
      if (!(yield* this.step())) break;
      if (start.gainsAt(run.key)) return loop;
      if (steps === renewal)
        [start, loop, renewal] = [
          new CycleStart(run.walk, run.key),
          moves.length,
          Math.ceil(1.5 * steps) + 1,
        ];
    }
    return undefined;
  }

  /** Takes an edge that the automaton can follow, if it finds one. */
  private *step(isKept = (): boolean => true): Task<boolean> {
    const { run } = this;
    for (let refusals = 0; refusals < MOST_REFUSALS && run.walk.edges > 0; refusals++, yield) {
      const edge = refusals === 0 ? run.nextEdge() : Math.floor(run.random() * run.walk.edges);
      const moves = run.walk.movesOf(edge);
      run.take(edge);
      const states = yield* this.followed(this.states);
      if (states.length === 0 || !isKept()) run.undo();
      else {
        this.states = states;
        yield void this.moves.push(...moves);
        return true;
      }
    }
    return false;
  }

  /** Where the automaton goes from some of its states, on the state in hand. */
  private *followed(states: readonly number[]): Task<readonly number[]> {
    const { automata, unguided, question } = this;
    if (unguided.has(question)) return states;
    if (!automata.has(question) && automata.size >= MOST_TRIED) automata.clear();
    const automaton = automata.get(question) ?? new Buchi(formulaOf(question), AUTOMATON_BYTES);
    automata.set(question, automaton);
    const next: number[] = [];
    try {
      for (const state of states)
        for (const { target } of yield* automaton.edgesAt(state, (condition) =>
          holds(condition, this.run.walk.cell),
        ))
          if (!next.includes(target)) next.push(target);
    } catch (error) {
      automata.delete(question);
      unguided.add(question);
      throw error;
    }
    const fulfilled = next.find((state) => automaton.isFulfilled(state));
    // Every finite path goes on to a fair one.
    if (fulfilled !== undefined && question.value === undefined) question.settle(true, 'RANDOM_WALK');
    return fulfilled === undefined ? next : [fulfilled];
  }

  private *tryLasso(loop: number): Task<void> {
    const { run, moves, question } = this;
    const questions = [
      ...new Set([question, ...this.questions.filter(({ isOpen }) => isOpen).slice(0, MOST_TRIED)]),
    ];
    const lasso = (yield* Lasso.along(run.walk, moves.slice(0, loop), moves.slice(loop)))!;
    const results = yield* lasso.satisfies(questions.map(formulaOf), question.query.fairness);
    for (const each of questions.filter((_, index) => results[index]))
      each.settle(true, 'RANDOM_WALK', lasso.witness);
  }
}
