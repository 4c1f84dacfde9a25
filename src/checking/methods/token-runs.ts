import { seededRandom } from '../../base/random.js';
import type { Task } from '../../base/task.js';
import { isAboutTokens } from '../../guarded/observed.js';
import { Runs } from '../../guarded/search/runs.js';
import { needsNoEdges } from '../../logic/queries.js';
import { Attempts } from '../attempts.js';
import { goalOf, reportPath } from '../goals.js';
import type { MethodKind } from '../method.js';
import type { Question } from '../question.js';

/** The work of a first attempt, and of the largest. Each is twice the one before. */
const [FIRST_WORK, MOST_WORK] = [20_000, 2 ** 25];
/** A run only shows that a lemma is of no use, which spares the other methods a little. */
const MOST_FOR_LEMMA = 1;

/** Random runs on the net that is reduced for a goal. They fire a transition many times at once, and reason back from the goal. */
export const tokenRuns: MethodKind = {
  name: 'directed runs',
  engine: 'explicit',
  provesLemmas: true,
  shares: 3,
  create({ views, saved }) {
    const seed = 1 + (Number(saved?.state) || 0);
    const random = seededRandom(seed);
    const attempts = new Attempts(function* (question: Question, number: number): Task<void> {
      const { query } = question;
      const work = Math.min(FIRST_WORK * 2 ** number, MOST_WORK);
      const view = yield* views.forWork(query, work);
      const runs = new Runs(view.net, goalOf(question, view), random);
      yield* runs.search(work, query.kind === 'max' ? question.ceiling - query.term.constant : -Infinity);
      if (runs.found) yield* reportPath(question, view, { firings: runs.found }, 'RANDOM_WALK');
    });
    return {
      helpsWith: (question) =>
        views.areExact &&
        question.isOpen &&
        isAboutTokens(question.query) &&
        needsNoEdges(question.query) &&
        !question.needsAllStates &&
        question.value !== 'unbounded' &&
        !attempts.failures.has(question) &&
        (question.origin !== 'lemma' || attempts.madeAt(question) < MOST_FOR_LEMMA),
      work: (questions, turn) => attempts.work(questions, turn),
      // A resumed check tries other runs.
      save: () => Promise.resolve({ state: seed, pages: [] }),
    };
  },
};
