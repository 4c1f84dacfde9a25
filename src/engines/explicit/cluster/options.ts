import type { Stats } from '../../../sinks/statistics/stats.js';
import type { ExploreOptions } from '../../options.js';

export interface ClusterAddress {
  /** `redis://` or `rediss://`. The default is the environment variable HDAFLOW_REDIS_URL. */
  redis?: string;
  /** Tells apart clusters that share a Redis. */
  queue?: string;
}

export interface ClusterOptions extends ClusterAddress, Omit<ExploreOptions, 'store' | 'memory' | 'workers'> {
  /** The number of workers to share the states among. */
  shards: number;
  /** Seconds to wait for a worker or for Redis that has gone missing during a run. The default is 60. */
  patience?: number;
  /** Whether to add the two distinct counts. */
  distinct?: boolean;
  /** Whether each worker writes its part of the cell stream. */
  parts?: boolean;
}

export interface WorkerOptions
  extends ClusterAddress, Pick<ExploreOptions, 'memory' | 'signal' | 'onWarning'> {
  store: string;
  /** Called with a line for the log when the worker is ready, and as runs come and go. */
  onNews?: (message: string) => void;
}

export interface ClusterResult {
  stats: Stats;
  /** By shard, if they were asked for and the run is complete. */
  parts?: Part[];
}

/** Where a worker has written its part of the cell stream. */
export interface Part {
  host: string;
  path: string;
}
