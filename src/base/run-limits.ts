import { clockOf, type Clock, type TimeOptions } from './clock.js';
import { grouped } from './count.js';
import type { Stop } from './stop.js';

export interface LimitOptions extends TimeOptions {
  maxCells?: number;

  /** Seconds between checkpoints. The default is 60. */
  checkpointEvery?: number;
}

/** The user's limits on a run, and when its checkpoints are due. */
export class RunLimits {
  readonly maxCells: number;
  readonly clock: Clock;
  private nextCheckpoint = Infinity;

  constructor(private readonly options: LimitOptions) {
    this.maxCells = options.maxCells ?? Infinity;
    this.clock = clockOf(options);
  }

  /** With a limit of their own, users get a prefix of an infinite automaton rather than an early end. */
  get areExplicit(): boolean {
    return this.options.maxCells !== undefined || this.options.timeout !== undefined;
  }

  /** To be called once the store is loaded. */
  start(): void {
    this.clock.start();
    this.checkpointed();
  }

  get checkpointMs(): number {
    return 1000 * (this.options.checkpointEvery ?? 60);
  }

  checkpointed(): void {
    this.nextCheckpoint = this.clock.now() + this.checkpointMs;
  }

  get isCheckpointDue(): boolean {
    return this.clock.now() >= this.nextCheckpoint;
  }

  /** Why the run must stop now, given that there is more to do. */
  reached(cells: number): Stop | undefined {
    const { stop } = this.clock;
    if (stop?.reason === 'interrupted') return stop;
    if (cells >= this.maxCells) {
      return {
        reason: 'max-cells',
        message: `stopped at the limit of ${grouped(this.maxCells)} cells set by --max-cells`,
      };
    }
    return stop;
  }
}
