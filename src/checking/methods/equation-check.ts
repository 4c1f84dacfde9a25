import { Halt } from '../../base/stop.js';
import type { Task } from '../../base/task.js';
import { placesIn, sumAtLeast } from '../../guarded/conditions.js';
import { PROGRAM_BYTES, Solver, SOLVER_BYTES } from '../../guarded/equation/solver.js';
import { neighbourhood } from '../../guarded/neighbourhood.js';
import { sizeOf } from '../../guarded/net.js';
import { isAboutTokens } from '../../guarded/observed.js';
import type { View } from '../../guarded/view.js';
import { needsNoEdges } from '../../logic/queries.js';
import { Errands } from '../errands.js';
import { goalOf, reportPath } from '../goals.js';
import type { Method, MethodKind, Setting, Turn } from '../method.js';
import type { Question } from '../question.js';

/** The time and the size of net with which a question begins, and how many times they grow. */
const [FIRST_MS, FIRST_SIZE, GROWTH] = [60, 6000, 4];
/** A part spares little unless the net is so many times as large. */
const WHOLE_WITHIN = 5;
/** A first attempt counts as so much work of a search, in choosing whether to reduce the net. */
const FIRST_WORK = 100_000;

export const equationCheck: MethodKind = {
  name: 'state equation',
  engine: 'explicit',
  provesLemmas: true,
  shares: 4,
  leastBytes: SOLVER_BYTES,
  needsMemoryFor: ({ query }) => isAboutTokens(query),
  create: (setting) => new EquationCheck(setting),
};

interface Effort {
  milliseconds: number;
  size: number;
  /** The attempts so far. */
  made: number;
  /** Set once a larger attempt would show no more, unless the maximum rises from here. */
  exhaustedAt?: number;
}

/** Keeps the solver's thread at work. In a large net it first tries the places near a condition. */
class EquationCheck implements Method {
  private readonly solver = new Solver();
  private readonly errands = new Errands();
  private readonly efforts = new Map<Question, Effort>();
  private readonly largest: number;

  constructor(private readonly setting: Setting) {
    this.largest = FIRST_SIZE + setting.budget.forShard(1, false).setBytes / PROGRAM_BYTES;
  }

  get news(): Promise<unknown> {
    return this.errands.news;
  }

  helpsWith(question: Question): boolean {
    const { query, lacks, best } = question;
    const isAsked = lacks === 'value' && isAboutTokens(query) && needsNoEdges(query);
    return isAsked && this.setting.views.fit && this.efforts.get(question)?.exhaustedAt !== best;
  }

  work(questions: Question[], turn: Turn): void {
    const rankOf = (question: Question): number =>
      (this.efforts.get(question)?.made ?? 0) + (question.origin === 'lemma' ? 0.5 : 0);
    this.errands.work(turn, () => this.attempt(questions.reduce((a, b) => (rankOf(b) < rankOf(a) ? b : a))));
  }

  close(): Promise<void> {
    return this.solver.close();
  }

  private *attempt(question: Question): Task<void> {
    const effort = this.efforts.get(question) ?? { milliseconds: FIRST_MS, size: FIRST_SIZE, made: 0 };
    this.efforts.set(question, effort);
    this.solver.start();
    try {
      const [view, isPart] = yield* this.viewFor(question, effort);
      if (question.value !== undefined) return;
      const { net, isExact: wantsRuns } = view;
      const [{ query, best }, goal] = [question, goalOf(question, view)];
      const { milliseconds } = effort;
      const request = { net, goal, wantsRuns, milliseconds, seed: ++effort.made };
      const { found, excluded, isExhausted } = (yield* this.errands.awaited(this.solver.attempt(request)))!;
      if (found) yield* reportPath(question, view, { firings: found }, 'STATE_EQUATION');
      if (excluded !== undefined)
        question.exclude(excluded + (query.kind === 'max' ? query.term.constant : 0), 'STATE_EQUATION');
      if (isPart && effort.size < this.largest) effort.size = Math.min(GROWTH * effort.size, this.largest);
      else if (isExhausted) effort.exhaustedAt = best;
      if (!isExhausted) effort.milliseconds *= GROWTH;
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      effort.exhaustedAt = question.best;
    }
  }

  private *viewFor(question: Question, { size, made }: Effort): Task<[view: View, isPart: boolean]> {
    const growth = question.origin === 'lemma' ? GROWTH : 8 * GROWTH;
    const view = yield* this.setting.views.forWork(question.query, FIRST_WORK * growth ** made);
    if (sizeOf(view.net) <= Math.min(WHOLE_WITHIN * size, this.largest)) return [view, false];
    const { condition, rising } = goalOf(question, view);
    const centre = placesIn([condition, sumAtLeast(rising?.sum ?? [], 0)]);
    const part = view.within(yield* neighbourhood(view.net, centre, size));
    if (sizeOf(part.net) > this.largest) throw new Halt('memory-limit', 'the state equation does not fit');
    return [part, true];
  }
}
