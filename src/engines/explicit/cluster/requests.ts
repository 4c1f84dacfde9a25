import { randomBytes } from 'node:crypto';
import type { Job, Queue, Worker } from 'bullmq';
import {
  inboxOf,
  Lost,
  PROTOCOL,
  REPLIES,
  reply,
  RESULTS,
  type Order,
  type Reply,
  type Request,
  type Result,
} from './protocol.js';
import { clusterFailure, type Connection } from './redis.js';
import { RollCall } from './roll-call.js';
import { setTimeout as sleep } from 'node:timers/promises';

const CHECK_MS = 200;
const CLOSING_MS = 2500;
const FIRST_TOLERANCE_MS = 1500;

export const newToken = (): string => randomBytes(8).toString('hex');

/** A worker, as the coordinator knows it. */
export interface Contact {
  id: string;
  /** What messages call it. */
  name: string;
  turn: number;
}

/** The coordinator's end of the queues: it sends orders as jobs, and gets the replies as jobs. */
export class Requests {
  private readonly rollCall: RollCall;
  /** How long a job may lie without a worker's lock. It doubles each time, since the worker may only have been busy. */
  private tolerance = FIRST_TOLERANCE_MS;
  private hasLost = false;
  private readonly inboxes = new Map<string, { queue: Queue<Request>; recovery: Worker }>();
  private readonly waiting = new Map<string, (reply: Reply) => void>();
  private replies: Worker | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly patienceMs: number,
    private readonly signal?: AbortSignal,
  ) {
    this.rollCall = new RollCall(connection, newToken());
  }

  async start(): Promise<void> {
    if (!(await this.whileUp(this.rollCall.claim(this.signal))))
      throw clusterFailure(
        'another run is using these workers. Wait for it, or give each cluster its own --queue',
      );
    // Whatever a killed coordinator left is out of date.
    await this.whileUp(this.connection.wipe(this.rollCall.leaseKey));
    const receive = ({ data }: Job): Promise<void> => {
      const { data: valid } = reply.safeParse(data);
      return Promise.resolve(valid && this.waiting.get(valid.ticket)?.(valid));
    };
    this.replies = this.connection.consumer(REPLIES, receive, { concurrency: 4 });
    await this.rollCall.settle();
  }

  /** The ids of the connected workers. */
  workers(): Promise<string[]> {
    return this.whileUp(this.rollCall.present());
  }

  async call<O extends Order>(contact: Contact, session: number, order: O): Promise<Result<O['op']>> {
    const ticket = newToken();
    const turn = order.op === 'hello' ? 0 : ++contact.turn;
    const queue = this.inbox(contact.id);
    const replied = new Promise<Reply>((resolve) => this.waiting.set(ticket, resolve));
    try {
      const job: Request = { protocol: PROTOCOL, ticket, session, turn, order };
      await this.whileUp(queue.add(order.op, job, { jobId: `job-${ticket}` }));
      for (let absences = 0, locked = performance.now(); ;) {
        const answer = await within(replied, CHECK_MS);
        if (answer?.lost !== undefined) throw new Lost(answer.lost);
        if (answer?.error !== undefined) throw clusterFailure(`${contact.name}: ${answer.error}`);
        if (answer) return RESULTS[order.op].parse(answer.result) as Result<O['op']>;
        // BullMQ takes a job back from a worker that does not renew its lock.
        const state = await this.whileUp(queue.getJobState(`job-${ticket}`));
        if (state === 'active') locked = performance.now();
        if (performance.now() - locked > this.tolerance) throw this.lose(contact, locked);
        // A finished job goes just after its reply is sent, so one absence proves nothing.
        absences = state === 'unknown' ? absences + 1 : 0;
        if (absences === 5) throw new Lost('Redis has lost a job');
        // Told to stop, it waits for a checkpoint only from those that show signs of life.
        if (this.signal?.aborted && (this.hasLost ||= !(await this.workers()).includes(contact.id)))
          this.signal.throwIfAborted();
      }
    } finally {
      this.waiting.delete(ticket);
    }
  }

  /** Leaves no key behind, if Redis can be reached. */
  async close(): Promise<void> {
    this.rollCall.stop();
    const inboxes = [...this.inboxes.values()];
    const workers = [this.replies ?? [], inboxes.map(({ recovery }) => recovery)].flat();
    const tidy = async (): Promise<void> => {
      // A worker finishes its last job after replying, and would bring keys back.
      for (const { queue } of this.hasLost ? [] : inboxes)
        for (let tries = 0; tries < 100 && (await queue.getActiveCount()) > 0; tries++) await sleep(5);
      await Promise.all(workers.map((worker) => worker.close()));
      if (!this.replies) return;
      await this.connection.client.unlink(this.rollCall.leaseKey);
      await this.connection.wipe();
    };
    if (this.connection.isUp) await within(tidy(), this.hasLost ? CHECK_MS : CLOSING_MS);
    const queues = inboxes.map(({ queue }) => queue);
    const closing = [...queues.map((queue) => queue.close()), ...workers.map((worker) => worker.close(true))];
    await within(Promise.allSettled(closing), CHECK_MS);
    this.connection.client.disconnect();
  }

  private inbox(id: string): Queue<Request> {
    if (!this.inboxes.has(id)) {
      const recovery = this.connection.consumer(inboxOf(id), null);
      recovery.startStalledCheckTimer().catch(() => undefined);
      this.inboxes.set(id, { queue: this.connection.queue(inboxOf(id)), recovery });
    }
    return this.inboxes.get(id)!.queue;
  }

  private lose({ name }: Contact, since: number): Lost {
    this.tolerance = Math.max(FIRST_TOLERANCE_MS, Math.min(2 * this.tolerance, this.patienceMs));
    return Object.assign(new Lost(`${name} does not answer`), { since });
  }

  /** Commands wait for Redis to come back, but not for ever. */
  private async whileUp<T>(command: Promise<T>): Promise<T> {
    const settled = command.then((value) => ({ value }));
    for (let waited = 0; ; waited += CHECK_MS) {
      const result = await within(settled, CHECK_MS).catch((error: Error) => {
        if (error === this.signal?.reason) throw error;
        throw clusterFailure(
          `Redis at ${this.connection.shown} refused a command (${error.message}). Correct that, and repeat this command to continue`,
        );
      });
      if (result) return result.value;
      if ((this.hasLost ||= this.signal?.aborted === true && waited >= CHECK_MS))
        this.signal?.throwIfAborted();
      if (waited > Math.max(this.patienceMs, CLOSING_MS))
        throw clusterFailure(
          `lost Redis at ${this.connection.shown}. Restart it, and repeat this command to continue`,
        );
    }
  }
}

/** The promise's value, or nothing if it takes too long. */
function within<T>(promise: Promise<T>, milliseconds: number): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(undefined), milliseconds);
    void promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
