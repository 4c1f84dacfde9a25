import { Background } from '../base/background.js';
import type { Task } from '../base/task.js';
import type { Turn } from './method.js';

/** For a method that looks after a thread: tasks that work on this one in turns, and wait for the other in between. */
export class Errands {
  private readonly waiting = new Background();
  private task: Task<void> | undefined;

  /** It is settled unless the task is waiting. */
  get news(): Promise<unknown> {
    return this.waiting.settled;
  }

  /** Goes on with the task in hand, or else begins the `next`. */
  work(turn: Turn, next: () => Task<void>): void {
    const { waiting } = this;
    waiting.check();
    while (!waiting.isBusy) {
      if ((this.task ??= next()).next().done) return void (this.task = undefined);
      if (turn.isOver()) return;
    }
  }

  *awaited<Value>(promise: Promise<Value>): Task<Value> {
    let value: Value | undefined;
    yield this.waiting.start(promise.then((given) => (value = given)));
    return value!;
  }
}
