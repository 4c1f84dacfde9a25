import { badUsage } from '../base/errors.js';
import type { ClusterOptions, ClusterResult, WorkerOptions } from '../cluster/options.js';
import type { Source } from '../input/bytes.js';
import { openInput, type ReadOptions } from '../input/input.js';
import type { Net } from '../net/net.js';

// BullMQ and its client are loaded on demand, so that nothing else pays for them.

/** Explores a net on the workers that are connected to a Redis. Repeating the call continues the run. */
export async function runOnCluster(
  source: Source | Net,
  options: ClusterOptions & ReadOptions,
): Promise<ClusterResult> {
  const input = await openInput(source, options);
  if (input.kind !== 'net')
    throw badUsage(`a cluster explores nets, and ${input.file} is a cell stream. Drop --redis`);
  return (await import('../cluster/coordinator.js')).coordinate(input.net, options);
}

/** Serves shards of cluster runs until the signal aborts. */
export async function serveCluster(options: WorkerOptions): Promise<void> {
  return (await import('../cluster/worker.js')).serve(options);
}
