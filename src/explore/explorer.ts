import { setImmediate } from 'node:timers/promises';
import { releaseMemory } from '../base/garbage.js';
import type { Stop } from '../base/stop.js';
import { CellBatch } from '../cells/batch.js';
import { type Header, vocabularyOf } from '../cells/header.js';
import { type Item, outcomeOf } from '../cells/packet.js';
import type { Counts } from '../semantics/counts.js';
import { Crew } from './crew.js';
import { GrowthWatch } from './growth-watch.js';
import { Limits } from './limits.js';
import { Lister } from './lister.js';
import type { Listing } from './saved.js';
import type { Session } from './session.js';
import { ThreadWatch } from './thread-watch.js';
import { MOST_REPLAYED, unexploredIds } from './unexplored.js';

/** Listing this many cells takes minutes. */
const MANY_CELLS = 100_000_000;

/** What the consumers of a run need from it. */
export interface Demand {
  /** Whether they need the cells; if not, the stream has none and they ask for `counts`. */
  listing: boolean;
  /** Whether they name the targets that a limit leaves unexplored. */
  unexplored?: boolean;
  /** Whether they are done with a batch once they no longer hold it. */
  recycle?: boolean;
  /** Whether they have restored the listing in the checkpoint, and go on from there. */
  resumed?: boolean;
  /** Flushes them and returns their part of a checkpoint, unless they cannot be resumed. */
  save?: () => Promise<Pick<Listing, 'sinks' | 'pages'> | undefined>;
  /** Called, as early as counting can tell, if there are very many cells to list. */
  onManyCells?: (cells: number) => void;
}

/** Drives one sitting: rounds of exploration, batches of cells, limits and checkpoints. */
export class Explorer {
  /** The exact counts of the expanded states, known by the time the end is emitted. */
  counts: Counts | undefined;
  private crew!: Crew;
  private readonly limits: Limits;
  private readonly watch: GrowthWatch;
  private readonly threads: ThreadWatch;
  private readonly lister: Lister | undefined;
  private onManyCells: Demand['onManyCells'];
  private isCountersTurn = true;

  constructor(
    private readonly session: Session,
    private readonly header: Header,
    private readonly demand: Demand,
  ) {
    const { space, options, saved } = session;
    this.limits = new Limits(options);
    this.watch = new GrowthWatch(space.model, (message) => options.onWarning?.(message));
    this.threads = new ThreadWatch(session, demand.listing);
    this.lister = demand.listing ? new Lister(space, demand.resumed ? saved.listing : undefined) : undefined;
    this.onManyCells = this.limits.maxCells > MANY_CELLS ? demand.onManyCells : undefined;
  }

  async *items(): AsyncGenerator<Item> {
    const { session, header, lister, demand, watch } = this;
    const { space, pages, budget, saved } = session;
    const shards = this.threads.isDueAtOnce() ? budget.shards() : session.shards;
    this.crew = await Crew.open(space, pages, budget, shards, saved);
    try {
      yield { type: 'header', header };
      let stop = yield* this.explore();
      if (stop && stop.reason !== 'interrupted') watch.lastLook();
      stop &&= Limits.explain(stop, watch.proof);
      await this.checkpoint();
      this.counts = await this.crew.counts();
      if (
        stop &&
        stop.reason !== 'interrupted' &&
        lister &&
        demand.unexplored &&
        lister.cells <= MOST_REPLAYED
      ) {
        const batches = unexploredIds(space, vocabularyOf(header), this.crew, lister.save().cursors, pages);
        for await (const ids of batches) yield { type: 'unexplored', ids };
      }
      yield { type: 'end', outcome: outcomeOf(stop) };
      await session.conclude(outcomeOf(stop));
    } finally {
      await this.crew.close();
    }
  }

  private async *explore(): AsyncGenerator<Item, Stop | undefined> {
    const { session, lister, limits, watch } = this;
    const vocabulary = vocabularyOf(this.header);
    let batch: CellBatch | undefined;
    await this.restore();
    limits.start();
    for (;;) {
      const { rounds, progress } = this.crew;
      const listable = !rounds.isRestoring && (await lister?.hasMore(this.crew));
      session.report(lister ? { ...progress, cells: lister.cells } : progress);
      if (!listable && rounds.isFinished && !lister?.stop) return undefined;
      // A listing that has exactly reached its limit may turn out to be whole, so it looks for one more cell.
      const cells = lister ? (listable ? lister.cells : 0) : progress.cells;
      const stop =
        lister?.stop ??
        (listable ? undefined : rounds.stop) ??
        limits.reached(cells) ??
        (limits.areExplicit ? undefined : watch.proof);
      if (stop) return stop;
      if (listable && !this.looksAhead()) {
        if (batch && this.demand.recycle) batch.clear();
        else batch = new CellBatch(vocabulary, { recycled: this.demand.recycle });
        await lister!.fill(batch, this.crew, limits.maxCells);
        yield { type: 'cells', cells: batch };
      } else {
        await rounds.advance();
      }
      if (!rounds.isFinished)
        watch.tick(() => rounds.reports.map(({ fullest }) => fullest), lister !== undefined);
      if (limits.isCheckpointDue) await this.checkpoint();
      if (this.threads.isDue(progress.frontier)) await this.startThreads();
      // Signals and timers are heard only between turns of the event loop.
      await setImmediate();
    }
  }

  private async restore(): Promise<void> {
    const { rounds } = this.crew;
    while (rounds.isRestoring && !this.session.options.signal?.aborted) {
      await rounds.advance();
      this.session.report(this.crew.progress);
    }
  }

  /** Counting is far quicker than listing, so it gets every other turn while it may have something to warn of. */
  private looksAhead(): boolean {
    const { rounds, progress } = this.crew;
    if (this.onManyCells && progress.cells > MANY_CELLS) {
      this.onManyCells(progress.cells);
      this.onManyCells = undefined;
    }
    this.isCountersTurn = !this.isCountersTurn;
    return (
      this.isCountersTurn &&
      this.onManyCells !== undefined &&
      !rounds.isFinished &&
      !rounds.stop &&
      !this.watch.proof
    );
  }

  private async checkpoint(): Promise<void> {
    const { session, lister, demand } = this;
    if (session.isDurable) {
      const exploration = await this.crew.save();
      const sinks = await demand.save?.();
      // A run that has no place of its own to keep leaves an earlier run's listing to be continued.
      const listing = lister && sinks ? { ...lister.save(), ...sinks } : session.saved.listing;
      await session.commit({ ...exploration, listing });
    }
    this.limits.checkpointed();
  }

  /** Hands the exploration over to more shards, by the same means as resuming. */
  private async startThreads(): Promise<void> {
    const { space, pages, budget } = this.session;
    const exploration = await this.crew.save();
    this.crew = await Crew.open(space, pages, budget, budget.shards(), exploration);
    releaseMemory();
    await this.restore();
  }
}
