import { Thread } from '../../../base/thread.js';
import type { Net } from '../../../net/net.js';
import type { Rules } from '../../../semantics/options.js';
import type { PagesAddress } from '../../../store/pages.js';
import type { Sample } from '../../../simulation/sample.js';
import type { Encoding } from '../../encoding/state-space.js';
import type { ShardPlan, ShardPort } from './shard-port.js';

export interface ThreadSetup {
  net: Net;
  rules: Rules;
  encoding: Encoding;
  sample: Sample;
  pages: PagesAddress;
  plan: ShardPlan;
}

export type ShardApi = ShardPort & { open(setup: ThreadSetup): void };

/** A shard on a worker thread. Batches travel in shared memory. */
export class ThreadPort implements ShardPort {
  private readonly thread = new Thread<ShardApi>(new URL('./shard-thread.js', import.meta.url));

  readonly open = (setup: ThreadSetup): Promise<void> => this.thread.call('open', setup);
  readonly step: ShardPort['step'] = (task, batches) => this.thread.call('step', task, batches);
  readonly read: ShardPort['read'] = (segment, position) => this.thread.call('read', segment, position);
  readonly counts: ShardPort['counts'] = () => this.thread.call('counts');
  readonly save: ShardPort['save'] = () => this.thread.call('save');

  async close(): Promise<void> {
    await this.thread.call('close').catch(() => undefined);
    await this.thread.terminate();
  }
}
