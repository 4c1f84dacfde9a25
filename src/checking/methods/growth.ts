import { SelfCoveringSearch } from '../../engines/boundedness/self-covering.js';
import { newWalk } from '../../engines/successors/state-walk.js';
import { valueOf } from '../../logic/formula.js';
import type { Term } from '../../logic/terms.js';
import { tokensAt, type Multiset } from '../../net/multiset.js';
import type { Model } from '../../semantics/model.js';
import type { Move } from '../../semantics/moves.js';
import type { Method, MethodKind, Turn } from '../method.js';
import type { Question } from '../question.js';

/** The work of the first search, of the largest, and of all for one question. Each is too short to need a pause. */
const [FIRST_WORK, LARGEST_WORK, MOST_WORK] = [10_000, 600_000, 20_000_000];

export const growth: MethodKind = {
  name: 'growing cycles',
  isForAllStates: true,
  create: ({ run }) => new Growth(run.model),
};

const rises = ({ places }: Term, gains: Multiset): boolean =>
  places.reduce((sum, [place, factor]) => sum + factor * tokensAt(gains, place), 0) > 0;

/** Proves that a term has no maximum, by a firing sequence that adds to it and can be repeated. */
class Growth implements Method {
  private readonly searches = new Map<Question, { search: SelfCoveringSearch; spent: number }>();

  constructor(private readonly model: Model) {}

  helpsWith(question: Question): boolean {
    const { query, needsAllStates } = question;
    if (query.kind !== 'max' || this.model.timing || !needsAllStates || valueOf(query.where) !== true)
      return false;
    // With --max-dim 0, nothing fires among the cells.
    const mayRise = query.term.places.length > 0 && (query.over === 'markings' || this.model.maxDim > 0);
    return mayRise && (this.searches.get(question)?.spent ?? 0) < MOST_WORK;
  }

  work(questions: Question[], turn: Turn): void {
    const { model, searches } = this;
    const spentOn = (question: Question): number => searches.get(question)?.spent ?? 0;
    for (const question of questions.toSorted((a, b) => spentOn(a) - spentOn(b))) {
      const { term } = question.query as { term: Term };
      const search =
        searches.get(question)?.search ?? new SelfCoveringSearch(model, (gains) => rises(term, gains));
      const work = Math.min(FIRST_WORK + spentOn(question), LARGEST_WORK);
      searches.set(question, { search, spent: spentOn(question) + work });
      const found = search.find(model.initial, work);
      if (found) {
        const moves = this.firings([...found.prefix, ...found.cycle]);
        question.settle('unbounded', 'EXPLICIT', { moves, loop: 2 * found.prefix.length, grade: 'short' });
      }
      if (turn.isOver()) return;
    }
  }

  /** In a G-net, each has a memory that depends on the marking. */
  private firings(events: readonly number[]): Move[] {
    const walk = newWalk(this.model, 'markings');
    let key = walk.space.initialKey();
    return events.flatMap((event) => {
      walk.load(key);
      const edge = walk.edgeOf({ kind: 'starter', events: [event] })!;
      key = walk.target(edge);
      return walk.movesOf(edge);
    });
  }
}
