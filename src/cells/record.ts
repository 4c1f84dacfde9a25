import type { Multiset } from '../net/multiset.js';
import { compareMemories, type Memory } from '../semantics/memory.js';

export interface Running {
  readonly event: number;
  /** Only in G-nets. */
  readonly memory?: Memory;
}

export interface Starter extends Running {
  /** The started event's position in the target's conclist. */
  readonly at: number;
  readonly to: string;
}

export interface Terminator {
  /** The terminated events' positions in the source's conclist. */
  readonly at: readonly number[];
  readonly to: string;
}

/** One cell of a batch as objects, for code off the hot path. Places and events are numbers. */
export interface CellRecord {
  readonly id: string;
  readonly marking: Multiset;
  readonly events: readonly Running[];
  /** Only of a state class. */
  readonly domain?: readonly string[];
  readonly starters: readonly Starter[];
  readonly terminators: readonly Terminator[];
}

export function compareRunning(a: Running, b: Running): number {
  return a.event - b.event || compareMemories(a.memory, b.memory);
}

/** How many events of the conclist have the same faces as the one at `at`: its adjacent copies, and itself. */
export function copiesAt(events: readonly Running[], at: number): number {
  let [first, last] = [at, at];
  while (first > 0 && compareRunning(events[first - 1], events[at]) === 0) first--;
  while (last + 1 < events.length && compareRunning(events[last + 1], events[at]) === 0) last++;
  return last - first + 1;
}

/** Whether no copy of the event at `at` follows it. Each run of copies has one face, named by its last position. */
export function endsRun(events: readonly Running[], at: number): boolean {
  return at + 1 === events.length || compareRunning(events[at], events[at + 1]) !== 0;
}

/** The positions of the events whose single termination leads to no cell. */
export function missingFaces({ events, terminators }: CellRecord): number[] {
  // In a state class, an earlier copy may be the one that ends.
  const lastCopyFrom = (at: number): number => (endsRun(events, at) ? at : lastCopyFrom(at + 1));
  const present = new Set(terminators.flatMap(({ at }) => (at.length === 1 ? lastCopyFrom(at[0]) : [])));
  return [...events.keys()].filter((at) => endsRun(events, at) && !present.has(at));
}

export function targetEvents({ events }: CellRecord, starter: Starter): Running[] {
  return events.toSpliced(starter.at, 0, starter);
}
