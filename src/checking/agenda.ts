import { Halt } from '../base/stop.js';
import { holds } from '../logic/conditions.js';
import { digest, isPathFormula, outermost, valueOf, type Formula, type Over } from '../logic/formula.js';
import { hasWitness, type Query, type Result, type Subject } from '../logic/questions.js';
import type { Property } from '../logic/reading/property.js';
import { given, inState, simplifier, withOperands, type Invariants } from '../logic/simplify.js';
import { scaled } from '../logic/terms.js';
import type { NumberedCell } from '../semantics/cell.js';
import type { Answer } from './answer.js';
import { Inquiry, type Technique } from './inquiry.js';

/** A property that has been read. One that is no CTL has no query. */
export interface Asked {
  property: Property;
  over: Over;
  query?: Query;
}

export type Concluded = Answer & { index: number; techniques: Technique[] };

/** A query, broken down into questions. */
interface Item extends Asked {
  index: number;
  /** For a truth value, how it follows from those of its inquiries. */
  formula?: Formula;
  /** By the key of their path formula, or else one alone. */
  inquiries: Map<string, Inquiry>;
  /** Why even the initial state cannot be judged, if so. */
  reason?: string;
}

/** The queries that have no answer yet, and the questions that those need answered. */
export class Agenda {
  /** By key. Queries share what they have in common. */
  readonly inquiries = new Map<string, Inquiry>();
  private items: Item[];
  private needed: Inquiry[] = [];
  private readonly simplify: (formula: Formula) => Formula;

  constructor(
    asked: readonly Asked[],
    private readonly invariants: Invariants,
    private readonly initial: NumberedCell,
    private readonly wantsPaths: boolean,
  ) {
    this.simplify = simplifier(invariants);
    this.items = asked.flatMap((each, index) =>
      each.query ? this.itemUnlessTooLarge(each, each.query, index) : [],
    );
    this.needed = [...this.inquiries.values()];
  }

  get isDone(): boolean {
    return this.items.length === 0;
  }

  open(over?: Over): Inquiry[] {
    return this.needed.filter(({ isOpen, question }) => isOpen && question.over === (over ?? question.over));
  }

  /** Takes the queries that have their answers by now off the agenda. */
  conclude(): Concluded[] {
    const isFinished = (item: Item): boolean => this.openOf(item).length === 0;
    const finished = this.items.filter(isFinished);
    if (finished.length > 0) this.items = this.items.filter((item) => !isFinished(item));
    this.needed = [...new Set(this.items.flatMap((item) => this.openOf(item)))];
    return finished.map((item) => this.answerOf(item));
  }

  /** What is known of all the others, with the reason why an inquiry has stayed open. */
  giveUp(reasonFor: (inquiry: Inquiry) => string): Concluded[] {
    return this.items.splice(0).map((item) => {
      const [answer, reason] = [this.answerOf(item), reasonFor(this.openOf(item)[0])];
      return { ...answer, reason: answer.decided ? `the path is left out: ${reason}` : reason };
    });
  }

  private itemUnlessTooLarge(asked: Asked, query: Query, index: number): Item {
    try {
      return this.itemFor(asked, query, index);
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      return { ...asked, index, inquiries: new Map(), reason: error.message };
    }
  }

  private itemFor(asked: Asked, query: Query, index: number): Item {
    const { simplify, wantsPaths } = this;
    const { over } = asked;
    if (query.kind !== 'truth') {
      const where = simplify(query.where);
      const subject: Subject =
        query.kind === 'count'
          ? { kind: 'count', where }
          : { kind: 'max', where, term: scaled(query.term, query.kind === 'min' ? -1 : 1) };
      const inquiry = this.inquiryFor(subject, over, wantsPaths);
      if (valueOf(where) === false) inquiry.settle(subject.kind === 'max' ? null : 0, 'TOPOLOGICAL');
      return { ...asked, index, inquiries: new Map([['', inquiry]]) };
    }
    const initially = (formula: Formula): Formula =>
      inState(simplify(formula), (condition) => holds(condition, this.initial));
    // A witness is for the outermost operator as it is written, so only its operands may change.
    const isExplained = wantsPaths && query.isExplained;
    const formula = isExplained ? query.formula : initially(query.formula);
    const inquiries = outermost([formula], isPathFormula).map((path): [string, Inquiry] => {
      const inquiry = this.inquiryFor(
        { kind: 'truth', formula: isExplained ? withOperands(path, simplify) : path },
        over,
        isExplained,
      );
      const value = isExplained ? valueOf(initially(path)) : undefined;
      if (value !== undefined) inquiry.settle(value, 'TOPOLOGICAL');
      return [path.key, inquiry];
    });
    return { ...asked, index, formula, inquiries: new Map(inquiries) };
  }

  private inquiryFor(subject: Subject, over: Over, wantsPath: boolean): Inquiry {
    const term = subject.kind === 'max' ? subject.term : undefined;
    const key = digest(
      subject.kind,
      over,
      (subject.kind === 'truth' ? subject.formula : subject.where).key,
      term,
    );
    const inquiry =
      this.inquiries.get(key) ??
      new Inquiry({ ...subject, key, over, wantsPath }, term && this.invariants.upperBound(term));
    inquiry.question.wantsPath ||= wantsPath;
    this.inquiries.set(key, inquiry);
    return inquiry;
  }

  private restOf({ formula, inquiries }: Item): Formula | undefined {
    return formula && given(formula, ({ key }) => inquiries.get(key)!.result?.value as boolean | undefined);
  }

  /** The inquiries whose paths would explain an item. */
  private explaining({ query, inquiries }: Item): Inquiry[] {
    if (!this.wantsPaths || (query!.kind === 'truth' && !query!.isExplained)) return [];
    return [...inquiries.values()].filter(
      ({ question, result }) => result && hasWitness(question, result.value),
    );
  }

  private openOf(item: Item): Inquiry[] {
    const rest = this.restOf(item);
    const unknown = rest
      ? outermost([rest], isPathFormula).map(({ key }) => item.inquiries.get(key)!)
      : [...item.inquiries.values()].filter(({ result }) => !result);
    const explaining = this.explaining(item);
    return unknown.length > 0 || explaining.some(({ result }) => result!.witness) ? unknown : explaining;
  }

  private valueOf(item: Item): Result['value'] | undefined {
    const rest = this.restOf(item);
    if (rest) return valueOf(rest);
    const value = item.inquiries.get('')?.result?.value;
    return item.query!.kind === 'min' && typeof value === 'number' ? 0 - value : value;
  }

  private answerOf(item: Item): Concluded {
    const { property, over, index, inquiries, reason } = item;
    const value = this.valueOf(item);
    const witness = this.explaining(item).find(({ result }) => result!.witness)?.result!.witness;
    const techniques = new Set(
      [...inquiries.values()].flatMap(({ result, technique }) => (result ? technique : [])),
    );
    return {
      ...{
        id: property.id,
        formula: property.text,
        over,
        value: value ?? null,
        decided: value !== undefined,
        ...witness,
      },
      ...{ index, reason, techniques: techniques.size > 0 ? [...techniques] : ['TOPOLOGICAL'] },
    };
  }
}
