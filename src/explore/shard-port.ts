import type { Keys } from '../base/key-buffer.js';
import type { Stop } from '../base/stop.js';
import type { Multiset } from '../net/multiset.js';
import type { SavedCounts } from '../semantics/counts.js';
import type { Exploration, Segment } from './saved.js';

/**
 * After taking in its mail, a shard does nothing more (`absorb`), works on its frontier (`expand`), or
 * may also start on its suspects because no shard has anything else to do (`settle`).
 */
export const TASKS = ['absorb', 'expand', 'settle'] as const;
export type Task = (typeof TASKS)[number];

/** `doubtful`: only suspects are left. */
export const PHASES = ['restoring', 'busy', 'doubtful', 'idle'] as const;
export type Phase = (typeof PHASES)[number];

/** `Parcel` is how the transport carries a batch of candidates. */
export interface Report<Parcel = Keys> {
  phase: Phase;
  /** By addressee. */
  mail: (Parcel | undefined)[];
  /** The states that it owns. */
  states: number;
  /** The states that it has expanded in this sitting, and roughly their cells. */
  expanded: number;
  cells: number;
  /** For each segment in its care, the index and the length. */
  lengths: [number, number][];
  fullest: Multiset;
  stop?: Stop;
}

export interface Stepper<Parcel> {
  step(task: Task, mail: Parcel[]): Promise<Report<Parcel>>;
}

export interface ShardPlan {
  index: number;
  shards: number;
  setBytes: number;
  countingBytes: number;
  /** What earlier sittings left. */
  inherited: Exploration;
  /** Whether that is this shard's alone, as in a cluster, and not to be shared out. */
  ownsInherited?: boolean;
  /** The memory of a `Bell`, if the shards share one. */
  bell?: Int32Array<SharedArrayBuffer>;
}

export interface SavedShard {
  segments: [number, Segment][];
  suspects: number[];
}

/** A shard as its coordinator sees it, in this thread or in another. */
export interface ShardPort extends Stepper<Keys> {
  /** A copy of some states of a segment in its care. */
  read(segment: number, position: number): Promise<Keys>;
  /** The exact counts of this sitting. */
  counts(): Promise<SavedCounts>;
  /** Writes everything to pages. No mail may be in flight. */
  save(): Promise<SavedShard>;
  close(): Promise<void>;
}
