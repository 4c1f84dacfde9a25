import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import type { Progress } from '../base/progress.js';
import type { Run } from './run.js';

/** It waits at most this long before it looks at the limits again. */
const TICK_MS = 5;
/** A checkpoint breaks off what a thread is doing, so the work gets at least this long between two. */
const LEAST_CHECKPOINT_MS = 150;

/** Work that goes on in short turns on this thread, or in another thread that this one looks after. */
export interface Work {
  /** If it had nothing to do on this thread, it gives `news`, which settles once that may have changed. */
  turn(): Promise<{ news?: Promise<unknown> }> | { news?: Promise<unknown> };
  progress(): Progress;
  /** Whether the states are known to be finitely many. */
  isFinite(): boolean;
  checkpoint(): Promise<void>;
}

/** The one loop that gives work its turns. Between them it hears signals, reports progress and makes checkpoints, all by the run's clock. */
export class Driver {
  private nextCheckpoint: number | undefined;

  constructor(
    private readonly run: Run,
    private readonly work: Work,
  ) {}

  /** For a caller that has a loop of its own. */
  async turn(): Promise<{ news?: Promise<unknown> }> {
    const { run, work } = this;
    const { clock, checkpointMs } = run.limits;
    if (run.isDurable && clock.now() >= (this.nextCheckpoint ?? Infinity)) {
      await work.checkpoint();
      this.nextCheckpoint = undefined;
    }
    this.nextCheckpoint ??= clock.now() + Math.max(checkpointMs, LEAST_CHECKPOINT_MS);
    return work.turn();
  }

  /** It also ends at the time limit, and on a signal. */
  async until(isOver: () => boolean | Promise<boolean>): Promise<void> {
    const { run, work } = this;
    while (!(await isOver()) && !run.limits.clock.stop) {
      const { news } = await this.turn();
      if (news) await Promise.race([news, sleep(TICK_MS)]);
      await setImmediate();
      run.report(work.progress(), true);
      if (!work.isFinite()) run.growth.tick(() => [], true);
    }
  }
}
