import type { Outcome } from '../cells/packet.js';
import type { Net } from '../net/net.js';
import type { Space } from '../semantics/space.js';
import { hasScratch } from '../store/files.js';
import type { Pages } from '../store/pages.js';
import { Store, TemporaryStore } from '../store/store.js';
import { Budget, LEAST_MEMORY } from './budget.js';
import type { Progress } from './crew.js';
import { checkOptions, type ExploreOptions } from './options.js';
import { type Checkpoint, isFinished, livePages, UNEXPLORED, withoutEmptySegments } from './saved.js';
import { spaceFor, subjectOf } from './subject.js';

/** What a run leaves for `status` and `resume`. */
export interface Note {
  progress?: Progress;
  outcome?: Outcome;
  checkpointed?: string;
  /** What the run writes, in terms that only its starter understands. */
  job?: unknown;
}

/** One sitting of an exploration: its space, its store and its share of memory. */
export class Session {
  readonly pages: Pages;
  /** Where the last sitting ended. */
  readonly saved: Checkpoint;
  readonly shards: number;
  private note: Note = {};

  private constructor(
    readonly space: Space,
    readonly budget: Budget,
    readonly options: ExploreOptions,
    private readonly store: Store | TemporaryStore,
  ) {
    this.pages = store.pages;
    this.saved = (store instanceof Store && (store.state as Checkpoint | undefined)) || UNEXPLORED;
    const wanted = isFinished(this.saved) ? 1 : (options.workers ?? 1);
    this.shards = budget.shards(wanted);
    if (this.shards < wanted)
      options.onWarning?.(
        `--memory has room for ${this.shards} of the ${wanted} workers. Raise it to use them all`,
      );
    if (budget.memory < LEAST_MEMORY)
      options.onWarning?.('below --memory 256M the tables shrink, but the process as a whole may take more');
  }

  static async open(net: Net, options: ExploreOptions, listing: boolean, job?: unknown): Promise<Session> {
    checkOptions(options);
    const budget = new Budget(options.memory, net, listing);
    const space = spaceFor(net, options);
    const store =
      options.store === undefined
        ? new TemporaryStore()
        : await Store.open(options.store, subjectOf(space), options.signal);
    const session = new Session(space, budget, options, store);
    session.tell({
      job,
      checkpointed: store instanceof Store ? (store.note as Note | undefined)?.checkpointed : undefined,
    });
    return session;
  }

  get isDurable(): boolean {
    return this.store instanceof Store;
  }

  get canSave(): boolean {
    return this.isDurable || hasScratch();
  }

  report(progress: Progress): void {
    this.options.onProgress?.(progress);
    this.note.progress = progress;
    if (this.store instanceof Store) this.store.tellSoon(this.note);
  }

  async commit(checkpoint: Checkpoint): Promise<void> {
    if (!(this.store instanceof Store)) return;
    await this.store.commit(withoutEmptySegments(checkpoint), livePages(checkpoint));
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
