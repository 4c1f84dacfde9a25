import { grouped } from './count.js';
import type { Stop } from './stop.js';

export const INTERRUPTED: Stop = { reason: 'interrupted', message: 'interrupted' };

export interface LimitOptions {
  maxCells?: number;
  /** Seconds. */
  timeout?: number;
  /** Seconds between checkpoints. The default is 60. */
  checkpointEvery?: number;
  /** Aborting stops the run after a checkpoint, with the reason `interrupted`. */
  signal?: AbortSignal;
}

/** The user's limits on a run, and when its checkpoints are due. */
export class RunLimits {
  readonly maxCells: number;
  private deadline = Infinity;
  private nextCheckpoint = Infinity;

  constructor(private readonly options: LimitOptions) {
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

  get checkpointMs(): number {
    return 1000 * (this.options.checkpointEvery ?? 60);
  }

  checkpointed(): void {
    this.nextCheckpoint = performance.now() + this.checkpointMs;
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
}
