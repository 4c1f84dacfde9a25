/** A computation that yields where it may pause. */
export type Task<Result> = Generator<void, Result>;

/** A task with nothing left to do. */
// eslint-disable-next-line require-yield
export function* known<Result>(result: Result): Task<Result> {
  return result;
}

/** Takes a task to its end, with no pause. */
export function finished<Result>(task: Task<Result>): Result {
  for (;;) {
    const { done, value } = task.next();
    if (done) return value;
  }
}

/** A task that several others wait for. Each takes it on from where the last has left it. */
export class SharedTask<Result> {
  /** Set once it is done. */
  value: Result | undefined;
  private isDone = false;

  constructor(private readonly task: Task<Result>) {}

  *result(): Task<Result> {
    while (!this.isDone) {
      const { done, value } = this.task.next();
      if (done) [this.value, this.isDone] = [value, true];
      else yield;
    }
    return this.value!;
  }
}
