import { type Processor, Queue, Worker, type WorkerOptions as QueueWorkerOptions } from 'bullmq';
import { Redis } from 'ioredis';
import { badUsage, HdaflowError, messageOf } from '../../../base/errors.js';
import type { ClusterAddress } from './options.js';

const CONNECT_MS = 4000;
const JOB_OPTIONS = { removeOnComplete: true, removeOnFail: true, attempts: 3, backoff: 200 };
/** BullMQ gives a job to its worker again once its lock has lapsed for this long. */
const RECOVERY = { lockDuration: 2500, stalledInterval: 500, maxStalledCount: 1000, runRetryDelay: 500 };

export function clusterFailure(message: string, cause?: unknown): HdaflowError {
  return new HdaflowError('CLUSTER', message, { cause });
}

/** A connection to Redis, and the names of one cluster's keys in it. */
export class Connection {
  /** Where Redis is, with no credentials. */
  readonly shown: string;
  readonly client: Redis;
  readonly prefix: string;
  private established = false;
  private lastError: unknown;

  private constructor({ redis = process.env.HDAFLOW_REDIS_URL, queue = 'default' }: ClusterAddress) {
    // The text is never echoed: in a malformed URL there is no telling where the password is.
    const url = URL.canParse(redis ?? '') ? new URL(redis!) : undefined;
    const isBare = url && url.hostname !== '' && /^\/?\d*$/.test(url.pathname) && !url.search && !url.hash;
    if (!isBare || !/^rediss?:$/.test(url.protocol)) {
      throw badUsage(
        '--redis or HDAFLOW_REDIS_URL needs a URL such as redis://host:6379, or rediss:// for TLS. Percent-encode any password in it',
      );
    }
    if (!/^[\w.-]{1,64}$/.test(queue))
      throw badUsage('--queue needs a short name of letters, digits and _ . -');
    const [host, port] = [url.hostname.replace(/^\[|\]$/g, ''), Number(url.port || 6379)];
    this.shown = `${url.protocol}//${url.hostname}:${port}`;
    this.prefix = `hdaflow:${queue}`;
    this.client = new Redis({
      host,
      port,
      db: Number(url.pathname.slice(1)),
      tls: url.protocol === 'rediss:' ? {} : undefined,
      username: decoded(url.username) || undefined,
      password: decoded(url.password) || process.env.HDAFLOW_REDIS_PASSWORD,
      lazyConnect: true,
      connectTimeout: CONNECT_MS,
      maxRetriesPerRequest: null,
      // A first attempt fails at once, but a run outlasts a restart of Redis.
      retryStrategy: (attempt) => (this.established ? Math.min(100 * attempt, 1000) : null),
    });
    this.client.on('error', (error) => (this.lastError = error));
  }

  static async open(address: ClusterAddress): Promise<Connection> {
    const connection = new Connection(address);
    const { client, shown } = connection;
    const timer = setTimeout(() => client.disconnect(), CONNECT_MS);
    try {
      await client.connect();
      // The client passes over a refused database, and stays in database 0.
      await (client.options.db ? client.select(client.options.db) : client.ping());
    } catch (error) {
      client.disconnect();
      const cause = messageOf(connection.lastError ?? error).replace(/\.$/, '') || 'no answer';
      throw clusterFailure(
        `cannot use Redis at ${shown} (${cause}). Start redis-server, or check the URL, the password and the database number`,
      );
    } finally {
      clearTimeout(timer);
    }
    connection.established = true;
    return connection;
  }

  get isUp(): boolean {
    return this.client.status === 'ready';
  }

  /** Without metadata, an idle queue has no key. Failures show in the commands, so the events are passed over. */
  queue<T>(name: string): Queue<T> {
    const options = {
      connection: this.client,
      prefix: this.prefix,
      skipMetasUpdate: true,
      defaultJobOptions: JOB_OPTIONS,
    };
    return new Queue<T>(name, options).on('error', () => undefined);
  }

  /** Without `process`, it takes no job. */
  consumer(name: string, process: Processor | null, options: Partial<QueueWorkerOptions> = {}): Worker {
    const shared = { connection: this.client, prefix: this.prefix, autorun: process !== null, ...RECOVERY };
    return new Worker(name, process, { ...shared, ...options }).on('error', () => undefined);
  }

  /** Removes every key of this cluster. */
  async wipe(except?: string): Promise<void> {
    for await (const keys of this.client.scanStream({
      match: `${this.prefix}:*`,
      count: 1000,
    }) as AsyncIterable<string[]>) {
      const doomed = keys.filter((key) => key !== except);
      if (doomed.length > 0) await this.client.unlink(doomed);
    }
  }
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
