import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 30;

let nextPause = 0;

/** Lets timers and signals be heard, if they have not had a turn lately. */
export async function pause(signal?: AbortSignal): Promise<void> {
  if (performance.now() >= nextPause) {
    // A turn that begins in the poll phase has not passed the timers and signals by the first of these.
    await setImmediate();
    await setImmediate();
    nextPause = performance.now() + SLICE_MS;
  }
  signal?.throwIfAborted();
}

/** Runs a computation that yields now and then, until it ends or the signal aborts. */
export async function withPauses<T>(work: Iterator<unknown, T>, signal?: AbortSignal): Promise<T> {
  for (let next = work.next(); ; next = work.next()) {
    if (next.done) return next.value;
    if (performance.now() >= nextPause) await pause(signal);
  }
}

/** The promise, but rejected as soon as the signal aborts. */
export function unlessAborted<T>(promise: Promise<T>, signal?: AbortSignal): Promise<T> {
  if (signal === undefined) return promise;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    void promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
