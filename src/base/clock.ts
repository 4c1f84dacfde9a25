import { badUsage } from './errors.js';
import { Halt, type Stop } from './stop.js';

/** Work that winds a run up, such as sorting a table, gets this long after the deadline. Then the signal aborts it. */
const GRACE_MS = 400;
/** Timers take 32 bits. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const INTERRUPTED: Stop = { reason: 'interrupted', message: 'interrupted' };

export interface TimeOptions {
  /** Seconds. */
  timeout?: number;
  /** Aborting stops the run after a checkpoint, with the reason `interrupted`. */
  signal?: AbortSignal;
}

const clocks = new WeakMap<AbortSignal, Clock>();

/**
 * The time limit of one call, over all its phases. A search asks for `stop` and ends in good order. Whatever only
 * waits or sorts listens to `signal`, which thus serves for timeouts and interruptions alike.
 */
export class Clock {
  readonly signal: AbortSignal;
  private readonly expiry = new AbortController();
  private deadline = Infinity;
  private timer: NodeJS.Timeout | undefined;
  private hasWaited = false;
  private reserveMs = 0;
  private readonly timedOut: Stop;

  /** `now` gives milliseconds. Whatever runs under the clock's signal divides its time by that, so a test can set it. */
  constructor(
    private readonly options: TimeOptions,
    readonly now = (): number => performance.now(),
  ) {
    const { timeout, signal } = options;
    if (timeout !== undefined && !(timeout > 0))
      throw badUsage('--timeout needs a number of seconds above 0');
    this.timedOut = {
      reason: 'timeout',
      message: `stopped at the limit of ${timeout} seconds set by --timeout`,
    };
    this.signal = AbortSignal.any([this.expiry.signal, signal ?? []].flat());
    clocks.set(this.signal, this);
    this.start();
  }

  get stop(): Stop | undefined {
    if (this.options.signal?.aborted) return stopOf(this.options.signal);
    return this.now() < this.deadline - this.reserveMs ? undefined : this.timedOut;
  }

  /** Has some work stop early, so that a share of the time is left for what follows it. */
  async keepingBack<T>(share: number, work: () => Promise<T>): Promise<T> {
    this.reserveMs = 1000 * share * (this.options.timeout ?? 0);
    return work().finally(() => (this.reserveMs = 0));
  }

  /** Stands still while a store is loaded, and begins anew at `start`, so that even short time slices get somewhere. */
  waitForStore(): void {
    if (this.hasWaited || this.signal.aborted) return;
    clearTimeout(this.timer);
    [this.hasWaited, this.deadline] = [true, Infinity];
  }

  start(): void {
    const milliseconds = 1000 * (this.options.timeout ?? Infinity);
    if (this.deadline !== Infinity) return;
    this.deadline = this.now() + milliseconds;
    if (milliseconds + GRACE_MS < LONGEST_TIMER_MS)
      this.timer = setTimeout(
        () => this.expiry.abort(new Halt('timeout', this.timedOut.message)),
        milliseconds + GRACE_MS,
      ).unref();
  }
}

/** The clock that these options run under. If they have none yet, it starts now. */
export function clockOf(options: TimeOptions): Clock {
  return (options.signal && clocks.get(options.signal)) ?? new Clock(options);
}

/** The options under one clock, for all the runs that they are given to. */
export function timed<O extends TimeOptions>(options: O): O & { signal: AbortSignal } {
  return { ...options, signal: clockOf(options).signal };
}

/** Why a signal has aborted, if it has. */
export function stopOf(signal: AbortSignal | undefined): Stop | undefined {
  if (!signal?.aborted) return undefined;
  return signal.reason instanceof Halt ? signal.reason.stop : INTERRUPTED;
}

/** The stop behind an error that a limit or an aborted signal has caused. Any other error is thrown on. */
export function stopBehind(error: unknown, signal: AbortSignal | undefined): Stop {
  if (error instanceof Halt) return error.stop;
  if (signal?.aborted && error === signal.reason) return stopOf(signal)!;
  throw error;
}
