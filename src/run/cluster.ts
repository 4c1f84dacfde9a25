import { stopOf } from '../base/clock.js';
import { badUsage } from '../base/errors.js';
import { NO_COUNTS } from '../cells/counts.js';
import { outcomeOf } from '../cells/packet.js';
import type { ClusterOptions, ClusterResult, WorkerOptions } from '../engines/explicit/cluster/options.js';
import type { Source } from '../formats/source/bytes.js';
import type { LooseNet } from '../net/net.js';
import { statsOf } from '../sinks/statistics/stats.js';
import { openInput, type ReadOptions } from './input/open-input.js';
import { accepted } from './options.js';

// BullMQ and its client are loaded on demand, so that nothing else pays for them.

/** Explores a net on the workers that are connected to a Redis. Repeating the call continues the run. */
export async function runOnCluster(
  source: Source | LooseNet,
  given: ClusterOptions & ReadOptions,
): Promise<ClusterResult> {
  const options = accepted(given);
  const input = await openInput(source, options);
  if (input.kind === 'cells' && input.isStandIn)
    return { stats: statsOf(input.header, outcomeOf(stopOf(options.signal)), NO_COUNTS) };
  if (input.kind !== 'net')
    throw badUsage(`a cluster explores nets, and ${input.file} is a cell stream. Drop --redis`);
  return (await import('../engines/explicit/cluster/coordinator.js')).coordinate(input.net, options);
}

/** Serves shards of cluster runs until the signal aborts. */
export async function serveCluster(options: WorkerOptions): Promise<void> {
  return (await import('../engines/explicit/cluster/worker.js')).serve(accepted(options));
}
