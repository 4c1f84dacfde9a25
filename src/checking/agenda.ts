import { Halt } from '../base/stop.js';
import { newWalk } from '../engines/successors/state-walk.js';
import { holds } from '../logic/conditions.js';
import { digest, isPathFormula, outermost, valueOf, type Formula } from '../logic/formula.js';
import {
  hasWitness,
  type BasicForm,
  type PathGrade,
  type Query,
  type Value,
  type Witness,
} from '../logic/queries.js';
import { given, inState, simplifier, withOperands, type Invariants } from '../logic/simplify.js';
import { scaled } from '../logic/terms.js';
import type { NumberedCell } from '../semantics/cell.js';
import type { Model } from '../semantics/model.js';
import { Question, type Technique } from './question.js';

/** What has come of the query with this index. It has no value if that is undecided. */
export interface Conclusion {
  index: number;
  value?: Value;
  witness?: Witness;
  /** Why the value or the path is missing. */
  reason?: string;
  techniques: Technique[];
}

/** A query, and the questions that it comes down to. */
interface Breakdown {
  index: number;
  query: Query;
  /** For a truth value, how it follows from those of its questions. */
  formula?: Formula;
  /** By the key of their path formula, or else one alone. */
  questions: Map<string, Question>;
  /** Those that it is waiting for. */
  open: Question[];
  /** Why it cannot be asked at all, if so. */
  reason?: string;
}

/** The queries that have no answer yet, and the questions that those need answered. */
export class Agenda {
  /** By key. Queries share what they have in common. */
  readonly questions = new Map<string, Question>();
  /** For each question that is needed, who is waiting for it. */
  private readonly waiting = new Map<Question, Set<Breakdown>>();
  private readonly pending = new Set<Breakdown>();
  /** Those that may have come nearer to an answer since the last look. */
  private readonly changed = new Set<Breakdown>();
  private readonly simplify: (formula: Formula) => Formula;
  private readonly initialCells = new Map<Query['over'], NumberedCell>();
  private added = 0;

  /** With a `grade`, answers get paths that are at least so short. */
  constructor(
    private readonly model: Model,
    private readonly invariants: Invariants,
    private readonly grade?: PathGrade,
  ) {
    this.simplify = simplifier(invariants);
  }

  get isDone(): boolean {
    return this.pending.size === 0;
  }

  get open(): Question[] {
    return [...this.waiting.keys()].filter(({ lacks }) => lacks !== undefined);
  }

  /** It gives the questions that the query comes down to. */
  add(query: Query): Question[] {
    const breakdown: Breakdown = { index: this.added++, query, questions: new Map(), open: [] };
    try {
      Object.assign(breakdown, this.breakDown(query));
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      breakdown.reason = error.message;
    }
    this.pending.add(breakdown);
    this.changed.add(breakdown);
    return [...breakdown.questions.values()];
  }

  /** Takes the queries that have their answers by now off the agenda. */
  conclude(): Conclusion[] {
    const changed = [...this.changed].sort((a, b) => a.index - b.index);
    this.changed.clear();
    for (const breakdown of changed) this.waitFor(breakdown, this.openOf(breakdown));
    const finished = changed.filter(({ open }) => open.length === 0);
    for (const breakdown of finished) this.pending.delete(breakdown);
    return finished.map((breakdown) => this.conclusionOf(breakdown));
  }

  /** What is known of the others, with the reason why a question has stayed open. To be asked after `conclude`. */
  unfinished(reasonFor: (question: Question) => string): Conclusion[] {
    return [...this.pending].map((breakdown) => {
      const conclusion = this.conclusionOf(breakdown);
      if (conclusion.witness) return conclusion;
      const reason = reasonFor(breakdown.open[0]);
      return {
        ...conclusion,
        reason: conclusion.value === undefined ? reason : `the path is left out: ${reason}`,
      };
    });
  }

  private breakDown(query: Query): Partial<Breakdown> {
    const { simplify } = this;
    if (query.kind === 'unsupported') return { reason: query.reason };
    if (query.kind !== 'truth') return { questions: new Map([['', this.soleQuestionOf(query)]]) };
    const initially = (formula: Formula): Formula =>
      inState(simplify(formula), (condition) => holds(condition, this.initialCell(query)));
    // A witness is for the outermost operator as it is written, so only its operands may change.
    const isExplained = this.grade !== undefined && query.isExplained;
    const formula = isExplained ? query.formula : initially(query.formula);
    const questions = outermost([formula], isPathFormula).map((path): [string, Question] => {
      const form = { kind: 'truth', formula: isExplained ? withOperands(path, simplify) : path } as const;
      const question = this.questionFor(form, query, isExplained);
      const value = isExplained ? valueOf(initially(path)) : undefined;
      if (value !== undefined) question.settle(value, 'TOPOLOGICAL');
      return [path.key, question];
    });
    return { formula, questions: new Map(questions) };
  }

  private soleQuestionOf(query: Query & { kind: 'max' | 'min' | 'count' | 'dead' }): Question {
    if (query.kind === 'dead') {
      const question = this.questionFor(query, query, false);
      for (const event of this.model.events.keys()) question.unseen.add(event);
      question.lookAt(this.initialCell(query), 'TOPOLOGICAL');
      return question;
    }
    const where = this.simplify(query.where);
    const term = query.kind === 'count' ? undefined : scaled(query.term, query.kind === 'min' ? -1 : 1);
    const form: BasicForm = term ? { kind: 'max', where, term } : { kind: 'count', where };
    const question = this.questionFor(form, query, this.grade !== undefined);
    if (term) question.ceiling = this.invariants.upperBound(term);
    if (valueOf(where) === false) question.settle(term ? null : 0, 'TOPOLOGICAL');
    return question;
  }

  private questionFor(form: BasicForm, { over }: Query, wantsPath: boolean): Question {
    const formula = form.kind === 'truth' ? form.formula : form.kind === 'dead' ? undefined : form.where;
    const key = digest(form.kind, over, formula?.key, form.kind === 'max' ? form.term : undefined);
    const question =
      this.questions.get(key) ??
      new Question({ ...form, key, over, wantsPath }, this.grade ?? 'rough', this.noteChange);
    question.query.wantsPath ||= wantsPath;
    this.questions.set(key, question);
    return question;
  }

  private initialCell({ over }: Query): NumberedCell {
    if (!this.initialCells.has(over)) {
      const walk = newWalk(this.model, over);
      walk.load(walk.space.initialKey());
      this.initialCells.set(over, walk.cell);
    }
    return this.initialCells.get(over)!;
  }

  private readonly noteChange = (question: Question): void => {
    for (const breakdown of this.waiting.get(question) ?? []) this.changed.add(breakdown);
  };

  private waitFor(breakdown: Breakdown, open: Question[]): void {
    const { waiting } = this;
    const needed = new Set(open);
    for (const question of breakdown.open.filter((each) => !needed.has(each)))
      if (waiting.get(question)!.delete(breakdown) && waiting.get(question)!.size === 0)
        waiting.delete(question);
    for (const question of needed)
      waiting.set(question, (waiting.get(question) ?? new Set<Breakdown>()).add(breakdown));
    breakdown.open = [...needed];
  }

  private restOf({ formula, questions }: Breakdown): Formula | undefined {
    return formula && given(formula, ({ key }) => questions.get(key)!.value as boolean | undefined);
  }

  /** The questions whose paths would explain a query. If one has a path, that is the one. */
  private explaining({ query, questions }: Breakdown): Question[] {
    if (this.grade === undefined || (query.kind === 'truth' && !query.isExplained)) return [];
    const all = [...questions.values()].filter(
      (each) => each.value !== undefined && hasWitness(each.query, each.value),
    );
    const shown = all.find(({ witness }) => witness);
    return shown ? [shown] : all;
  }

  private openOf(breakdown: Breakdown): Question[] {
    const [rest, { questions }] = [this.restOf(breakdown), breakdown];
    const unknown = rest
      ? outermost([rest], isPathFormula).map(({ key }) => questions.get(key)!)
      : [...questions.values()].filter(({ value }) => value === undefined);
    return unknown.length > 0
      ? unknown
      : this.explaining(breakdown).filter((each) => each.lacks ?? each.failure);
  }

  private conclusionOf(breakdown: Breakdown): Conclusion {
    const { index, query, questions, reason } = breakdown;
    const rest = this.restOf(breakdown);
    const found = rest ? valueOf(rest) : questions.get('')?.value;
    const value = query.kind === 'min' && typeof found === 'number' ? 0 - found : found;
    const settled = [...questions.values()].filter((question) => question.value !== undefined);
    const techniques =
      settled.length > 0 ? [...new Set(settled.map(({ technique }) => technique))] : ['TOPOLOGICAL' as const];
    return { index, value, witness: this.explaining(breakdown).at(0)?.witness, reason, techniques };
  }
}
