import { newWalk } from '../engines/successors/state-walk.js';
import { holds } from '../logic/conditions.js';
import { fairnessOver, type Fairness } from '../logic/fairness.js';
import { digest, outermost, type Formula, type Over } from '../logic/formula.js';
import { targetOf, type BasicForm, type PathGrade } from '../logic/queries.js';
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
  readonly simplify: (formula: Formula) => Formula;
  readonly simplifyForPath: (formula: Formula) => Formula;
  private readonly initialCells = new Map<Over, NumberedCell>();

  constructor(
    readonly model: Model,
    readonly invariants: Invariants,
    private readonly grade: PathGrade,
    private readonly fairness: Fairness | undefined,
    private readonly onChange: (question: Question) => void,
  ) {
    [this.simplify, this.simplifyForPath] = [simplifier(invariants), simplifier(invariants, true)];
  }

  for(form: BasicForm, over: Over, wantsPath: boolean): Question {
    const subject = 'formula' in form ? form.formula : 'goal' in form ? form.goal : targetOf(form);
    // Every finite path goes on to a fair one, so fairness matters only where a path must go on for ever.
    const isEndless =
      form.kind === 'run' ||
      (subject && outermost([subject as Formula], ({ kind }) => kind === 'EG').length > 0);
    const fairness = isEndless ? fairnessOver(over, this.fairness) : undefined;
    const key = digest(form.kind, over, subject?.key, detailsOf(form), ...(fairness ? [fairness.key] : []));
    const question =
      this.byKey.get(key) ??
      new Question({ ...form, key, over, wantsPath, fairness }, this.grade, this.onChange);
    question.query.wantsPath ||= wantsPath;
    this.byKey.set(key, question);
    return question;
  }

  holdsAtFirst(condition: Formula, over: Over): boolean {
    return holds(condition, this.initialCell(over));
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
