import { KeyBuffer } from '../base/keys/key-buffer.js';
import { seededRandom } from '../base/random.js';
import { Halt, type Stop } from '../base/stop.js';
import type { StateWalk } from '../engines/explicit/states/state-walk.js';
import { distance, holds, termValue } from '../logic/conditions.js';
import { and, atLeast, TRUE, type Formula, type Over } from '../logic/formula.js';
import { needsNoEdges, type Subject, type Witness } from '../logic/questions.js';
import type { Inquiry } from './inquiry.js';
import type { Method } from './method.js';
import { Shortening } from './shortening.js';

const [SHORTEST_RUN, LONGEST_RUN] = [64, 1 << 24];
/** A guided run looks at the goals of the other inquiries once in so many steps. */
const OTHERS_EVERY = 4;
/** Meeting the condition of a maximum counts for more than any value of its term. */
const CONDITION_FIRST = 2 ** 20;

/** How one run chooses its edges. Runs differ in all of this, since each net yields to another kind. */
interface Style {
  /** The inquiry for whose sake it runs. */
  inquiry: Inquiry;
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
function conditionsOf(subject: Subject): { hold: Formula; goal: Formula } | undefined {
  if (subject.kind !== 'truth')
    return subject.kind === 'max' && subject.where.isPlain ? { hold: TRUE, goal: subject.where } : undefined;
  const { formula } = subject;
  return formula.kind === 'EU' && formula.hold.isPlain && formula.goal.isPlain ? formula : undefined;
}

/** Random runs, most of them guided by a formula. They find what one state can show, however many states there are. */
export class RandomRuns implements Method {
  readonly over: Over;
  readonly failure = undefined;
  readonly isExhaustive = false;
  states = 0;
  private readonly random: () => number;
  private runs = 0;
  private style: Style | undefined;
  /** The key of the state in hand, and room for the next. */
  private keys = [new KeyBuffer(), new KeyBuffer()];
  private edges: number[] = [];
  private tries = 0;
  private lastEvent = -1;
  private distance = 0;

  constructor(
    private readonly walk: StateWalk,
    seed: number,
  ) {
    this.over = walk.over;
    this.random = seededRandom(seed);
  }

  get infinity(): Stop | undefined {
    return this.walk.beyondLimit;
  }

  helpsWith({ question, needsAllStates }: Inquiry): boolean {
    return !needsAllStates && conditionsOf(question) !== undefined;
  }

  work(inquiries: Inquiry[], until: number): void {
    const others = inquiries.filter(({ question }) => needsNoEdges(question));
    try {
      if (this.style && inquiries.includes(this.style.inquiry)) this.walk.load(this.keys[0].words);
      else this.style = undefined;
      do {
        for (let steps = 0; steps < 16; steps++) {
          const { style, walk } = this;
          if (style?.inquiry.isOpen && this.tries++ < style.length && walk.edges > 0)
            this.step(style, others);
          else if (!this.begin(inquiries.filter(({ isOpen }) => isOpen))) return;
        }
      } while (performance.now() < until);
    } catch (error) {
      // This run has reached a limit. Another may not.
      if (!(error instanceof Halt)) throw error;
      this.style = undefined;
    }
  }

  private begin(inquiries: Inquiry[]): boolean {
    if (inquiries.length === 0) return false;
    const { random, walk } = this;
    const choose = <T>(...values: T[]): T => values[Math.floor(random() * values.length)];
    const round = 1 + Math.floor(this.runs / inquiries.length);
    const inquiry = inquiries[this.runs++ % inquiries.length];
    // Each length gets about the same time, and longer ones join in as the rounds go on.
    const length = Math.min(SHORTEST_RUN * (round & -round) * choose(1, 4, 16), LONGEST_RUN);
    this.style = {
      inquiry,
      length,
      draws: choose(1, 1, 2, 4, 16),
      ranking: random() * 2 ** 32,
      persistence: choose(0, 0, 0.9, 1),
      tolerance: choose(1, 0.2, 0.02, 0.002),
    };
    [this.edges, this.tries, this.lastEvent, this.keys[0].end] = [[], 0, -1, 0];
    this.keys[0].copy(walk.space.initialKey(), 0);
    walk.load(this.keys[0].words);
    this.distance = this.distanceTo(inquiry);
    this.look(inquiry);
    return true;
  }

  private step(style: Style, others: Inquiry[]): void {
    const { walk, random } = this;
    const { inquiry, tolerance } = style;
    const [here, there] = this.keys;
    const edge = this.edgeFor(style);
    const event = this.eventOf(edge);
    there.end = 0;
    walk.appendTarget(there, edge);
    walk.load(there.words);
    this.states++;
    const { hold, goal } = conditionsOf(inquiry.question)!;
    const next = tolerance < 1 ? this.distanceTo(inquiry) : 0;
    const isAllowed = holds(hold, walk.cell) || holds(goal, walk.cell);
    if (!isAllowed || (next > this.distance && random() > tolerance)) {
      this.lastEvent = -1;
      return walk.load(here.words);
    }
    [this.keys, this.distance, this.lastEvent] = [[there, here], next, event];
    this.edges.push(edge);
    this.look(inquiry);
    if (tolerance === 1 || walk.edges === 0 || this.edges.length % OTHERS_EVERY === 0)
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

  private distanceTo({ question }: Inquiry): number {
    const { cell, space } = this.walk;
    const toGoal = distance(conditionsOf(question)!.goal, cell, space.model);
    return question.kind === 'max' ? CONDITION_FIRST * toGoal - termValue(question.term, cell) : toGoal;
  }

  private look(inquiry: Inquiry): void {
    const { question } = inquiry;
    const { cell } = this.walk;
    if (!inquiry.isOpen || !holds(conditionsOf(question)!.goal, cell)) return;
    if (question.kind === 'max')
      inquiry.offer(termValue(question.term, cell), 'RANDOM_WALK', () => this.witness(question));
    else inquiry.settle(true, 'RANDOM_WALK', question.wantsPath ? this.witness(question) : undefined);
  }

  /** For the state in hand. */
  private witness(subject: Subject): Witness {
    const { walk } = this;
    const { hold, goal } = conditionsOf(subject)!;
    const reached =
      subject.kind === 'max' ? and(goal, atLeast(subject.term, termValue(subject.term, walk.cell))) : goal;
    const path = new Shortening(walk, hold, reached).ofEdges(this.edges);
    walk.load(this.keys[0].words);
    return { path };
  }
}
