import { SpareThread } from '../../base/spare-thread.js';
import { Thread } from '../../base/thread.js';
import type { Findings, Request } from './attempt.js';
import type { SolverApi } from './solver-thread.js';

/** The thread with HiGHS loaded, and what a linear program adds for each place, transition and arc. */
export const [SOLVER_BYTES, PROGRAM_BYTES] = [64 * 2 ** 20, 1000];

const spare = new SpareThread<Thread<SolverApi>>();

/** HiGHS cannot pause, so it has a thread of its own. That starts when it is first needed, and can be ended at any moment. */
export class Solver {
  private thread: Thread<SolverApi> | undefined;
  private heapBytes = 0;

  /** Loading HiGHS takes a moment, in which a request can be made ready. */
  start(): Thread<SolverApi> {
    return (this.thread ??= spare.take() ?? new Thread(new URL('./solver-thread.js', import.meta.url)));
  }

  /** Nothing, if it was closed before it had an answer. */
  async attempt(request: Request): Promise<Findings | undefined> {
    const thread = this.start();
    try {
      const { bytes, ...findings } = await thread.call('attempt', request);
      this.heapBytes = bytes;
      return findings;
    } catch (error) {
      if (this.thread === thread) throw error;
      return undefined;
    }
  }

  async close(): Promise<void> {
    const { thread } = this;
    this.thread = undefined;
    // The heap of WebAssembly never shrinks.
    if (thread) await spare.retire(thread, this.heapBytes < SOLVER_BYTES / 2);
  }
}
