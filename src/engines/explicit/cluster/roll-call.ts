import type { Connection } from './redis.js';
import { setTimeout as sleep } from 'node:timers/promises';

const LEASE_MS = 2000;
const ANSWER_EVERY_MS = 50;
/** A worker that has not answered for this long is absent. */
export const ABSENT_MS = 400;

const NOW = "local time = redis.call('time'); local now = time[1] * 1000 + math.floor(time[2] / 1000)";
const ANSWER = `if redis.call('exists', KEYS[1]) == 0 then return end; ${NOW}
  redis.call('zadd', KEYS[2], now, ARGV[1]); redis.call('pexpire', KEYS[2], ${LEASE_MS})`;
const PRESENT = `${NOW}; return redis.call('zrangebyscore', KEYS[2], now - ${ABSENT_MS}, '+inf')`;
const CLAIM = `if (redis.call('get', KEYS[1]) or ARGV[1]) ~= ARGV[1] then return 0 end
  redis.call('set', KEYS[1], ARGV[1], 'px', ${LEASE_MS}); return 1`;

/**
 * How a coordinator finds its workers. It holds a lease, which also keeps a second one out. Workers answer only while
 * there is a lease, so an idle cluster has no key in Redis. Whether a worker is still at its job is for BullMQ to say.
 */
export class RollCall {
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly id: string,
  ) {}

  /** For a worker. */
  keepAnswering(): void {
    this.repeat(ANSWER, ANSWER_EVERY_MS);
  }

  /** For a coordinator. The lease of a killed one has to lapse first. False if it does not. */
  async claim(signal?: AbortSignal): Promise<boolean> {
    for (
      const deadline = performance.now() + 1.2 * LEASE_MS;
      (await this.run(CLAIM)) !== 1;
      await sleep(100)
    ) {
      signal?.throwIfAborted();
      if (performance.now() > deadline) return false;
    }
    this.repeat(CLAIM, LEASE_MS / 8);
    return true;
  }

  /** Waits until every healthy worker has had a few chances to answer. */
  settle(): Promise<void> {
    return sleep(4 * ANSWER_EVERY_MS);
  }

  async present(): Promise<string[]> {
    return ((await this.run(PRESENT)) as string[]).filter((id) => /^[0-9a-f]{16}$/.test(id)).sort();
  }

  stop(): void {
    clearInterval(this.timer);
  }

  get leaseKey(): string {
    return `${this.connection.prefix}:coordinator`;
  }

  private repeat(script: string, milliseconds: number): void {
    let isBusy = false;
    this.timer = setInterval(() => {
      if (isBusy) return;
      isBusy = true;
      void this.run(script)
        .catch(() => undefined)
        .finally(() => (isBusy = false));
    }, milliseconds);
  }

  private run(script: string): Promise<unknown> {
    return this.connection.client.eval(
      script,
      2,
      this.leaseKey,
      `${this.connection.prefix}:present`,
      this.id,
    );
  }
}
