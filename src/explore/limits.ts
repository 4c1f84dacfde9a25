import { grouped } from '../base/count.js';
import type { Stop } from '../base/stop.js';
import type { ExploreOptions } from './options.js';

export const INTERRUPTED: Stop = { reason: 'interrupted', message: 'interrupted' };

/** The user's limits on a run, and when its checkpoints are due. */
export class Limits {
  readonly maxCells: number;
  private deadline = Infinity;
  private nextCheckpoint = Infinity;

  constructor(private readonly options: ExploreOptions) {
    this.maxCells = options.maxCells ?? Infinity;
  }

  /** With a limit of their own, users get a prefix of an infinite automaton rather than an early end. */
  get areExplicit(): boolean {
    return this.options.maxCells !== undefined || this.options.timeout !== undefined;
  }

  /** The clock starts once a store is loaded, so that even short time slices get somewhere. */
  start(): void {
    this.deadline = performance.now() + 1000 * (this.options.timeout ?? Infinity);
    this.checkpointed();
  }

  checkpointed(): void {
    this.nextCheckpoint = performance.now() + 1000 * (this.options.checkpointEvery ?? 60);
  }

  get isCheckpointDue(): boolean {
    return performance.now() >= this.nextCheckpoint;
  }

  /** Why the run must stop now, given that there is more to do. */
  reached(cells: number): Stop | undefined {
    const { signal, timeout } = this.options;
    if (signal?.aborted) return INTERRUPTED;
    if (cells >= this.maxCells) {
      return {
        reason: 'max-cells',
        message: `stopped at the limit of ${grouped(this.maxCells)} cells set by --max-cells`,
      };
    }
    if (performance.now() < this.deadline) return undefined;
    return { reason: 'timeout', message: `stopped at the limit of ${timeout} seconds set by --timeout` };
  }

  /** A proof of unboundedness explains a limit that was reached, and rules out trying a higher one. */
  static explain(stop: Stop, proof: Stop | undefined): Stop {
    if (!proof || stop === proof || stop.reason === 'interrupted' || stop.reason === 'endless-event')
      return stop;
    return { reason: 'unbounded', message: `${stop.message}; ${proof.message}` };
  }
}
