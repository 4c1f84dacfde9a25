import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Job, Queue, Worker } from 'bullmq';
import { inboxOf, Lost, PRESENCE, PROTOCOL, REPLIES, reply, RESULTS } from './protocol.js';
import type { Order, Reply, Request, Result } from './protocol.js';
import { clusterFailure, type Connection } from './redis.js';

const CHECK_MS = 500;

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
  private readonly presence: Queue;
  private readonly inboxes = new Map<string, { queue: Queue<Request>; recovery: Worker }>();
  private readonly waiting = new Map<string, (reply: Reply) => void>();
  private replies: Worker | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly patienceMs: number,
    private readonly signal?: AbortSignal,
  ) {
    this.presence = connection.queue(PRESENCE);
  }

  async start(): Promise<void> {
    const replies = this.connection.queue(REPLIES);
    const rivals = await this.listeners(replies).finally(() => replies.close());
    if (rivals.length > 0)
      throw clusterFailure(
        'another run is using these workers. Wait for it, or give each cluster its own --queue',
      );
    // Whatever a killed coordinator left is out of date.
    await this.connection.wipe();
    const receive = ({ data }: Job): Promise<void> => {
      const { data: valid } = reply.safeParse(data);
      return Promise.resolve(valid && this.waiting.get(valid.ticket)?.(valid));
    };
    this.replies = this.connection.consumer(REPLIES, receive, { concurrency: 4, name: 'coordinator' });
  }

  /** The ids of the connected workers. */
  async workers(): Promise<string[]> {
    return (await this.whileUp(this.listeners(this.presence)))
      .filter((id) => /^[0-9a-f]{16}$/.test(id))
      .sort();
  }

  async call<O extends Order>(contact: Contact, session: number, order: O): Promise<Result<O['op']>> {
    const ticket = newToken();
    const turn = order.op === 'hello' ? 0 : ++contact.turn;
    const queue = this.inbox(contact.id);
    const replied = new Promise<Reply>((resolve) => this.waiting.set(ticket, resolve));
    try {
      const job: Request = { protocol: PROTOCOL, ticket, session, turn, order };
      await this.whileUp(queue.add(order.op, job, { jobId: `job-${ticket}` }));
      for (let absences = 0; ;) {
        const answer = await within(replied, CHECK_MS);
        if (answer?.lost !== undefined) throw new Lost(answer.lost);
        if (answer?.error !== undefined) throw clusterFailure(`${contact.name}: ${answer.error}`);
        if (answer) return RESULTS[order.op].parse(answer.result) as Result<O['op']>;
        if (!(await this.workers()).includes(contact.id)) throw new Lost(`${contact.name} has disconnected`);
        // A finished job goes just after its reply is sent, so one absence proves nothing.
        absences = (await this.whileUp(queue.getJob(`job-${ticket}`))) ? 0 : absences + 1;
        if (absences === 3) throw new Lost('Redis has lost a job');
      }
    } finally {
      this.waiting.delete(ticket);
    }
  }

  /** Leaves no key behind, if Redis can be reached. */
  async close(): Promise<void> {
    const inboxes = [...this.inboxes.values()];
    const workers = [this.replies ?? [], inboxes.map(({ recovery }) => recovery)].flat();
    const tidy = async (): Promise<void> => {
      // A worker finishes its last job after replying, and would bring keys back.
      for (const { queue } of inboxes)
        for (let tries = 0; tries < 100 && (await queue.getActiveCount()) > 0; tries++) await sleep(5);
      await Promise.all(workers.map((worker) => worker.close()));
      if (this.replies) await this.connection.wipe();
    };
    if (this.connection.isUp) await within(tidy(), 10 * CHECK_MS);
    const queues = [this.presence, ...inboxes.map(({ queue }) => queue)];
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

  /** Redis lists the clients of all its databases. */
  private async listeners(queue: Queue): Promise<string[]> {
    const ours = (await queue.getWorkers()).filter(
      ({ db }) => Number(db) === (this.connection.client.options.db ?? 0),
    );
    return [...new Set(ours.map(({ rawname }) => rawname.split(':').at(-1)!))];
  }

  /** Commands wait for Redis to come back, but not for ever. */
  private async whileUp<T>(command: Promise<T>): Promise<T> {
    const settled = command.then((value) => ({ value }));
    for (let waited = 0; ; waited += CHECK_MS) {
      const result = await within(settled, CHECK_MS).catch((error: Error) => {
        throw clusterFailure(
          `Redis at ${this.connection.shown} refused a command (${error.message}). Correct that, and repeat this command to continue`,
        );
      });
      if (result) return result.value;
      if (!this.connection.isUp) this.signal?.throwIfAborted();
      if (waited > this.patienceMs)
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
