import type { Thread } from './thread.js';

const KEPT_MS = 2000;

type Idle = Pick<Thread<object>, 'isIdle' | 'keepAlive' | 'terminate'>;

/** Starting a thread takes longer than its work on a small net. So one that has done little stays for a while, for the next search. */
export class SpareThread<Kept extends Idle> {
  private spare: { thread: Kept; timer: NodeJS.Timeout } | undefined;

  take(fits: (thread: Kept) => boolean = () => true): Kept | undefined {
    const { thread, timer } = this.spare ?? {};
    clearTimeout(timer);
    this.spare = undefined;
    if (!thread?.isIdle || !fits(thread)) return void thread?.terminate();
    thread.keepAlive(true);
    return thread;
  }

  /** Ends a thread, unless it is worth keeping. */
  async retire(thread: Kept, isWorthKeeping: boolean): Promise<void> {
    if (this.spare || !thread.isIdle || !isWorthKeeping) return thread.terminate();
    thread.keepAlive(false);
    this.spare = { thread, timer: setTimeout(() => this.take(() => false), KEPT_MS).unref() };
  }
}
