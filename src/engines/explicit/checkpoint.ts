import * as z from 'zod/mini';
import { NO_COUNTS, saveCounts } from '../../cells/counts.js';
import { number, numbers, parseSaved, text } from '../../store/saved.js';
import type { Run } from '../run.js';

/** The log of the states that one shard discovered in one run, and the position up to which they are expanded and counted. */
const SEGMENT = z.object({ pages: numbers, ends: numbers, expanded: number });
export type Segment = z.infer<typeof SEGMENT>;

/**
 * An exploration at rest. It does not depend on the number of shards, so any number can take it over. Each state is in exactly
 * one segment. The `suspects` are the pages of delayed keys: states that may or may not be new.
 */
export const EXPLORATION = z.object({ segments: z.array(SEGMENT), suspects: numbers, counts: z.array(text) });
export type Exploration = z.infer<typeof EXPLORATION>;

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
export const CURSOR = z.object({ position: number, skip: number });
export type Cursor = z.infer<typeof CURSOR>;

/** A cursor for each segment, and what the sinks saved with the pages that they need. */
const LISTING = z.object({ cursors: z.array(CURSOR), cells: number, sinks: z.unknown(), pages: numbers });
export type Listing = z.infer<typeof LISTING>;

const CHECKPOINT = z.extend(EXPLORATION, { listing: z.optional(LISTING) });
export type Checkpoint = z.infer<typeof CHECKPOINT>;

/** Where the last run on the store ended. */
export function checkpointOf({ exploration }: Run): Checkpoint {
  return parseSaved(CHECKPOINT, exploration ?? UNEXPLORED, 'exploration');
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
