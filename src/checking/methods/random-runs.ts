import { seededRandom } from '../../base/random.js';
import { Halt, type Stop } from '../../base/stop.js';
import { RandomRun } from '../../engines/successors/random-run.js';
import { newWalk, type StateWalk } from '../../engines/successors/state-walk.js';
import { isAboutTokens } from '../../guarded/observed.js';
import { distance, holds, termValue } from '../../logic/conditions.js';
import { enabled, TRUE, type Formula } from '../../logic/formula.js';
import { MOST_MOVES, needsNoEdges, type BasicQuery, type Witness } from '../../logic/queries.js';
import type { Move } from '../../semantics/moves.js';
import type { Method, MethodKind, SavedMethod, Setting, Turn } from '../method.js';
import type { Question } from '../question.js';

const [SHORTEST_RUN, LONGEST_RUN] = [64, 1 << 24];
/** A guided run looks at the goals of the other questions once in so many steps. */
const OTHERS_EVERY = 4;
/** Meeting the condition of a maximum counts for more than any value of its term. */
const CONDITION_FIRST = 2 ** 20;

/** What one run is for. */
interface Purpose {
  question: Question;
  /** The condition that it makes for. */
  goal: Formula;
  length: number;
  /** The chance that it keeps a step which leads away from the goal. With 1 it is blind. */
  tolerance: number;
}

/** The condition that a run must keep, and the one that it looks for. */
function conditionsOf(query: BasicQuery): { hold: Formula; goal: Formula } | undefined {
  if (query.kind === 'dead') return { hold: TRUE, goal: TRUE };
  if (query.kind !== 'truth')
    return query.kind === 'max' && query.where.isPlain ? { hold: TRUE, goal: query.where } : undefined;
  const { formula } = query;
  return formula.kind === 'EU' && formula.hold.isPlain && formula.goal.isPlain ? formula : undefined;
}

export const randomRuns: MethodKind = {
  name: 'random runs',
  engine: 'explicit',
  setup: 2,
  create: (setting) => new RandomRuns(setting),
};

/** Random runs, most of them guided by a formula. They find what one state can show, however many states there are. */
class RandomRuns implements Method {
  private readonly walk: StateWalk;
  private readonly seed: number;
  /** Where a guarded net has the same runs, those on that are quicker. */
  private readonly isGuarded: boolean;
  private runs = 0;
  private readonly run: RandomRun;
  private purpose: Purpose | undefined;
  /** Those so far, while some question may want them. */
  private moves: Move[] | undefined;
  private tries = 0;
  private distance = 0;

  constructor({ run, over, saved, views }: Setting) {
    this.isGuarded = views.areExact;
    this.walk = newWalk(run.model, over);
    this.seed = 1 + (Number(saved?.state) || 0);
    this.run = new RandomRun(this.walk, seededRandom(this.seed));
  }

  get infinity(): Stop | undefined {
    return this.walk.beyondLimit;
  }

  helpsWith({ query, isOpen, needsAllStates }: Question): boolean {
    const isLeftToOthers = this.isGuarded && isAboutTokens(query);
    return isOpen && !needsAllStates && !isLeftToOthers && conditionsOf(query) !== undefined;
  }

  work(questions: Question[], turn: Turn): void {
    const others = questions.filter(({ query }) => needsNoEdges(query));
    const wantsPaths = questions.some(({ query }) => query.wantsPath);
    if (this.purpose && !questions.includes(this.purpose.question)) this.purpose = undefined;
    try {
      do {
        const { purpose, walk } = this;
        const goesOn = purpose?.question.isOpen && this.tries++ < purpose.length && walk.edges > 0;
        const open = goesOn ? [] : questions.filter(({ isOpen }) => isOpen);
        if (goesOn) this.step(purpose, others);
        else if (open.length > 0) this.begin(open, wantsPaths);
        else return;
      } while (!turn.isOver());
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      this.purpose = undefined;
    }
  }

  /** A resumed check tries other runs. */
  save(): Promise<SavedMethod> {
    return Promise.resolve({ state: this.seed, pages: [] });
  }

  private begin(questions: Question[], wantsPaths: boolean): void {
    const { run } = this;
    const round = 1 + Math.floor(this.runs / questions.length);
    const question = questions[this.runs++ % questions.length];
    // Each length gets about the same time, and longer ones join in as the rounds go on.
    const length = Math.min(SHORTEST_RUN * (round & -round) * run.choose(1, 4, 16), LONGEST_RUN);
    run.style = run.anyStyle();
    this.purpose = {
      question,
      length,
      tolerance: run.choose(1, 0.2, 0.02, 0.002),
      goal: this.goalOf(question),
    };
    [this.moves, this.tries] = [wantsPaths ? [] : undefined, 0];
    run.restart();
    this.distance = this.distanceTo(this.purpose);
    this.look(question);
  }

  private goalOf({ query, unseen }: Question): Formula {
    if (query.kind !== 'dead') return conditionsOf(query)!.goal;
    const wanted = [...unseen!.wanted];
    return enabled(query.groups[wanted[Math.floor(this.run.random() * wanted.length)]]);
  }

  private step(purpose: Purpose, others: Question[]): void {
    const { walk, run } = this;
    const { question, tolerance } = purpose;
    const edge = run.nextEdge();
    const moves = this.moves && walk.movesOf(edge);
    run.take(edge);
    const { hold, goal } = conditionsOf(question.query)!;
    const next = tolerance < 1 ? this.distanceTo(purpose) : 0;
    const isAllowed = holds(hold, walk.cell) || holds(goal, walk.cell);
    if (!isAllowed || (next > this.distance && run.random() > tolerance)) return run.undo();
    this.distance = next;
    if (moves && this.moves!.push(...moves) > MOST_MOVES) this.moves = undefined;
    this.look(question);
    // Near one transition that was hard to reach there are often others.
    if (question.unseen && question.isOpen && next === 0 && tolerance < 1) {
      purpose.goal = this.goalOf(question);
      this.distance = this.distanceTo(purpose);
    }
    if (tolerance === 1 || walk.edges === 0 || this.tries % OTHERS_EVERY === 0)
      for (const other of others) this.look(other);
  }

  private distanceTo({ question: { query }, goal }: Purpose): number {
    const { cell, space } = this.walk;
    const toGoal = distance(goal, cell, space.model);
    return query.kind === 'max' ? CONDITION_FIRST * toGoal - termValue(query.term, cell) : toGoal;
  }

  private look(question: Question): void {
    const { query } = question;
    const { cell } = this.walk;
    if (!question.isOpen) return;
    if (needsNoEdges(query)) question.lookAt(cell, 'RANDOM_WALK', this.pathHere);
    else if (holds(conditionsOf(query)!.goal, cell))
      question.settle(true, 'RANDOM_WALK', query.wantsPath ? this.pathHere() : undefined);
  }

  private readonly pathHere = (): Witness | undefined =>
    this.moves && { moves: [...this.moves], grade: 'rough' };
}
