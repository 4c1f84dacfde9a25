import { parentPort, Worker, type ResourceLimits } from 'node:worker_threads';
import { HdaflowError, messageOf, type ErrorCode } from './errors.js';

type Methods<T> = { [K in keyof T]: (...args: never[]) => unknown };
type ThreadReply = { value: unknown } | { error: unknown; code?: ErrorCode };

/** A worker thread whose methods are called by name. It takes the calls one at a time, in order. */
export class Thread<Api extends Methods<Api>> {
  private readonly worker: Worker;
  private readonly waiting: ((reply: ThreadReply) => void)[] = [];
  private crash: ThreadReply | undefined;

  constructor(main: URL, resourceLimits: ResourceLimits = {}) {
    this.worker = new Worker(main, {
      resourceLimits: { maxYoungGenerationSizeMb: 6, ...resourceLimits },
      execArgv: [],
    });
    const end = (error: unknown): void => {
      this.crash ??= { error };
      for (const resolve of this.waiting.splice(0)) resolve(this.crash);
    };
    this.worker.on('message', (reply: ThreadReply) => this.waiting.shift()?.(reply));
    this.worker.on('error', end).on('exit', () => end(new Error('the thread has ended')));
  }

  async call<K extends keyof Api>(
    method: K,
    ...args: Parameters<Api[K]>
  ): Promise<Awaited<ReturnType<Api[K]>>> {
    const reply =
      this.crash ??
      (await new Promise<ThreadReply>((resolve) => {
        this.waiting.push(resolve);
        this.worker.postMessage({ method, args });
      }));
    if ('value' in reply) return reply.value as Awaited<ReturnType<Api[K]>>;
    // An error loses its class on the way between threads.
    throw reply.code ? new HdaflowError(reply.code, messageOf(reply.error)) : reply.error;
  }

  /** Whether it is alive, and has answered every call. */
  get isIdle(): boolean {
    return this.crash === undefined && this.waiting.length === 0;
  }

  /** Whether the process waits for it. */
  keepAlive(keeps: boolean): void {
    if (keeps) this.worker.ref();
    else this.worker.unref();
  }

  /** Ends the thread wherever it is, and frees its memory. */
  async terminate(): Promise<void> {
    await this.worker.terminate();
  }
}

/** The other end, in the thread's main module. */
export function serveCalls<Api extends Methods<Api>>(api: Api): void {
  let last = Promise.resolve();
  const perform = async (method: keyof Api, args: never[]): Promise<ThreadReply> => {
    try {
      return { value: await api[method](...args) };
    } catch (error) {
      return error instanceof HdaflowError ? { error: error.withFlags, code: error.code } : { error };
    }
  };
  parentPort!.on('message', ({ method, args }: { method: keyof Api; args: never[] }) => {
    last = last.then(async () => parentPort!.postMessage(await perform(method, args)));
  });
}
