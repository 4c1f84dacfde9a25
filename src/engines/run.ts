import * as z from 'zod/mini';
import { Budget, LEAST_MEMORY } from '../base/budget.js';
import { clockOf } from '../base/clock.js';
import type { Progress } from '../base/progress.js';
import { totalCells, type Counted } from '../cells/counts.js';
import type { Outcome } from '../cells/packet.js';
import type { Model } from '../semantics/model.js';
import { STOP_REASONS } from '../base/stop.js';
import { number, parseSaved, text, toggle } from '../store/saved.js';
import type { Pages } from '../store/pages.js';
import { Store, TemporaryStore } from '../store/store.js';
import type { StateSpace } from './encoding/state-space.js';
import { manifestOf } from './manifest.js';
import { spaceFor } from './space-of-run.js';
import { checkOptions, type ExploreOptions } from './options.js';
import { Supervisor } from './supervisor.js';

/** The fields of a checkpoint that are not the explicit engine's. Each lists its own pages. */
const PARTS = ['diagrams', 'check'] as const;
type Part = (typeof PARTS)[number];

const STOP = z.object({ reason: z.enum(STOP_REASONS), message: text });
const NOTE = z.partial(
  z.object({
    progress: z.object({ cells: number, states: number, frontier: number, nodes: z.optional(number) }),
    /** The digits of its counts, once they are known. */
    exact: z.object({ cells: text, states: text }),
    /** Set if the progress is no count of cells, but only shows how far some search has come. */
    isRough: toggle,
    outcome: z.object({ complete: toggle, stop: z.optional(STOP) }),
    checkpointed: text,
    /** A copy of the checkpoint's record of what the run writes. */
    job: z.unknown(),
  }),
);

/** What a run leaves for `status` and `resume`. */
export type Note = z.infer<typeof NOTE>;

export const noteOf = (saved: unknown): Note => parseSaved(NOTE, saved ?? {}, 'progress');

/** Keeps the record of what a run writes, which goes into each checkpoint. */
export interface Bookkeeping {
  /** `earlier` is what the last run on the store left. */
  begin(earlier: unknown): void;
  record(isFinished: boolean): unknown;
  /** Set if the run only prepares another, so that its success finishes nothing. */
  isPreliminary?: true;
}

/** One run on this machine, from opening its store to closing it. */
export class Run extends Supervisor {
  readonly pages: Pages;
  /** The size of the diagram that is being built beside the explicit search. */
  nodes: number | undefined;
  /** Whether the store had answers of `check` when this run began. */
  readonly wasChecked: boolean;
  private note: Note = {};

  private constructor(
    model: Model,
    options: ExploreOptions,
    readonly budget: Budget,
    private readonly store: Store | TemporaryStore,
    private readonly spaceOf: () => StateSpace,
    private readonly job?: Bookkeeping,
  ) {
    super(model, options);
    this.pages = store.pages;
    this.wasChecked = this.check !== undefined;
    if (budget.memory < LEAST_MEMORY)
      options.onWarning?.('below --memory 256M the tables shrink, but the process as a whole may take more');
  }

  /** Opens a run, gives it to `use`, and closes it. A `job` is kept in the store for `resume`. */
  static async with<T>(
    model: Model,
    options: ExploreOptions,
    { listing = false, job }: { listing?: boolean; job?: Bookkeeping },
    use: (run: Run) => Promise<T>,
  ): Promise<T> {
    checkOptions(options);
    const budget = new Budget(options.memory, model.net, listing);
    if (options.store !== undefined) clockOf(options).waitForStore();
    let known: StateSpace | undefined;
    const space = (): StateSpace => (known ??= spaceFor(model, options, listing));
    const store =
      options.store === undefined
        ? new TemporaryStore()
        : await Store.open(options.store, manifestOf(space()), options.signal);
    try {
      const run = new Run(model, options, budget, store, space, job);
      if (store instanceof Store) {
        const earlier = noteOf(store.note);
        run.note = { checkpointed: earlier.checkpointed };
        job?.begin(store.job ?? earlier.job);
        // Before any file is touched, the store must know that it is unfinished.
        await run.commitJob(false);
      }
      return await use(run);
    } finally {
      await store.close();
    }
  }

  /** How the explicit engine packs its states. A store keeps that, whichever engine uses it first. */
  get space(): StateSpace {
    return this.spaceOf();
  }

  get isDurable(): boolean {
    return this.store instanceof Store;
  }

  /** What the explicit engine saved in the last checkpoint. */
  get exploration(): object | undefined {
    const own = Object.entries(this.state).filter(([field]) => !PARTS.includes(field as Part));
    return own.length > 0 ? Object.fromEntries(own) : undefined;
  }

  get diagrams(): unknown {
    return this.state.diagrams;
  }

  get check(): unknown {
    return this.state.check;
  }

  private get state(): Partial<Record<Part, { pages: number[] }>> {
    return (this.store instanceof Store && this.store.state) || {};
  }

  override report(given: Progress, isRough?: true): void {
    const progress = this.nodes === undefined ? given : { ...given, nodes: this.nodes };
    super.report(progress);
    this.note = { ...this.note, progress, exact: undefined, isRough };
    if (this.store instanceof Store) this.store.tellSoon(this.note);
  }

  /** The last word on progress, if an engine has counted anything. */
  reportCounted({ counts, isSymbolic }: Counted): void {
    if (!counts?.cellsByDim.length) return;
    const { states = 0, frontier = 0 } = this.note.progress ?? {};
    const exact = [totalCells(counts), isSymbolic ? counts.cellsByDim[0] : states];
    const [cells, expanded] = exact.map((count) => Math.min(Number(count), Number.MAX_VALUE));
    this.nodes = undefined;
    this.report({ cells, states: expanded, frontier: isSymbolic ? 0 : frontier });
    this.note.exact = { cells: String(exact[0]), states: String(exact[1]) };
  }

  /** Each engine replaces its own part of the checkpoint. */
  commitExploration(exploration: object, pages: number[]): Promise<void> {
    return this.commit(() => {
      const { diagrams, check } = this.state;
      return [
        { ...exploration, diagrams, check },
        [...pages, ...(diagrams?.pages ?? []), ...(check?.pages ?? [])],
      ];
    });
  }

  commitPart<Saved extends { pages: number[] }>(part: Part, saved: Saved): Promise<void> {
    return this.commit((live) => {
      const old = new Set(this.state[part]?.pages);
      return [{ ...this.state, [part]: saved }, [...live.filter((page) => !old.has(page)), ...saved.pages]];
    });
  }

  /** Records how the run ended, once all its output is written. A complete store sheds its indexes. */
  async conclude(outcome: Outcome): Promise<void> {
    if (outcome.complete && this.job?.isPreliminary) return;
    await this.commitJob(outcome.complete);
    this.tell({ outcome });
    if (outcome.complete && this.store instanceof Store) await this.store.sweep(this.options.signal);
  }

  private async commit(update: (live: number[]) => [state: object, live: number[]]): Promise<void> {
    const { store } = this;
    if (!(store instanceof Store)) return;
    await store.commit(...update(store.live), this.jobRecord(store, false));
    this.tell({ checkpointed: new Date().toISOString() });
  }

  private async commitJob(isFinished: boolean): Promise<void> {
    const { store } = this;
    if (!(store instanceof Store)) return;
    const job = this.jobRecord(store, isFinished);
    await store.commit(store.state, store.live, job);
    this.tell({ job });
  }

  private jobRecord(store: Store, isFinished: boolean): unknown {
    return this.job ? this.job.record(isFinished) : store.job;
  }

  private tell(news: Note): void {
    this.note = { ...this.note, ...news };
    if (this.store instanceof Store) this.store.tell(this.note);
  }
}
