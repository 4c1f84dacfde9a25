import { NO_COUNTS, saveCounts, type SavedCounts } from '../../cells/counts.js';
import type { SavedLog } from '../../store/log.js';
import type { Run } from '../run.js';

/** The states that one shard discovered in one run. Each state is in exactly one segment. */
export interface Segment extends SavedLog {
  /** The position up to which they have been expanded and counted. */
  expanded: number;
}

/** An exploration at rest. It does not depend on the number of shards, so any number can take it over. */
export interface Exploration {
  segments: Segment[];
  /** The pages of delayed keys: states that may or may not be new. */
  suspects: number[];
  counts: SavedCounts;
}

export const UNEXPLORED: Exploration = { segments: [], suspects: [], counts: saveCounts(NO_COUNTS) };

/** The words of the states that have yet to be expanded. */
export function waitingWords({ segments }: Exploration): number {
  return segments.reduce((sum, { ends, expanded }) => sum + (ends.at(-1) ?? 0) - expanded, 0);
}

export function isFinished(exploration: Exploration): boolean {
  const { segments, suspects } = exploration;
  return segments.length > 0 && suspects.length === 0 && waitingWords(exploration) === 0;
}

/** How far a segment has been listed: all cells of the states before `position`, and `skip` of the next. */
export interface Cursor {
  position: number;
  skip: number;
}

export interface Listing {
  /** By segment. */
  cursors: Cursor[];
  cells: number;
  /** What the sinks saved, and the pages that they need. */
  sinks: unknown;
  pages: number[];
}

export interface Checkpoint extends Exploration {
  listing?: Listing;
}

/** Where the last run on the store ended. */
export function checkpointOf({ exploration }: Run): Checkpoint {
  return (exploration as Checkpoint | undefined) ?? UNEXPLORED;
}

export function livePages({ segments, suspects, listing }: Checkpoint): number[] {
  return [...segments.flatMap(({ pages }) => pages), ...suspects, ...(listing?.pages ?? [])];
}

/** Leaves out the segments of runs that discovered nothing. */
export function withoutEmptySegments(checkpoint: Checkpoint): Checkpoint {
  const { segments, listing } = checkpoint;
  const used = (_: unknown, index: number): boolean => segments[index].pages.length > 0;
  return {
    ...checkpoint,
    segments: segments.filter(used),
    listing: listing && { ...listing, cursors: listing.cursors.filter(used) },
  };
}
