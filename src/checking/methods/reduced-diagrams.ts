import { Halt } from '../../base/stop.js';
import type { Task } from '../../base/task.js';
import type { QueryTurn } from '../../engines/symbolic/diagram-api.js';
import { DiagramSearch } from '../../engines/symbolic/diagram-search.js';
import { modelOf, pathOf, queryIn } from '../../guarded/as-model.js';
import { sizeOf } from '../../guarded/net.js';
import { isAboutTokens, levelFor } from '../../guarded/observed.js';
import type { View } from '../../guarded/view.js';
import { operandsOf } from '../../logic/formula.js';
import { Errands } from '../errands.js';
import { followFor } from '../goals.js';
import type { Method, MethodKind, Setting, Turn } from '../method.js';
import type { Question } from '../question.js';

/** The time of a first attempt, and how many times as long each is as the one before. */
const [FIRST_MS, GROWTH] = [1500, 3];
/** A net is worth diagrams of its own if it has at most this share of the places. */
const MOST_LEFT = 0.7;
const THREAD_BYTES = 48 * 2 ** 20;

export const reducedDiagrams: MethodKind = {
  name: 'diagrams of reduced nets',
  // Their memory is a part of that engine's.
  engine: 'explicit',
  // The diagrams of the whole net get this long to themselves.
  delay: 1000,
  leastBytes: THREAD_BYTES,
  needsMemoryFor: ({ query }) => isAboutTokens(query),
  create: (setting) => new ReducedDiagrams(setting),
};

/** Builds the diagram of a reduced net in a thread of its own: first for all questions of a kind, and then for each. */
class ReducedDiagrams implements Method {
  private readonly errands = new Errands();
  /** The attempts that each has had, which are infinitely many once it is given up. */
  private readonly made = new Map<Question, number>();
  private search: DiagramSearch | undefined;
  private group: Question[] = [];

  constructor(private readonly setting: Setting) {}

  get news(): Promise<unknown> {
    return this.errands.news;
  }

  helpsWith(question: Question): boolean {
    const { views, engines } = this.setting;
    const isAsked = question.lacks === 'value' && isAboutTokens(question.query);
    return isAsked && views.areExact && engines.includes('symbolic') && this.madeAt(question) < Infinity;
  }

  work(questions: Question[], turn: Turn): void {
    if (!this.group.some((question) => questions.includes(question))) void this.search?.close();
    this.errands.work(turn, () => this.attempt(this.nextGroup(questions)));
  }

  async close(): Promise<void> {
    await this.search?.close();
  }

  private madeAt(question: Question): number {
    return this.made.get(question) ?? 0;
  }

  private nextGroup(questions: Question[]): Question[] {
    const first = questions.reduce((a, b) => (this.madeAt(b) < this.madeAt(a) ? b : a));
    const isAlike = (other: Question): boolean =>
      this.madeAt(other) === 0 && levelFor(other.query) === levelFor(first.query);
    return (this.group = this.madeAt(first) === 0 ? questions.filter(isAlike) : [first]);
  }

  private *attempt(group: Question[]): Task<void> {
    const [{ views }, number] = [this.setting, this.madeAt(group[0])];
    const giveUp = (): void => void (group.length === 1 && this.made.set(group[0], Infinity));
    for (const question of group) this.made.set(question, number + 1);
    try {
      const view = yield* views.reducedFor(group.map(({ query }) => query));
      const isSmaller = view.net.initial.length <= MOST_LEFT * view.whole.net.initial.length;
      if (!isSmaller || !(yield* this.answer(group, view, FIRST_MS * GROWTH ** number))) giveUp();
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      giveUp();
    }
  }

  /** It says whether more time might help. */
  private *answer(group: Question[], view: View, milliseconds: number): Task<boolean> {
    const bytes = this.setting.budget.forShard(1, false).setBytes - 1000 * sizeOf(view.net);
    if (bytes < THREAD_BYTES) return false;
    const search = (this.search = new DiagramSearch(modelOf(view.net), bytes));
    const hasStates = yield* this.errands.awaited(search.ask('reach', 'markings', milliseconds));
    let { failure } = search;
    for (const question of hasStates ? group : []) {
      if (question.value !== undefined) continue;
      const turn = {
        query: queryIn(view, question.query),
        milliseconds: milliseconds / Math.sqrt(group.length),
      };
      const [outcome] = (yield* this.errands.awaited(search.ask('answer', [turn]))) ?? [];
      failure ??= outcome?.failure;
      if (outcome?.value === undefined) continue;
      question.settle(outcome.value.value, 'STRUCTURAL_REDUCTION');
      if (question.lacks === 'path') yield* this.findPath(question, view, { ...turn, known: question.value });
    }
    yield* this.errands.awaited(search.close());
    return failure === undefined;
  }

  /** The paths of nested operators are left to other methods. */
  private *findPath(question: Question, view: View, turn: QueryTurn): Task<void> {
    const [{ query }, search] = [question, this.search!];
    const formula = query.kind === 'truth' ? query.formula : undefined;
    if (formula && !operandsOf(formula).every(({ isPlain }) => isPlain)) return;
    const witness = (yield* this.errands.awaited(search.ask('answer', [turn])))?.[0].value?.witness;
    const path = witness && pathOf(search.model, witness, query.kind === 'run' || formula?.kind === 'EG');
    if (path)
      question.settle(
        question.value!,
        'STRUCTURAL_REDUCTION',
        (yield* followFor(question, view, path)).witness,
      );
  }
}
