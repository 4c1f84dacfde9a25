import { Halt } from '../base/stop.js';
import type { Fairness } from '../logic/fairness.js';
import type { PathGrade, Query, Value, Witness } from '../logic/queries.js';
import type { Invariants } from '../logic/simplify.js';
import { askedOf } from '../logic/under-time.js';
import type { Finding } from '../logic/verdicts.js';
import type { Model } from '../semantics/model.js';
import { breakDown, type Breakdown, type Outcome } from './breakdown.js';
import type { Question, Technique } from './question.js';
import { Questions } from './questions.js';

/** Why a question has stayed open. */
export interface Excuse {
  reason: string;
  /** The methods that have worked on it, and what might help. */
  tried?: string[];
  advice?: string;
}

/** What has come of the query with this index. It has no value if that is undecided. With one, a `reason` says why the path is missing. */
export interface Conclusion extends Partial<Excuse> {
  index: number;
  value?: Value;
  witness?: Witness;
  finding?: Finding;
  techniques: Technique[];
}

interface Item {
  index: number;
  breakdown: Breakdown;
  /** As of the last look. */
  outcome: Outcome;
  /** Why it cannot be asked at all, if so. */
  reason?: string;
}

const NOTHING: Outcome = { settled: [], open: [] };

/** The queries that have no answer yet, and the questions that those need answered. */
export class Agenda {
  private readonly all: Questions;
  /** For each question that is needed, who is waiting for it. */
  private readonly waiting = new Map<Question, Set<Item>>();
  private readonly pending = new Set<Item>();
  /** Those that may have come nearer to an answer since the last look. */
  private readonly changed = new Set<Item>();
  private added = 0;

  /** With a `grade`, answers get paths that are at least so short. */
  constructor(
    model: Model,
    invariants: Invariants,
    private readonly grade?: PathGrade,
    fairness?: Fairness,
  ) {
    this.all = new Questions(model, invariants, grade ?? 'rough', fairness, (question) => {
      for (const item of this.waiting.get(question) ?? []) this.changed.add(item);
    });
  }

  get questions(): ReadonlyMap<string, Question> {
    return this.all.byKey;
  }

  get isDone(): boolean {
    return this.pending.size === 0;
  }

  get open(): Question[] {
    return [...this.waiting.keys()].filter(({ lacks }) => lacks !== undefined);
  }

  /** It gives the questions that the query comes down to. */
  add(given: Query): Question[] {
    const query = askedOf(this.all.model, given);
    const item: Item = {
      index: this.added++,
      breakdown: { questions: [], outcome: () => NOTHING },
      outcome: NOTHING,
    };
    try {
      if (query.kind === 'unsupported') item.reason = query.reason;
      else item.breakdown = breakDown(query, this.all, this.grade !== undefined);
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      item.reason = error.message;
    }
    this.pending.add(item);
    this.changed.add(item);
    return item.breakdown.questions;
  }

  /** Takes the queries that have their answers by now off the agenda. */
  conclude(): Conclusion[] {
    const changed = [...this.changed].sort((a, b) => a.index - b.index);
    this.changed.clear();
    for (const item of changed) this.update(item);
    const finished = changed.filter(({ outcome }) => outcome.open.length === 0);
    for (const item of finished) this.pending.delete(item);
    return finished.map(conclusionOf);
  }

  /** What is known of the others, and why a question has stayed open. To be asked after `conclude`. */
  unfinished(excuseFor: (question: Question) => Excuse): Conclusion[] {
    return [...this.pending].map((item) => {
      const conclusion = conclusionOf(item);
      const { value, witness, finding } = conclusion;
      if (witness ?? (finding && this.grade === undefined)) return conclusion;
      const excuse = excuseFor(item.outcome.open[0]);
      return {
        ...conclusion,
        ...(value === undefined ? excuse : { reason: `the path is left out: ${excuse.reason}` }),
      };
    });
  }

  private update(item: Item): void {
    const { waiting } = this;
    const before = item.outcome.open;
    item.outcome = item.breakdown.outcome();
    const needed = new Set(item.outcome.open);
    for (const question of before.filter((each) => !needed.has(each)))
      if (waiting.get(question)?.delete(item) && waiting.get(question)!.size === 0) waiting.delete(question);
    for (const question of needed)
      waiting.set(question, (waiting.get(question) ?? new Set<Item>()).add(item));
  }
}

function conclusionOf({ index, reason, outcome: { value, witness, finding, settled } }: Item): Conclusion {
  const techniques =
    settled.length > 0 ? [...new Set(settled.map(({ technique }) => technique))] : ['TOPOLOGICAL' as const];
  return { index, value, witness, finding, reason, techniques };
}
