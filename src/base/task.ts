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
