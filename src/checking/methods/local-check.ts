import type { Progress } from '../../base/progress.js';
import { seededRandom } from '../../base/random.js';
import { Halt, type Stop } from '../../base/stop.js';
import type { Task } from '../../base/task.js';
import type { Path } from '../../guarded/net.js';
import { isAboutTokens } from '../../guarded/observed.js';
import { CycleSearch } from '../../guarded/search/cycle-search.js';
import { LocalSearch } from '../../guarded/search/local-search.js';
import { Position } from '../../guarded/search/position.js';
import type { View } from '../../guarded/view.js';
import { and, atLeast, EF, type PathFormula } from '../../logic/formula.js';
import { needsNoEdges, type BasicQuery } from '../../logic/queries.js';
import { Attempts } from '../attempts.js';
import { followFor, reportPath } from '../goals.js';
import type { Method, MethodKind, SavedMethod, Setting, Turn } from '../method.js';
import type { Question } from '../question.js';

/** The work of a first attempt, and how many times as large each is as the one before. */
const [FIRST_WORK, GROWTH] = [40_000, 3];
const SHORTEST_SEARCH = 4000;
const MOST_FOR_LEMMA = 2;

export const localCheck: MethodKind = {
  name: 'local search',
  engine: 'explicit',
  provesLemmas: true,
  shares: 3,
  needsMemoryFor: ({ query }) => isAboutTokens(query),
  create: (setting) => new LocalCheck(setting),
};

interface Search {
  readonly size: number;
  decide(work: number, isThorough: boolean): Task<boolean | undefined>;
  path(): Task<Path | undefined>;
}

/** A maximum is the last value that can be reached. */
function nextFormulaOf({ query, best }: Question): PathFormula {
  if (query.kind !== 'max') return (query as BasicQuery & { kind: 'truth' }).formula;
  return EF(best > -Infinity ? and(query.where, atLeast(query.term, best + 1)) : query.where);
}

/** Searches the reduced net of each question from its initial marking outwards. */
class LocalCheck implements Method {
  readonly progress: Progress = { cells: 0, states: 0, frontier: 0 };
  private readonly attempts = new Attempts((question, number) => this.attempt(question, number));
  private readonly seed: number;
  private readonly random: () => number;

  constructor(private readonly setting: Setting) {
    this.seed = 1 + (Number(setting.saved?.state) || 0);
    this.random = seededRandom(this.seed);
  }

  helpsWith(question: Question): boolean {
    const { query, value, isOpen, origin } = question;
    const isWorthIt = origin !== 'lemma' || this.attempts.madeAt(question) < MOST_FOR_LEMMA;
    const isAsked = query.kind === 'max' ? value === undefined : isOpen;
    return isAsked && isWorthIt && isAboutTokens(query) && this.setting.views.areExact;
  }

  failureWith(question: Question): Stop | undefined {
    return this.attempts.failures.get(question);
  }

  work(questions: Question[], turn: Turn): void {
    this.attempts.work(questions, turn);
  }

  /** A resumed check tries other paths. */
  save(): Promise<SavedMethod> {
    return Promise.resolve({ state: this.seed, pages: [] });
  }

  private *attempt(question: Question, number: number): Task<void> {
    const [{ views, budget }, { query }] = [this.setting, question];
    const work = FIRST_WORK * GROWTH ** number;
    const view = yield* views.forWork(query, work);
    const positionIn = (): Position => new Position(view, budget.forShard(1, false).setBytes, this.random);
    if (query.kind === 'run') {
      const position = positionIn();
      const search = new CycleSearch(position, query.formula, question.value !== undefined);
      return yield* this.decide(question, view, position, search, work);
    }
    for (let [best, left] = [NaN, work]; best !== question.best && this.helpsWith(question); left /= 1.5) {
      const position = positionIn();
      ({ best } = question);
      yield* this.decide(question, view, position, new LocalSearch(position, nextFormulaOf(question)), left);
    }
  }

  private *decide(
    question: Question,
    view: View,
    position: Position,
    search: Search,
    work: number,
  ): Task<void> {
    const { query, best } = question;
    const isReachability = needsNoEdges(query);
    let verdict: boolean | undefined;
    // Many short searches find a path soonest, and only a long one finds that there is none.
    for (let round = 1; !isReachability && verdict === undefined && position.work < work / 2; round++)
      verdict = yield* this.limited(search, search.decide(SHORTEST_SEARCH * (round & -round), false));
    verdict ??= yield* this.limited(search, search.decide(work - position.work, true));
    if (verdict === false) question.exclude(best + 1, 'LOCAL_SEARCH');
    if (!verdict) return;
    const path = isReachability || query.wantsPath ? yield* search.path() : undefined;
    if (isReachability) return yield* reportPath(question, view, path!, 'LOCAL_SEARCH');
    question.settle(true, 'LOCAL_SEARCH', path && (yield* followFor(question, view, path)).witness);
  }

  private *limited<Result>(search: Search, task: Task<Result>): Task<Result> {
    const { limits } = this.setting.run;
    for (; ; yield) {
      const { done, value } = task.next();
      this.progress.states = search.size;
      const stop = search.size > limits.maxCells ? limits.reached(search.size) : undefined;
      if (stop) throw new Halt(stop.reason, stop.message);
      if (done) return value;
    }
  }
}
