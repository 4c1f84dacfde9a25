import { newWalk } from '../engines/successors/state-walk.js';
import { holds, termValue } from '../logic/conditions.js';
import { fairnessOver, type Fairness } from '../logic/fairness.js';
import { digest, EF, outermost, type Formula, type Over } from '../logic/formula.js';
import { lemmasWithin } from '../logic/implied.js';
import { conditionsIn } from '../logic/ltl.js';
import { needsNoEdges, targetOf, type BasicForm, type PathGrade } from '../logic/queries.js';
import { simplifier, type Invariants } from '../logic/simplify.js';
import type { NumberedCell } from '../semantics/cell.js';
import type { Model } from '../semantics/model.js';
import { Question } from './question.js';

/** What tells a question from others of its kind, besides its formula. */
function detailsOf(form: BasicForm): unknown {
  if (form.kind === 'delay') return [form.extreme, form.from?.key];
  return form.kind === 'max' ? form.term : 'groups' in form ? form.groups : undefined;
}

/** The questions about one net. Queries share those that they have in common. */
export class Questions {
  readonly byKey = new Map<string, Question>();
  /** What new questions are made for. */
  private origin: Question['origin'] = 'query';
  /** Tells a new question what an earlier run has found. */
  restore: ((question: Question) => void) | undefined;
  /** The conditions that are proved never to hold, and the simplifiers that know of all those. */
  private readonly never = { markings: new Set<string>(), cells: new Set<string>() };
  private readonly simplifiers = new Map<string, (formula: Formula) => Formula>();
  private readonly initialTokens: Parameters<typeof termValue>[1];
  private readonly initialCells = new Map<Over, NumberedCell>();

  constructor(
    readonly model: Model,
    readonly invariants: Invariants,
    private readonly grade: PathGrade,
    private readonly fairness: Fairness | undefined,
    private readonly onChange: (question: Question) => void,
  ) {
    this.initialTokens = {
      dimension: 0,
      events: new Int32Array(0),
      marking: { tokens: new Float64Array(model.placeCount) },
    };
    for (const [place, tokens] of model.initial) this.initialTokens.marking.tokens[place] = tokens;
  }

  simplifier(over: Over, isForPath = false): (formula: Formula) => Formula {
    const [{ simplifiers }, key] = [this, `${over} ${isForPath}`];
    if (!simplifiers.has(key)) simplifiers.set(key, simplifier(this.invariants, isForPath, this.never[over]));
    return simplifiers.get(key)!;
  }

  /** Has the simplifiers use a lemma that is false. */
  learn({ query }: Question): void {
    this.never[query.over].add(targetOf(query)!.key);
    this.simplifiers.clear();
  }

  /** Those that would simplify a question. */
  lemmasFor({ query }: Question, most: number): Question[] {
    if (needsNoEdges(query) || (query.kind !== 'truth' && query.kind !== 'run')) return [];
    const conditions = lemmasWithin(query.kind === 'run' ? conditionsIn(query.formula) : [query.formula]);
    this.origin = 'lemma';
    const lemmas = conditions
      .slice(0, most)
      .map((condition) => this.for({ kind: 'truth', formula: EF(condition) }, query.over, false));
    for (const lemma of lemmas.filter(({ origin }) => origin === 'lemma'))
      lemma.lookAt(this.initialCell(query.over), 'TOPOLOGICAL');
    this.origin = 'late';
    return lemmas;
  }

  for(form: BasicForm, over: Over, wantsPath: boolean): Question {
    const subject = 'formula' in form ? form.formula : 'goal' in form ? form.goal : targetOf(form);
    // Every finite path goes on to a fair one, so fairness matters only where a path must go on for ever.
    const isEndless =
      form.kind === 'run' ||
      (subject && outermost([subject as Formula], ({ kind }) => kind === 'EG').length > 0);
    const fairness = isEndless ? fairnessOver(over, this.fairness) : undefined;
    const key = digest(form.kind, over, subject?.key, detailsOf(form), ...(fairness ? [fairness.key] : []));
    const known = this.byKey.get(key);
    const question =
      known ?? new Question({ ...form, key, over, wantsPath, fairness }, this.grade, this.onChange);
    question.query.wantsPath ||= wantsPath;
    if (!known || known.origin === 'lemma') question.origin = this.origin;
    if (!known) this.restore?.(question);
    this.byKey.set(key, question);
    return question;
  }

  /** In a large net the initial cell takes a while, and only `enabled` needs it. */
  holdsAtFirst(condition: Formula, over: Over): boolean {
    if (condition.kind === 'atMost') return termValue(condition.term, this.initialTokens) <= 0;
    if (!('parts' in condition)) return holds(condition, this.initialCell(over));
    return condition.parts[condition.kind === 'and' ? 'every' : 'some']((part) =>
      this.holdsAtFirst(part, over),
    );
  }

  initialCell(over: Over): NumberedCell {
    if (!this.initialCells.has(over)) {
      const walk = newWalk(this.model, over);
      walk.load(walk.space.initialKey());
      this.initialCells.set(over, walk.cell);
    }
    return this.initialCells.get(over)!;
  }
}
