import { Halt, type Stop } from '../base/stop.js';
import { and, atLeast, type Formula } from '../logic/formula.js';
import { hasWitness, targetOf, type Question, type Result, type Witness } from '../logic/questions.js';

/** How an answer was found, in the words of the Model Checking Contest. */
export type Technique = 'TOPOLOGICAL' | 'RANDOM_WALK' | 'EXPLICIT' | 'DECISION_DIAGRAMS';

/** A question, and what is known of its answer. Any method may add to that. */
export class Inquiry {
  result: Result | undefined;
  technique: Technique = 'TOPOLOGICAL';
  /** Set once one of its terms has passed the limit. No method works on it any more. */
  failure: Stop | undefined;
  /** For a maximum, the largest value that some state has shown. */
  best = -Infinity;
  /** The milliseconds of the turns that the diagrams have given it. */
  spent = 0;

  /** No state has a value above the `ceiling`. */
  constructor(
    readonly question: Question,
    private readonly ceiling = Infinity,
  ) {}

  /** Whether the value, or a path that is wanted for it, is still missing. */
  get isOpen(): boolean {
    const { result, question } = this;
    if (this.failure) return false;
    return (
      result === undefined || (question.wantsPath && !result.witness && hasWitness(question, result.value))
    );
  }

  /** Whether no single state, and no part of the graph, could settle it. */
  get needsAllStates(): boolean {
    const { kind } = this.question;
    return this.result === undefined && (kind === 'count' || (kind === 'max' && this.ceiling === Infinity));
  }

  /** For a question that needs no edges and whose value is known, the condition in which its path must end. */
  get goal(): Formula {
    const { question, result } = this;
    return question.kind === 'max'
      ? and(question.where, atLeast(question.term, Number(result!.value)))
      : targetOf(question)!;
  }

  /** Takes an error that evaluating its formula has thrown, so that the other inquiries can go on. */
  fail(error: unknown): void {
    if (!(error instanceof Halt)) throw error;
    this.failure = error.stop;
  }

  settle(value: Result['value'], technique: Technique, witness?: Witness): void {
    if (!this.isOpen) return;
    if (this.result === undefined) this.technique = technique;
    this.result = { value, witness };
  }

  /** Takes a value that the term of a maximum has in some state. `pathThere` is asked only if that is the answer. */
  offer(value: number, technique: Technique, pathThere?: () => Witness): void {
    this.best = Math.max(this.best, value);
    if (value === (this.result?.value ?? this.ceiling))
      this.settle(value, technique, this.question.wantsPath ? pathThere?.() : undefined);
  }
}
