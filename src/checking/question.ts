import { Halt, type Stop } from '../base/stop.js';
import { holds, termValue } from '../logic/conditions.js';
import { and, atLeast, type Formula } from '../logic/formula.js';
import {
  hasWitness,
  PATH_GRADES,
  targetOf,
  type BasicQuery,
  type PathGrade,
  type Value,
  type Witness,
} from '../logic/queries.js';
import { Unseen } from '../logic/unseen.js';
import type { NumberedCell } from '../semantics/cell.js';

/** How an answer was found, in the words of the Model Checking Contest. */
export const TECHNIQUES = [
  'TOPOLOGICAL',
  'RANDOM_WALK',
  'EXPLICIT',
  'DECISION_DIAGRAMS',
  'STATE_EQUATION',
  'LOCAL_SEARCH',
  'STRUCTURAL_REDUCTION',
] as const;
export type Technique = (typeof TECHNIQUES)[number];

const rankOf = (grade: PathGrade | undefined): number => (grade ? PATH_GRADES.indexOf(grade) : -1);

/** A basic query, and what is known of its answer. Any method may add to that. */
export class Question {
  value: Value | undefined;
  witness: Witness | undefined;
  technique: Technique = 'TOPOLOGICAL';
  /** Set once one of its terms has passed the limit. No method works on it any more. */
  failure: Stop | undefined;
  /** For a maximum, the largest value that some state has shown, and one that none passes. */
  best = -Infinity;
  ceiling = Infinity;
  /** For the dead groups, those that no state has enabled yet. */
  readonly unseen: Unseen | undefined;
  /** The names of the methods that have worked on it. */
  readonly tried: string[] = [];
  /** The milliseconds of the turns that the diagrams have given it. */
  spent = 0;
  /** Set once a path has been found that is too long to be given. */
  hasLongPath = false;

  /** A `lemma` is asked by no query, but would simplify one if it were false. A `late` question comes of that. */
  origin: 'query' | 'lemma' | 'late' = 'query';

  /** `grade` says how short its path must be, if it wants one. */
  constructor(
    readonly query: BasicQuery,
    private grade: PathGrade,
    private readonly onChange: (question: Question) => void,
  ) {
    this.unseen = query.kind === 'dead' ? new Unseen(query.groups) : undefined;
  }

  get lacks(): 'value' | 'path' | 'shorter path' | undefined {
    const { query, value, witness } = this;
    if (this.failure) return undefined;
    if (value === undefined) return 'value';
    if (!query.wantsPath || !hasWitness(query, value)) return undefined;
    return !witness ? 'path' : rankOf(witness.grade) < rankOf(this.grade) ? 'shorter path' : undefined;
  }

  /** Whether the value, or any path for it, is still to be found. */
  get isOpen(): boolean {
    const { lacks } = this;
    return lacks === 'value' || lacks === 'path';
  }

  /** Whether no single state, and no part of the graph, could settle it. */
  get needsAllStates(): boolean {
    const { kind } = this.query;
    return this.value === undefined && (kind === 'count' || (kind === 'max' && this.ceiling === Infinity));
  }

  /** For a question that needs no edges and whose value is known, the condition in which its path must end. */
  get goal(): Formula {
    const { query, value } = this;
    return query.kind === 'max' ? and(query.where, atLeast(query.term, Number(value))) : targetOf(query)!;
  }

  /** Takes an error that evaluating its formula has thrown, so that the other questions can go on. */
  fail(error: unknown): void {
    if (!(error instanceof Halt)) throw error;
    this.failure = error.stop;
    this.onChange(this);
  }

  /** The first value counts, and the best path. A value that differs from the first is a fault in a method. */
  settle(value: Value, technique: Technique, witness?: Witness): void {
    if (this.failure) return;
    if (this.value === undefined) [this.value, this.technique] = [value, technique];
    const isPossible =
      this.query.kind !== 'max' || value === 'unbounded' || ((value ?? -Infinity) as number) >= this.best;
    if (String(value) !== String(this.value) || !isPossible) this.disagree(value, technique);
    const graded =
      witness?.moves.length === 0 && !witness.then ? { ...witness, grade: 'shortest' as const } : witness;
    if (rankOf(graded?.grade) > rankOf(this.witness?.grade)) this.witness = graded;
    this.onChange(this);
  }

  /** Accepts the path that it has, since no method can find a shorter one. */
  keepPath(): void {
    this.grade = 'rough';
    this.onChange(this);
  }

  /** Takes a value that the term of a maximum has in some state. `pathThere` is asked only if that is the answer. */
  offer(value: number, technique: Technique, pathThere?: () => Witness | undefined): void {
    const most =
      this.value === undefined || this.value === 'unbounded'
        ? this.ceiling
        : ((this.value ?? -Infinity) as number);
    if (value > most) this.disagree(value, technique);
    this.best = Math.max(this.best, value);
    if (value === most && this.isOpen)
      this.settle(value, technique, this.query.wantsPath ? pathThere?.() : undefined);
  }

  /** Takes a proof that no state meets its condition. For a maximum, that is proved only where the term is at least `least`. */
  exclude(least: number, technique: Technique): void {
    if (this.query.kind !== 'max') return this.settle(false, technique);
    if (least <= this.best && least > -Infinity) this.disagree(least - 1, technique);
    this.ceiling = Math.min(this.ceiling, least - 1);
    if (this.ceiling <= this.best) this.settle(this.ceiling > -Infinity ? this.ceiling : null, technique);
  }

  /** Takes what one reachable state shows of a question that needs no edges. It says whether the state meets its condition. */
  lookAt(cell: NumberedCell, technique: Technique, pathThere?: () => Witness | undefined): boolean {
    const { query, unseen } = this;
    try {
      if (unseen) {
        unseen.lookAt(cell);
        if (unseen.wanted.size === 0 && this.isOpen) this.settle(unseen.all, technique);
      } else if (!holds(targetOf(query)!, cell)) return false;
      else if (query.kind === 'max') this.offer(termValue(query.term, cell), technique, pathThere);
      else if (query.kind === 'truth')
        this.settle(true, technique, query.wantsPath ? pathThere?.() : undefined);
    } catch (error) {
      this.fail(error);
    }
    return true;
  }

  private disagree(value: Value, technique: Technique): never {
    const earlier = this.value === undefined ? `at most ${this.ceiling}` : String(this.value);
    throw new Error(
      `two methods disagree: ${this.technique} gave ${earlier}, and ${technique} ${String(value)}`,
    );
  }
}
