import type { Keys } from '../../../base/keys/key-buffer.js';
import type { Stop } from '../../../base/stop.js';
import type { SavedCounts } from '../../../cells/counts.js';
import type { Multiset } from '../../../net/multiset.js';
import type { Exploration, Segment } from '../checkpoint.js';

/**
 * After taking in its batches, a shard does nothing more (`absorb`), works on its frontier (`expand`), or
 * may also start on its delayed keys because no shard has anything else to do (`detect`).
 */
export const TASKS = ['absorb', 'expand', 'detect'] as const;
export type Task = (typeof TASKS)[number];

/** `delayed`: only delayed keys are left. */
export const PHASES = ['restoring', 'busy', 'delayed', 'idle'] as const;
export type Phase = (typeof PHASES)[number];

/** `BatchRef` is how the transport carries a batch of candidates. */
export interface RoundResult<BatchRef = Keys> {
  phase: Phase;
  /** By addressee. */
  batches: (BatchRef | undefined)[];
  /** The states that it owns. */
  states: number;
  /** The states that it has expanded in this run, and roughly their cells. */
  expanded: number;
  cells: number;
  /** For each segment in its care, the index and the length. */
  lengths: [number, number][];
  fullest: Multiset;
  stop?: Stop;
}

export interface RoundTaker<BatchRef> {
  step(task: Task, batches: BatchRef[]): Promise<RoundResult<BatchRef>>;
}

export interface ShardPlan {
  index: number;
  shards: number;
  setBytes: number;
  countingBytes: number;
  /** What earlier runs left. */
  inherited: Exploration;
  /** Whether that is this shard's alone, as in a cluster, and not to be shared out. */
  ownsInherited?: boolean;
  /** The memory of a `EndOfRound`, if the shards share one. */
  endOfRound?: Int32Array<SharedArrayBuffer>;
}

export interface SavedShard {
  segments: [number, Segment][];
  suspects: number[];
}

/** A shard as its coordinator sees it, in this thread or in another. */
export interface ShardPort extends RoundTaker<Keys> {
  /** A copy of some states of a segment in its care. */
  read(segment: number, position: number): Promise<Keys>;
  /** The exact counts of this run. */
  counts(): Promise<SavedCounts>;
  /** Writes everything to pages. No batches may be in flight. */
  save(): Promise<SavedShard>;
  close(): Promise<void>;
}
