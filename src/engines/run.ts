import { Budget, LEAST_MEMORY } from '../base/budget.js';
import type { Progress } from '../base/progress.js';
import type { Outcome } from '../cells/packet.js';
import type { Model } from '../semantics/model.js';
import type { Pages } from '../store/pages.js';
import { Store, TemporaryStore } from '../store/store.js';
import { checkOptions, type ExploreOptions } from './options.js';
import { Supervisor } from './supervisor.js';

/** What a run leaves for `status` and `resume`. */
export interface Note {
  progress?: Progress;
  outcome?: Outcome;
  checkpointed?: string;
  /** What the run writes, in terms that only its starter understands. */
  job?: unknown;
}

/** One run on this machine, from opening its store to closing it. */
export class Run extends Supervisor {
  readonly pages: Pages;
  private note: Note = {};

  private constructor(
    model: Model,
    options: ExploreOptions,
    readonly budget: Budget,
    private readonly store: Store | TemporaryStore,
  ) {
    super(model, options);
    this.pages = store.pages;
    if (budget.memory < LEAST_MEMORY)
      options.onWarning?.('below --memory 256M the tables shrink, but the process as a whole may take more');
  }

  /** `manifest` says what a new store is about, and `job` is kept in it for `resume`. */
  static async open(
    model: Model,
    options: ExploreOptions,
    { listing, manifest, job }: { listing: boolean; manifest: () => unknown; job?: unknown },
  ): Promise<Run> {
    checkOptions(options);
    const budget = new Budget(options.memory, model.net, listing);
    const store =
      options.store === undefined
        ? new TemporaryStore()
        : await Store.open(options.store, manifest(), options.signal);
    const run = new Run(model, options, budget, store);
    if (store instanceof Store)
      run.tell({ job, checkpointed: (store.note as Note | undefined)?.checkpointed });
    return run;
  }

  get isDurable(): boolean {
    return this.store instanceof Store;
  }

  /** What the last checkpoint saved. */
  get state(): unknown {
    return this.store instanceof Store ? this.store.state : undefined;
  }

  override report(progress: Progress): void {
    super.report(progress);
    this.note.progress = progress;
    if (this.store instanceof Store) this.store.tellSoon(this.note);
  }

  async commit(state: unknown, livePages: number[]): Promise<void> {
    if (!(this.store instanceof Store)) return;
    await this.store.commit(state, livePages);
    this.tell({ checkpointed: new Date().toISOString() });
  }

  /** Records how the run ended, once all its output is written. A complete store sheds its indexes. */
  async conclude(outcome: Outcome): Promise<void> {
    this.tell({ outcome });
    if (outcome.complete && this.store instanceof Store) await this.store.sweep(this.options.signal);
  }

  close(): Promise<void> {
    return this.store.close();
  }

  private tell(news: Note): void {
    this.note = { ...this.note, ...news };
    if (this.store instanceof Store) this.store.tell(this.note);
  }
}
