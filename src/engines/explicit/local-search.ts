import { releaseMemory } from '../../base/garbage.js';
import type { Keys } from '../../base/keys/key-buffer.js';
import { CellBatch } from '../../cells/batch.js';
import type { Vocabulary } from '../../cells/header.js';
import type { Emit } from '../../cells/packet.js';
import { Pages } from '../../store/pages.js';
import type { OtherEngine } from '../engine.js';
import type { Run } from '../run.js';
import {
  checkpointOf,
  livePages,
  withoutEmptySegments,
  type Checkpoint,
  type Exploration,
  type Listing,
} from './checkpoint.js';
import type { StateSpace } from '../encoding/state-space.js';
import { listerFor, type Lister } from './listing/lister.js';
import type { Rounds } from './parallel/rounds.js';
import { ShardPool } from './parallel/shard-pool.js';
import { ThreadWatch } from './parallel/thread-watch.js';
import type { Standing, Turns } from './supervision.js';

/** Listing this many cells takes minutes. */
export const MANY_CELLS = 100_000_000;

/** What the consumers of a listing need from it. */
export interface Demand {
  emit: Emit;
  /** Whether the counts of the whole automaton are of use to them if the listing stops short. */
  counts?: boolean;
  /** Whether stages lie between, whose output is what `--max-cells` counts. */
  isStaged?: boolean;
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

/** The turns of a search on this machine. With a `demand`, it lists the cells of the states as it finds them. */
export class LocalSearch implements Turns {
  pool!: ShardPool;
  readonly lister: Lister | undefined;
  private readonly saved: Checkpoint;
  private readonly threads: ThreadWatch;
  private readonly vocabulary: Vocabulary;
  private batch: CellBatch | undefined;
  private isListable = false;
  /** Set once cells are listed that may have more edges. No later run can go on from those. */
  private isProvisional = false;
  /** Moving a large table to disk takes seconds. If there is no store to keep it, the signal breaks that off. */
  private readonly pages: Pages;
  private isCountersTurn = true;
  private onManyCells: Demand['onManyCells'];

  constructor(
    private readonly run: Run,
    private readonly space: StateSpace,
    private readonly demand?: Demand,
    private readonly other?: OtherEngine,
  ) {
    this.saved = checkpointOf(run);
    this.pages = run.isDurable
      ? run.pages
      : new Pages({ ...run.pages.address, abandoned: new Int32Array(new SharedArrayBuffer(4)) }, run.pages);
    run.limits.clock.signal.addEventListener('abort', this.abandon);
    this.threads = new ThreadWatch(run, demand !== undefined, other);
    const bytes = run.budget.forShard(1, true).countingBytes;
    this.lister = demand && listerFor(space, demand.resumed ? this.saved.listing : undefined, bytes);
    this.vocabulary = {
      ...run.model.labels,
      hasMemory: run.model.hasMemory,
      hasDomains: run.model.rules.classes === true,
    };
    this.onManyCells = run.limits.maxCells > MANY_CELLS ? demand?.onManyCells : undefined;
  }

  get rounds(): Rounds<Keys> {
    return this.pool.rounds;
  }

  get isListing(): boolean {
    return this.lister !== undefined;
  }

  /** Takes over what earlier runs left. */
  open(): Promise<void> {
    return this.handOver(this.saved, this.threads.firstShards(this.saved, this.space.keyWords));
  }

  async close(): Promise<void> {
    this.run.limits.clock.signal.removeEventListener('abort', this.abandon);
    await this.pool?.close();
    if (this.pages !== this.run.pages) await this.pages.close();
  }

  private readonly abandon = (): void => void this.pages.address.abandoned?.fill(1);

  async standing(): Promise<Standing> {
    const { lister, pool } = this;
    const { rounds, progress } = pool;
    await this.other?.giveTurn(progress.states);
    if (this.other?.hasAnswer) return { progress, cells: 0, isFinished: true };
    const listable = (this.isListable = this.mayList && ((await lister?.hasMore(pool)) ?? false));
    return {
      progress: lister ? { ...progress, cells: lister.cells } : progress,
      // A listing that has exactly reached its limit may turn out to be whole, so it looks for one more cell.
      cells: lister ? (listable && !this.demand?.isStaged ? lister.cells : 0) : progress.cells,
      isFinished: !listable && rounds.isFinished && !lister?.stop,
      halt: lister?.stop ?? (listable ? undefined : rounds.stop),
    };
  }

  /** Under time, the edges of a cell are known only at the end. Only a run that is sure to pass `--max-cells` lists it sooner. */
  private get mayList(): boolean {
    const { rounds, progress } = this.pool;
    if (rounds.isRestoring || !this.space.mergesClasses || rounds.isFinished) return !rounds.isRestoring;
    return (this.isProvisional ||= !this.demand?.isStaged && progress.cells > this.run.limits.maxCells);
  }

  async take(): Promise<CellBatch | undefined> {
    const { run, pool, demand } = this;
    if (this.isListable && !this.looksAhead()) {
      if (this.batch && demand?.recycle) this.batch.clear();
      else this.batch = new CellBatch(this.vocabulary, { recycled: demand?.recycle });
      await this.lister!.fill(this.batch, pool, demand?.isStaged ? Infinity : run.limits.maxCells);
      return this.batch;
    }
    const { progress } = pool;
    await pool.rounds.advance();
    const shards = this.threads.shardsAfterRound(progress, this.space.keyWords);
    if (shards !== undefined) await this.handOver(await pool.save(), shards);
    return undefined;
  }

  async checkpoint(): Promise<void> {
    const { run, lister } = this;
    if (!run.isDurable) return;
    const exploration = await this.pool.save();
    const sinks = await this.demand?.save?.();
    // A run that has no place of its own to keep leaves an earlier run's listing to be continued.
    const listing = lister && sinks ? { ...lister.save(), ...sinks } : this.saved.listing;
    const checkpoint = { ...exploration, listing: this.isProvisional ? undefined : listing };
    await run.commitExploration(withoutEmptySegments(checkpoint), livePages(checkpoint));
  }

  /** Starting threads and resuming are the same thing: new shards take over a saved exploration. */
  private async handOver(exploration: Exploration, shards: number): Promise<void> {
    const { run } = this;
    const replaces = this.pool !== undefined;
    await this.pool?.close();
    this.pool = await ShardPool.open(
      this.space,
      { pages: this.pages, budget: this.threads.budget },
      shards,
      exploration,
    );
    if (replaces) releaseMemory();
    while (this.rounds.isRestoring && !run.limits.clock.stop && !this.other?.hasAnswer) {
      await this.rounds.advance();
      run.report(this.pool.progress);
      await this.other?.giveTurn();
    }
  }

  /** Counting is far quicker than listing, so it gets every other turn while its counts may be of use. */
  private looksAhead(): boolean {
    const { rounds, progress } = this.pool;
    if (this.onManyCells && progress.cells > MANY_CELLS && !this.other?.isActive) {
      this.onManyCells(progress.cells);
      this.onManyCells = undefined;
    }
    this.isCountersTurn = !this.isCountersTurn;
    const mayWarn =
      (this.onManyCells !== undefined || this.demand?.counts === true) && !this.run.growth.proof;
    return this.isCountersTurn && mayWarn && !rounds.isFinished && !rounds.stop;
  }
}
