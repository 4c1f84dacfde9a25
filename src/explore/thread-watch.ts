import { waitingWords } from './saved.js';
import type { Session } from './session.js';

const LEAST_MEMORY = 2 ** 30;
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
    private readonly session: Session,
    listing: boolean,
  ) {
    const { options, budget } = session;
    const isFree = options.workers === undefined && options.maxCells === undefined && !listing;
    this.isWatching = isFree && budget.memory >= LEAST_MEMORY && budget.shards() > 1;
  }

  /** Whether earlier sittings left so much work that threads pay from the start. */
  isDueAtOnce(): boolean {
    const { saved, space } = this.session;
    return this.decide(waitingWords(saved) / (1 + space.keyWords) >= LEAST_FRONTIER);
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
    return this.session.canSave;
  }
}
