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
  query: Query;
  breakdown: Breakdown;
  /** The open lemmas that could simplify it, and those that have. */
  lemmas: Question[];
  proved: Question[];
  /** As of the last look. */
  outcome: Outcome;
  /** Why it cannot be asked at all, if so. */
  reason?: string;
}

/** Lemmas are looked for in further queries only while there are fewer open ones than this. */
const MOST_LEMMAS = 256;

const NOTHING: Outcome = { settled: [], open: [] };

/** The queries that have no answer yet, and the questions that those need answered. */
export class Agenda {
  private readonly all: Questions;
  /** For each question that is needed, who is waiting for it. */
  private readonly waiting = new Map<Question, Set<Item>>();
  private readonly pending = new Set<Item>();
  /** Those that may have come nearer to an answer since the last look. */
  private readonly changed = new Set<Item>();
  /** Those that have yet to be looked through for lemmas, and those that have open ones. */
  private readonly lackingLemmas = new Set<Item>();
  private readonly withLemmas = new Set<Item>();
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

  /** The open questions that no query asks, but that could simplify one. They are made when this is first read. */
  get lemmas(): Question[] {
    const lemmas = new Set([...this.withLemmas].flatMap((item) => item.lemmas));
    for (const item of this.lackingLemmas) {
      if (lemmas.size >= MOST_LEMMAS) break;
      this.lackingLemmas.delete(item);
      const own = item.outcome.open.flatMap((question) => this.all.lemmasFor(question, MOST_LEMMAS / 4));
      item.lemmas = [...new Set(own)].slice(0, MOST_LEMMAS / 4);
      if (own.length > 0) this.withLemmas.add(item);
      for (const lemma of item.lemmas) lemmas.add(lemma);
    }
    return [...lemmas].filter(({ origin, isOpen }) => origin === 'lemma' && isOpen);
  }

  /** Whether a lemma is proved that `conclude` has not yet seen. */
  get hasNews(): boolean {
    return [...this.withLemmas].some(({ lemmas }) => lemmas.some(({ value }) => value === false));
  }

  /** Has each question restored, now or when it is made. */
  restoreWith(restore: (question: Question) => void): void {
    this.all.restore = restore;
    for (const question of this.questions.values()) restore(question);
  }

  /** It gives the questions that the query comes down to. */
  add(given: Query): Question[] {
    const query = askedOf(this.all.model, given);
    const breakdown = { questions: [], outcome: () => NOTHING };
    const item: Item = { index: this.added++, query, breakdown, lemmas: [], proved: [], outcome: NOTHING };
    this.pending.add(item);
    this.breakDown(item);
    return item.breakdown.questions;
  }

  /** Takes the queries that have their answers by now off the agenda. */
  conclude(): Conclusion[] {
    for (const item of this.withLemmas) this.useLemmas(item);
    const changed = [...this.changed].sort((a, b) => a.index - b.index);
    this.changed.clear();
    for (const item of changed) this.update(item);
    const finished = changed.filter(({ outcome }) => outcome.open.length === 0);
    for (const item of finished)
      for (const set of [this.pending, this.lackingLemmas, this.withLemmas]) set.delete(item);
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

  private breakDown(item: Item): void {
    const { query } = item;
    try {
      if (query.kind === 'unsupported') item.reason = query.reason;
      else item.breakdown = breakDown(query, this.all, this.grade !== undefined);
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      item.reason = error.message;
    }
    this.changed.add(item);
    if (query.kind === 'truth' || query.kind === 'ltl') this.lackingLemmas.add(item);
  }

  /** A query is broken down anew once a lemma makes a part of it constant. */
  private useLemmas(item: Item): void {
    const fresh = item.lemmas.filter((lemma) => lemma.value === false && !item.proved.includes(lemma));
    item.lemmas = item.lemmas.filter(({ isOpen }) => isOpen);
    if (item.lemmas.length === 0) this.withLemmas.delete(item);
    if (fresh.length === 0 || item.breakdown.outcome().value !== undefined) return;
    for (const lemma of fresh) this.all.learn(lemma);
    item.proved.push(...fresh);
    this.breakDown(item);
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

function conclusionOf({
  index,
  reason,
  proved,
  outcome: { value, witness, finding, settled },
}: Item): Conclusion {
  const used = [...proved, ...settled].map(({ technique }) => technique);
  const techniques = used.length > 0 ? [...new Set(used)] : ['TOPOLOGICAL' as const];
  return { index, value, witness, finding, reason, techniques };
}
