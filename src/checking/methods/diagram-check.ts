import type { Progress } from '../../base/progress.js';
import type { Stop } from '../../base/stop.js';
import type { GrowthWatch } from '../../engines/boundedness/growth-watch.js';
import { DiagramSearch } from '../../engines/symbolic/diagram-search.js';
import { needsNoEdges } from '../../logic/queries.js';
import type { Method, MethodKind, Setting } from '../method.js';
import type { Question } from '../question.js';

const FIRST_TURN_MS = 40;
/** The markings found so far are looked at after this long, then ever more rarely, and for this share of the time. */
const [FIRST_PREVIEW_MS, PREVIEW_GROWTH, PREVIEW_SHARE] = [400, 3, 0.15];
const MOST_PREVIEWED = 64;

export const diagramCheck: MethodKind = {
  name: 'decision diagrams',
  engine: 'symbolic',
  isForAllStates: true,
  setup: 4,
  create: (setting) => new DiagramCheck(setting),
};

/**
 * Keeps the diagrams' thread at work. It finds the states once. Then the questions take turns, each as long as all its
 * turns before, so that a hard one holds up no other. What a turn has done stays on the question's worksheet.
 */
class DiagramCheck implements Method {
  readonly isExhaustive = true;
  isFinite = false;
  news: Promise<unknown> = Promise.resolve();
  private readonly search: DiagramSearch;
  private readonly growth: GrowthWatch;
  private readonly now: () => number;
  /** Why the states cannot be had. */
  private failure: Stop | undefined;
  private readonly failures = new Map<Question, Stop>();
  private questions: Question[] = [];
  /** Those that have yet to get their turn in this round, and those that the thread has been given. */
  private queue: Question[] = [];
  private given: Question[] = [];
  private batchSize = 1;
  private started: number | undefined;
  private nextPreview = FIRST_PREVIEW_MS;

  constructor({ run, engines, order }: Setting) {
    const bytes = run.budget.forDiagrams(engines.length > 1);
    this.search = new DiagramSearch(run.model, bytes, { run, order });
    this.growth = run.growth;
    this.now = run.limits.clock.now;
  }

  get progress(): Progress {
    return this.search.progress;
  }

  helpsWith({ isOpen }: Question): boolean {
    return isOpen;
  }

  failureWith(question: Question): Stop | undefined {
    // A value may come from the markings found so far, but a path only from all.
    const pathless = question.value === undefined ? undefined : this.growth.proof;
    return this.failure ?? this.failures.get(question) ?? pathless;
  }

  work(questions: Question[]): void {
    const { search, given } = this;
    this.questions = questions;
    if (given.length === 1 && !questions.includes(given[0])) void search.pause();
    ({ news: this.news } = search.keepAt(() => this.serve()));
  }

  load(): Promise<void> {
    return this.search.load();
  }

  /** The diagrams have a part of the checkpoint to themselves, which counting uses too. */
  async save(): Promise<undefined> {
    await this.search.checkpoint();
    return undefined;
  }

  close(): Promise<void> {
    return this.search.close();
  }

  private isWanted(question: Question): boolean {
    return question.isOpen && !this.failureWith(question);
  }

  private async serve(): Promise<void> {
    while (!this.search.isPausing && this.questions.some((question) => this.isWanted(question)))
      await (this.isFinite ? this.answerSome() : this.reach());
    if (this.failure) await this.search.close();
  }

  private async reach(): Promise<void> {
    const { search } = this;
    const elapsed = this.now() - (this.started ??= this.now());
    const overMarkings = this.questions.filter(({ query }) => query.over === 'markings');
    const previewed = overMarkings.filter(
      ({ query, lacks }) => lacks === 'value' && ['truth', 'max'].includes(query.kind) && needsNoEdges(query),
    );
    const untilPreview = previewed.length > 0 ? this.nextPreview - elapsed : Infinity;
    if (untilPreview <= 0) return this.preview(previewed, elapsed);
    this.isFinite =
      (await search.ask('reach', overMarkings.length > 0 ? 'markings' : 'cells', untilPreview)) === true;
    this.failure = search.failure;
  }

  private async preview(questions: Question[], elapsed: number): Promise<void> {
    this.nextPreview = PREVIEW_GROWTH * elapsed;
    // Each time another is first, since there may not be time for all.
    const first = Math.floor(elapsed) % questions.length;
    const turned = [...questions.slice(first), ...questions.slice(0, first)].slice(0, MOST_PREVIEWED);
    const queries = turned.map(({ query }) => query);
    (await this.search.ask('preview', queries, PREVIEW_SHARE * elapsed))?.forEach((value, index) => {
      if (value === true) turned[index].settle(true, 'DECISION_DIAGRAMS');
      else if (typeof value === 'number') turned[index].offer(value, 'DECISION_DIAGRAMS');
    });
  }

  private async answerSome(): Promise<void> {
    const { search } = this;
    const given = (this.given = this.nextBatch());
    const turns = given.map(({ query, value, spent }) => {
      return {
        query,
        known: value,
        milliseconds: this.questions.length > 1 ? FIRST_TURN_MS + spent : Infinity,
      };
    });
    const outcomes = (await search.ask('answer', turns)) ?? [{ failure: search.failure }];
    outcomes.forEach(({ value: result, failure }, index) => {
      const question = given[index];
      if (result) question.settle(result.value, 'DECISION_DIAGRAMS', result.witness);
      else if (failure) this.failures.set(question, failure);
      else if (!search.isPausing) question.spent += FIRST_TURN_MS + question.spent;
    });
    this.queue.push(...given.slice(outcomes.length).reverse());
    [this.given, this.batchSize] = [[], 2 * outcomes.length];
  }

  /** Of those that have had the least time. Only first turns are short enough to go together. */
  private nextBatch(): Question[] {
    for (;;) {
      const size = this.queue.at(-1)?.spent === 0 ? this.batchSize : 1;
      const batch = this.queue.splice(-size).filter((question) => this.isWanted(question));
      if (batch.length > 0) return batch.reverse();
      if (this.queue.length > 0) continue;
      const open = this.questions.filter((question) => this.isWanted(question));
      const least = open.reduce((min, { spent }) => Math.min(min, spent), Infinity);
      this.queue = open.filter(({ spent }) => spent === least).reverse();
    }
  }
}
