import { Worker } from 'node:worker_threads';
import { type ErrorCode, HdaflowError } from '../../../base/errors.js';
import type { Keys } from '../../../base/keys/key-buffer.js';
import type { SavedCounts } from '../../../cells/counts.js';
import type { Net } from '../../../net/net.js';
import type { Rules } from '../../../semantics/options.js';
import type { PagesAddress } from '../../../store/pages.js';
import type { Sample } from '../../simulation/sample.js';
import type { Encoding } from '../encoding/state-space.js';
import type { RoundResult, SavedShard, ShardPlan, ShardPort, Task } from './shard-port.js';

export interface ThreadSetup {
  net: Net;
  rules: Rules;
  encoding: Encoding;
  sample: Sample;
  pages: PagesAddress;
  plan: ShardPlan;
}

export type Call = { method: 'open'; args: [ThreadSetup] } | { method: keyof ShardPort; args: unknown[] };
export type ThreadReply = { value: unknown } | { error: unknown; code?: ErrorCode };

/** A shard on a worker thread. Calls are made one at a time; batches travels in shared memory. */
export class ThreadPort implements ShardPort {
  private readonly worker = new Worker(new URL('./thread-main.js', import.meta.url), {
    resourceLimits: { maxYoungGenerationSizeMb: 6 },
    execArgv: [],
  });
  private waiting: ((reply: ThreadReply) => void) | undefined;
  private crash: ThreadReply | undefined;

  constructor() {
    this.worker.on('message', (reply: ThreadReply) => this.waiting?.(reply));
    this.worker.on('error', (error) => {
      this.crash = { error };
      this.waiting?.(this.crash);
    });
  }

  open(setup: ThreadSetup): Promise<void> {
    return this.call({ method: 'open', args: [setup] });
  }

  step(task: Task, batches: Keys[]): Promise<RoundResult> {
    return this.call({ method: 'step', args: [task, batches] });
  }

  read(segment: number, position: number): Promise<Keys> {
    return this.call({ method: 'read', args: [segment, position] });
  }

  counts(): Promise<SavedCounts> {
    return this.call({ method: 'counts', args: [] });
  }

  save(): Promise<SavedShard> {
    return this.call({ method: 'save', args: [] });
  }

  async close(): Promise<void> {
    await this.call({ method: 'close', args: [] }).catch(() => undefined);
    await this.worker.terminate();
  }

  private async call<T>(call: Call): Promise<T> {
    const reply =
      this.crash ??
      (await new Promise<ThreadReply>((resolve) => {
        this.waiting = resolve;
        this.worker.postMessage(call);
      }));
    if ('value' in reply) return reply.value as T;
    // An error loses its class on the way between threads.
    throw reply.code ? new HdaflowError(reply.code, (reply.error as Error).message) : reply.error;
  }
}
