import { badUsage } from '../base/errors.js';
import type { ClusterOptions, ClusterResult, WorkerOptions } from '../engines/explicit/cluster/options.js';
import type { Source } from '../formats/source/bytes.js';
import type { Net } from '../net/net.js';
import { openInput, type ReadOptions } from './input/open-input.js';

// BullMQ and its client are loaded on demand, so that nothing else pays for them.

/** Explores a net on the workers that are connected to a Redis. Repeating the call continues the run. */
export async function runOnCluster(
  source: Source | Net,
  options: ClusterOptions & ReadOptions,
): Promise<ClusterResult> {
  const input = await openInput(source, options);
  if (input.kind !== 'net')
    throw badUsage(`a cluster explores nets, and ${input.file} is a cell stream. Drop --redis`);
  return (await import('../engines/explicit/cluster/coordinator.js')).coordinate(input.net, options);
}

/** Serves shards of cluster runs until the signal aborts. */
export async function serveCluster(options: WorkerOptions): Promise<void> {
  return (await import('../engines/explicit/cluster/worker.js')).serve(options);
}
