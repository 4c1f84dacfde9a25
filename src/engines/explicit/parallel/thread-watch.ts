import { availableParallelism } from 'node:os';
import type { Budget } from '../../../base/budget.js';
import type { Progress } from '../../../base/progress.js';
import { hasScratch } from '../../../store/files.js';
import type { OtherEngine } from '../../engine.js';
import type { Run } from '../../run.js';
import { type Exploration, isFinished, waitingWords } from '../checkpoint.js';

const MEMORY_FOR_THREADS = 2 ** 30;
const MOST_UNASKED = 8;
const LEAST_FRONTIER = 5_000;
/** By then a run has taken about as long as threads take to start and warm up. */
const FIRST_CHECK = 64;
/** A frontier that grows this much while the work doubles is far from its widest, so most of the work is ahead. */
const STEEP = 1.6;
/** A run that gets this far with no steep rise is a long, even one. It is enough that its frontier holds. */
const LATE_CHECK = 1024;
const EVEN = 0.9;

/**
 * Decides when the states are handed over to new shards: to start threads, or to take the memory and the core of
 * another engine that has given up. That takes nearly as long as finding the states did, so it pays only early in a long run.
 */
export class ThreadWatch {
  private shards = 1;
  private isWatching: boolean;
  /** Whether the shards were made beside another engine. */
  private isCramped = false;
  private rounds = 0;
  /** The look before the first check only gives it something to compare with. */
  private nextCheck = FIRST_CHECK / 2;
  private lastFrontier = Infinity;

  constructor(
    private readonly run: Run,
    listing: boolean,
    private readonly other?: OtherEngine,
  ) {
    const { options, budget } = run;
    const isFree = options.workers === undefined && options.maxCells === undefined && !listing;
    this.isWatching = isFree && budget.memory >= MEMORY_FOR_THREADS;
  }

  get budget(): Budget {
    return this.other?.isActive ? this.run.budget.halved : this.run.budget;
  }

  /** The shards to begin with: all that there can be, if earlier runs left so much work that threads pay at once. */
  firstShards(saved: Exploration, keyWords: number): number {
    const { options, budget } = this.run;
    const wanted = isFinished(saved) ? 1 : (options.workers ?? 1);
    if (budget.shards(wanted) < wanted)
      options.onWarning?.(
        `--memory has room for ${budget.shards(wanted)} of the ${wanted} workers. Raise it to use them all`,
      );
    const isWide = waitingWords(saved) / (1 + keyWords) >= LEAST_FRONTIER;
    return this.adopt(this.fitting(this.isWatching && isWide ? undefined : wanted));
  }

  /** The number of new shards, if they are due. The states reach them by way of the store, so that needs a disk. */
  shardsAfterRound({ frontier, states }: Progress, keyWords: number): number | undefined {
    const { run } = this;
    let shards = this.shards;
    if (this.isWatching && ++this.rounds >= this.nextCheck) {
      const needed = this.lastFrontier * (this.rounds < LATE_CHECK ? STEEP : EVEN);
      this.lastFrontier = frontier;
      this.nextCheck *= 2;
      if (frontier >= Math.max(needed, LEAST_FRONTIER)) shards = this.fitting(undefined);
    }
    let needsRoom = false;
    if (this.isCramped && !this.other!.isActive) {
      needsRoom = 8 * (states + frontier) * (keyWords + 3) > run.budget.halved.forShard(1, true).setBytes;
      if (run.options.workers !== undefined) shards = this.fitting(run.options.workers);
    }
    return (shards > this.shards || needsRoom) && (run.isDurable || hasScratch())
      ? this.adopt(shards)
      : undefined;
  }

  private fitting(wanted = Math.min(availableParallelism(), MOST_UNASKED)): number {
    return this.budget.shards(Math.max(1, wanted - (this.other?.isActive ? 1 : 0)));
  }

  private adopt(shards: number): number {
    this.isCramped = this.other?.isActive ?? false;
    this.isWatching &&= shards === 1;
    return (this.shards = shards);
  }
}
