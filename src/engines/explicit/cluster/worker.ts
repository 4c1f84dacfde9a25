import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import type { Job } from 'bullmq';
import { parseMemory } from '../../../base/budget.js';
import { messageOf } from '../../../base/errors.js';
import { Host } from './host.js';
import type { WorkerOptions } from './options.js';
import { inboxOf, Lost, PROTOCOL, REPLIES, reply, request, type Reply } from './protocol.js';
import { Connection } from './redis.js';
import { RollCall } from './roll-call.js';

const CLOSING_MS = 3000;

/** Serves shards until the signal aborts. */
export async function serve(options: WorkerOptions): Promise<void> {
  const { signal = new AbortController().signal, onWarning, onNews } = options;
  if (options.memory !== undefined) parseMemory(options.memory);
  const connection = await Connection.open(options);
  const host = await Host.open(connection, options).catch((error: unknown) => {
    connection.client.disconnect();
    throw error;
  });
  const replies = connection.queue<Reply>(REPLIES);
  let last: Reply | undefined;
  let working: Promise<unknown> = Promise.resolve();

  const answer = async (data: unknown): Promise<Reply | undefined> => {
    const { data: valid } = request.safeParse(data);
    const ticket = reply.safeParse(data).data?.ticket;
    if (valid === undefined) {
      onWarning?.('ignoring a job that is not valid');
      const error = `it cannot read the job. It speaks protocol ${PROTOCOL}; run the same hdaflow everywhere`;
      return ticket === undefined ? undefined : { ticket, error };
    }
    // Delivery is at least once. A repeat of the last job gets the same reply, and `perform` refuses older ones.
    if (last?.ticket === valid.ticket) return last;
    try {
      return (last = { ticket: valid.ticket, result: await host.perform(valid) });
    } catch (error) {
      if (!(error instanceof Lost)) onWarning?.(messageOf(error));
      return { ticket: valid.ticket, [error instanceof Lost ? 'lost' : 'error']: messageOf(error) };
    }
  };
  const process = async ({ data }: Job): Promise<void> => {
    const result = await (working = answer(data));
    if (result) await replies.add('reply', result);
  };

  // The coordinator runs BullMQ's check for stalled jobs, so that an idle worker keeps no key in Redis.
  const settings = { skipStalledCheck: true, drainDelay: 1 };
  const inbox = connection.consumer(inboxOf(host.id), process, settings);
  const rollCall = new RollCall(connection, host.id);
  connection.client.on('ready', () => onNews?.(`reconnected to ${connection.shown}`));
  try {
    await inbox.waitUntilReady();
    rollCall.keepAnswering();
    onNews?.(`worker ready on ${connection.shown}, with store ${options.store}`);
    if (!signal.aborted) await once(signal, 'abort');
  } finally {
    rollCall.stop();
    const closed = Promise.all([inbox.close(), replies.close()]);
    await Promise.race([closed.then(() => working), setTimeout(CLOSING_MS, undefined, { ref: false })]);
    connection.client.disconnect();
    await host.close();
  }
}
