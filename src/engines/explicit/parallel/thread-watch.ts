import { hasScratch } from '../../../store/files.js';
import type { Run } from '../../run.js';
import { type Exploration, isFinished, waitingWords } from '../checkpoint.js';

const MEMORY_FOR_THREADS = 2 ** 30;
const LEAST_FRONTIER = 5_000;
/** By then a run has taken about as long as threads take to start and warm up. */
const FIRST_CHECK = 64;
/** A frontier that grows this much while the work doubles is far from its widest, so most of the work is ahead. */
const STEEP = 1.6;
/** A run that gets this far with no steep rise is a long, even one. It is enough that its frontier holds. */
const LATE_CHECK = 1024;
const EVEN = 0.9;

/**
 * Decides when a run that was given no number of workers starts threads. Handing the states over to them takes
 * nearly as long as finding the states did, so it pays only early in a long run.
 */
export class ThreadWatch {
  private isWatching: boolean;
  private rounds = 0;
  /** The look before the first check only gives it something to compare with. */
  private nextCheck = FIRST_CHECK / 2;
  private lastFrontier = Infinity;

  constructor(
    private readonly run: Run,
    listing: boolean,
  ) {
    const { options, budget } = run;
    const isFree = options.workers === undefined && options.maxCells === undefined && !listing;
    this.isWatching = isFree && budget.memory >= MEMORY_FOR_THREADS && budget.shards() > 1;
  }

  /** The shards to begin with: all that there can be, if earlier runs left so much work that threads pay at once. */
  firstShards(saved: Exploration, keyWords: number): number {
    const { budget, options } = this.run;
    if (this.decide(waitingWords(saved) / (1 + keyWords) >= LEAST_FRONTIER)) return budget.shards();
    const wanted = isFinished(saved) ? 1 : (options.workers ?? 1);
    const shards = budget.shards(wanted);
    if (shards < wanted)
      options.onWarning?.(
        `--memory has room for ${shards} of the ${wanted} workers. Raise it to use them all`,
      );
    return shards;
  }

  /** Called after each round, with the number of states that wait. */
  isDue(frontier: number): boolean {
    if (++this.rounds < this.nextCheck) return false;
    const needed = this.lastFrontier * (this.rounds < LATE_CHECK ? STEEP : EVEN);
    this.lastFrontier = frontier;
    this.nextCheck *= 2;
    return this.decide(frontier >= Math.max(needed, LEAST_FRONTIER));
  }

  /** Threads start at most once. The states reach them by way of the store, so a run with no disk stays as it is. */
  private decide(pays: boolean): boolean {
    if (!this.isWatching || !pays) return false;
    this.isWatching = false;
    return this.run.isDurable || hasScratch();
  }
}
