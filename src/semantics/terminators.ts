import { compareMemories, tokensAt } from '../net/multiset.js';
import type { Cell } from './cell.js';
import type { Event, Model } from './model.js';

/** The running copies of one event, which end at position `last` of the conclist. */
interface Run {
  event: Event;
  copies: number;
  last: number;
}

/** A test that the event of run `blocked` would fail. */
interface Failure {
  blocked: number;
  place: number;
  /** +1 if the place has too few tokens, -1 if too many. */
  wanted: number;
}

/** Finds the terminators of a cell: single ones, and the irreducible joint ones where faces are missing. */
export class Terminators {
  /** Whether tests look at the corner rather than at the free marking. */
  private readonly inCorner: boolean;
  /** By event, whether its end changes a place that some event tests. */
  private readonly disturbs: boolean[];

  constructor(private readonly model: Model) {
    this.inCorner = model.rules.semantics === 'a-priori-step';
    const tests = model.events.flatMap(({ inhibitors, reads }) => [...inhibitors, ...reads]);
    const tested = new Set(tests.map(([place]) => place));
    this.disturbs = model.events.map(({ effect, post }) =>
      (this.inCorner ? effect : post).some(([place]) => tested.has(place)),
    );
  }

  find(cell: Cell): void {
    const { events, memories, terminators, dimension } = cell;
    const { hasMemory, isPartial } = this.model;
    let count = 0;
    for (let at = 0; at < dimension; at++) {
      const copied = at + 1 < dimension && events[at] === events[at + 1];
      if (!copied || (hasMemory && compareMemories(memories[at], memories[at + 1]) !== 0))
        terminators[count++] = at;
    }
    cell.terminatorCount = count;
    if (isPartial) this.dropMissing(cell);
  }

  private dropMissing(cell: Cell): void {
    const { events, terminators } = cell;
    const runs: Run[] = [];
    for (let i = 0; i < cell.terminatorCount; i++) {
      const last = terminators[i];
      runs.push({
        event: this.model.events[events[last]],
        copies: last - (i > 0 ? terminators[i - 1] : -1),
        last,
      });
    }
    const missing: number[] = [];
    const ended = runs.map(() => 0);
    cell.terminatorCount = 0;
    runs.forEach(({ last }, run) => {
      ended[run] = 1;
      if (this.disturbs[events[last]] && this.failure(cell, runs, ended)) missing.push(run);
      else terminators[cell.terminatorCount++] = last;
      ended[run] = 0;
    });
    cell.missingUpperFaces = missing.length;
    cell.joints = this.smallestEndings(cell, runs, missing).map((counts) =>
      runs.flatMap(({ last }, run) =>
        Array.from({ length: counts[run] }, (_, copy) => last - counts[run] + 1 + copy),
      ),
    );
  }

  /**
   * The minimal multisets that can end together. They hold only events that cannot end alone.
   * A failed test has two cures: the blocked event ends as well, or another's end repairs the place.
   */
  private smallestEndings(cell: Cell, runs: Run[], missing: number[]): number[][] {
    const queue = missing.map((first) => runs.map((_, run): number => (run === first ? 1 : 0)));
    const seen = new Set<string>();
    const found: number[][] = [];
    const within = (part: number[], whole: number[]): boolean =>
      part.every((count, run) => count <= whole[run]);
    for (const ended of queue) {
      if (found.some((smaller) => within(smaller, ended))) continue;
      const failure = this.failure(cell, runs, ended);
      if (failure === undefined) found.push(ended);
      for (const run of failure ? missing : []) {
        const { event, copies } = runs[run];
        const repairs = this.inCorner && failure!.wanted * tokensAt(event.effect, failure!.place) > 0;
        if (ended[run] === copies || !(repairs || run === failure!.blocked)) continue;
        const larger = ended.with(run, repairs ? ended[run] + 1 : copies);
        if (seen.size < seen.add(larger.join()).size) queue.push(larger);
      }
    }
    return found.filter((ended) => !found.some((other) => other !== ended && within(other, ended)));
  }

  /** Why no cell is reached when `ended[i]` copies of each run terminate, if none is. */
  private failure(cell: Cell, runs: Run[], ended: number[]): Failure | undefined {
    for (let blocked = 0; blocked < runs.length; blocked++) {
      const { event, copies } = runs[blocked];
      if (ended[blocked] === copies) continue;
      for (const { 0: place, 1: threshold } of event.inhibitors) {
        if (this.level(cell, runs, ended, place) >= threshold) return { blocked, place, wanted: -1 };
      }
      if (!this.inCorner) continue;
      for (const { 0: place, 1: needed } of event.reads) {
        if (this.level(cell, runs, ended, place) < needed) return { blocked, place, wanted: 1 };
      }
    }
    return undefined;
  }

  /** The tokens that a test would see in a place once those copies have terminated. */
  private level({ marking }: Cell, runs: Run[], ended: number[], place: number): number {
    let tokens = marking.tokens[place];
    for (let run = 0; run < runs.length; run++) {
      if (ended[run] > 0) tokens += ended[run] * tokensAt(runs[run].event.post, place);
      if (this.inCorner) tokens += (runs[run].copies - ended[run]) * tokensAt(runs[run].event.pre, place);
    }
    return tokens;
  }
}
