import { KeyBuffer } from '../../base/keys/key-buffer.js';
import { seededRandom } from '../../base/random.js';
import { Halt, type Stop } from '../../base/stop.js';
import { newWalk, type StateWalk } from '../../engines/successors/state-walk.js';
import { distance, holds, termValue } from '../../logic/conditions.js';
import { TRUE, type Formula } from '../../logic/formula.js';
import { needsNoEdges, type BasicQuery, type Witness } from '../../logic/queries.js';
import type { Move } from '../../semantics/moves.js';
import type { Method, MethodKind, SavedMethod, Setting, Turn } from '../method.js';
import type { Question } from '../question.js';

const [SHORTEST_RUN, LONGEST_RUN] = [64, 1 << 24];
/** A run that is longer gives a value, and no path. */
const MOST_MOVES = 1 << 18;
/** A guided run looks at the goals of the other questions once in so many steps. */
const OTHERS_EVERY = 4;
/** Meeting the condition of a maximum counts for more than any value of its term. */
const CONDITION_FIRST = 2 ** 20;

/** How one run chooses its edges. Runs differ in all of this, since each net yields to another kind. */
interface Style {
  /** The question for whose sake it runs. */
  question: Question;
  length: number;
  /** It draws so many edges, and takes the one whose event it ranks highest. */
  draws: number;
  ranking: number;
  /** The chance that it fires the last event again if it can, which moves many tokens. */
  persistence: number;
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
  create: (setting) => new RandomRuns(setting),
};

/** Random runs, most of them guided by a formula. They find what one state can show, however many states there are. */
class RandomRuns implements Method {
  private readonly walk: StateWalk;
  private readonly seed: number;
  private readonly random: () => number;
  private runs = 0;
  private style: Style | undefined;
  /** The key of the state in hand, and room for the next. */
  private keys = [new KeyBuffer(), new KeyBuffer()];
  /** Those so far, while some question may want them. */
  private moves: Move[] | undefined;
  private tries = 0;
  private lastEvent = -1;
  private distance = 0;

  constructor({ run, over, saved }: Setting) {
    this.walk = newWalk(run.model, over);
    this.seed = 1 + (Number(saved?.state) || 0);
    this.random = seededRandom(this.seed);
  }

  get infinity(): Stop | undefined {
    return this.walk.beyondLimit;
  }

  helpsWith({ query, isOpen, needsAllStates }: Question): boolean {
    return isOpen && !needsAllStates && conditionsOf(query) !== undefined;
  }

  work(questions: Question[], turn: Turn): void {
    const others = questions.filter(({ query }) => needsNoEdges(query));
    const wantsPaths = questions.some(({ query }) => query.wantsPath);
    try {
      if (this.style && questions.includes(this.style.question)) this.walk.load(this.keys[0].words);
      else this.style = undefined;
      do {
        const { style, walk } = this;
        if (style?.question.isOpen && this.tries++ < style.length && walk.edges > 0) this.step(style, others);
        else if (
          !this.begin(
            questions.filter(({ isOpen }) => isOpen),
            wantsPaths,
          )
        )
          return;
      } while (!turn.isOver());
    } catch (error) {
      // This run has reached a limit. Another may not.
      if (!(error instanceof Halt)) throw error;
      this.style = undefined;
    }
  }

  /** A resumed check tries other runs. */
  save(): Promise<SavedMethod> {
    return Promise.resolve({ state: this.seed, pages: [] });
  }

  private begin(questions: Question[], wantsPaths: boolean): boolean {
    if (questions.length === 0) return false;
    const { random, walk } = this;
    const choose = <T>(...values: T[]): T => values[Math.floor(random() * values.length)];
    const round = 1 + Math.floor(this.runs / questions.length);
    const question = questions[this.runs++ % questions.length];
    // Each length gets about the same time, and longer ones join in as the rounds go on.
    const length = Math.min(SHORTEST_RUN * (round & -round) * choose(1, 4, 16), LONGEST_RUN);
    this.style = {
      question,
      length,
      draws: choose(1, 1, 2, 4, 16),
      ranking: random() * 2 ** 32,
      persistence: choose(0, 0, 0.9, 1),
      tolerance: choose(1, 0.2, 0.02, 0.002),
    };
    [this.moves, this.tries, this.lastEvent, this.keys[0].end] = [wantsPaths ? [] : undefined, 0, -1, 0];
    this.keys[0].copy(walk.space.initialKey(), 0);
    walk.load(this.keys[0].words);
    this.distance = this.distanceTo(question);
    this.look(question);
    return true;
  }

  private step(style: Style, others: Question[]): void {
    const { walk, random } = this;
    const { question, tolerance } = style;
    const [here, there] = this.keys;
    const edge = this.edgeFor(style);
    const event = this.eventOf(edge);
    const moves = this.moves && walk.movesOf(edge);
    there.end = 0;
    walk.appendTarget(there, edge);
    walk.load(there.words);
    const { hold, goal } = conditionsOf(question.query)!;
    const next = tolerance < 1 ? this.distanceTo(question) : 0;
    const isAllowed = holds(hold, walk.cell) || holds(goal, walk.cell);
    if (!isAllowed || (next > this.distance && random() > tolerance)) {
      this.lastEvent = -1;
      return walk.load(here.words);
    }
    [this.keys, this.distance, this.lastEvent] = [[there, here], next, event];
    if (moves && this.moves!.push(...moves) > MOST_MOVES) this.moves = undefined;
    this.look(question);
    if (tolerance === 1 || walk.edges === 0 || this.tries % OTHERS_EVERY === 0)
      for (const other of others) this.look(other);
  }

  /** A starter and a terminator of one transition are different events here. */
  private eventOf(edge: number): number {
    const { starters, lastStarter, terminators, terminatorCount, events } = this.walk.cell;
    if (edge < lastStarter) return 2 * starters[edge];
    return edge < lastStarter + terminatorCount ? 2 * events[terminators[edge - lastStarter]] + 1 : -2;
  }

  private edgeFor({ draws, ranking, persistence }: Style): number {
    const { random } = this;
    const { edges } = this.walk;
    if (this.lastEvent >= 0 && random() < persistence)
      for (let edge = 0; edge < edges; edge++) if (this.eventOf(edge) === this.lastEvent) return edge;
    let [chosen, highest] = [0, -Infinity];
    for (let draw = 0; draw < draws; draw++) {
      const edge = Math.floor(random() * edges);
      const mixed = Math.imul(this.eventOf(edge) ^ ranking, 0x9e3779b1);
      const rank = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
      if (rank > highest) [chosen, highest] = [edge, rank];
    }
    return chosen;
  }

  private distanceTo({ query }: Question): number {
    const { cell, space } = this.walk;
    const toGoal = distance(conditionsOf(query)!.goal, cell, space.model);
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
