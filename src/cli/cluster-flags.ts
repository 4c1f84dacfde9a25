import { badUsage } from '../base/errors.js';
import { type ClusterOptions, type ClusterResult, runOnCluster } from '../index.js';
import { runOptions, type Context } from './command.js';
import { type EXPLORE_FLAGS, number, optionsFrom, text, type Values } from './flags.js';

const GROUP = 'On a cluster:';

export const ADDRESS_FLAGS = {
  redis: text('the URL of Redis (default: $HDAFLOW_REDIS_URL)', GROUP),
  queue: text('a name that tells apart clusters on one Redis', GROUP),
};

export const CLUSTER_FLAGS = {
  ...ADDRESS_FLAGS,
  shards: number('shards', 'share the states among this many workers', GROUP),
  patience: number('patience', 'seconds to wait for a lost worker or Redis (default: 60)', GROUP),
};

type ClusterValues = Values<typeof CLUSTER_FLAGS & typeof EXPLORE_FLAGS>;

export function usesCluster(values: Record<string, unknown>): boolean {
  return Object.keys(CLUSTER_FLAGS).some((flag) => values[flag] !== undefined);
}

export function onCluster(
  file: string | undefined,
  values: ClusterValues,
  context: Context,
  wanted: Pick<ClusterOptions, 'distinct' | 'parts'>,
): Promise<ClusterResult> {
  const local = (['store', 'memory', 'workers'] as const).find((flag) => values[flag] !== undefined);
  if (local)
    throw badUsage(
      `--${local} has no effect on a cluster, where each worker has its own store and memory. Drop it here`,
    );
  const options = { ...runOptions(values, context), ...optionsFrom(CLUSTER_FLAGS, values), ...wanted };
  return runOnCluster(context.sourceOf(file), { ...options, shards: options.shards ?? NaN });
}
