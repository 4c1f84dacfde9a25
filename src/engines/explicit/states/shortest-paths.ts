import { setImmediate } from 'node:timers/promises';
import { KeyBuffer, sameKey, sizeAt, type Keys } from '../../../base/keys/key-buffer.js';
import type { Stop } from '../../../base/stop.js';
import { DeduplicatingSet } from '../../../store/deduplicating-set.js';
import type { Pages } from '../../../store/pages.js';
import type { StateSpace } from '../../encoding/state-space.js';
import { plainExpanderFor } from '../expanders/choose.js';
import { BATCH_WORDS, type Expander } from '../expanders/expander.js';
import { keyAt } from '../../successors/state-walk.js';

export interface SearchMeans {
  pages: Pages;
  bytes: number;
  /** Whether to give up, having seen this many states. */
  givesUp(states: number): boolean;
  signal?: AbortSignal;
}

/** A state that the search has come to, and its distance from the initial one. */
export interface Sighting {
  key: Keys;
  level: number;
}

/** Asked of a state that has just been expanded, or of a very wide one after each part. Its new successors start at `from`. */
type Test = (keys: Keys, at: number, from: number) => boolean;

const isKey = (keys: Keys, at: number, key: Keys): boolean => sameKey(keys, at, key, 0);

/**
 * Finds shortest paths, breadth first and within the memory budget. It keeps no parents: it goes back
 * by looking through each level for a state with the right successor.
 */
export class ShortestPaths {
  /** Set if the firing rules have ended the search. */
  stop: Stop | undefined;
  private readonly expander: Expander;
  private readonly visited: DeduplicatingSet;
  private readonly successors = new KeyBuffer();
  /** The position at which each level starts. */
  private readonly levels = [0];

  constructor(
    private readonly space: StateSpace,
    private readonly means: SearchMeans,
  ) {
    this.expander = plainExpanderFor(space);
    this.visited = new DeduplicatingSet(means.pages, means.bytes, space.keyWords);
  }

  /** Shows `look` one state after another, until that has seen enough. Call it once. */
  async search(look: (keys: Keys, at: number) => boolean): Promise<void> {
    const { visited, levels, expander } = this;
    const test: Test = (keys, at) => !expander.stop && look(keys, at);
    await visited.add(this.space.initialKey());
    let isOver = false;
    while (!isOver && levels.at(-1)! < visited.length) {
      levels.push(visited.length);
      isOver = (await this.scan(levels.length - 2, test, true)) !== undefined;
      while (!(isOver ||= this.givesUp) && visited.hasDelayed) await visited.detectSome();
      if (levels.length % 256 === 0) await setImmediate();
    }
    this.stop = expander.stop;
  }

  /** Notes the state that `look` is being shown. */
  sighting(keys: Keys, at: number): Sighting {
    return { key: keyAt(keys, at), level: this.levels.length - 2 };
  }

  /** The states from the initial one on, unless the signal has aborted. */
  async pathTo({ key, level: depth }: Sighting): Promise<Keys[] | undefined> {
    const { successors } = this;
    const path = [key];
    // The goal's own expansion may have hit a limit, which is of no concern to the states before it.
    this.expander.stop = undefined;
    const leadsOn: Test = (_, __, from) => {
      for (let at = from; at < successors.end; at += sizeAt(successors.words, at))
        if (isKey(successors.words, at, path.at(-1)!)) return true;
      return false;
    };
    for (let level = depth - 1; level >= 0; level--) {
      const parent = await this.scan(level, leadsOn, false);
      if (parent === undefined) return undefined;
      path.push(parent);
    }
    return path.reverse();
  }

  private get givesUp(): boolean {
    return this.expander.stop !== undefined || this.means.givesUp(this.visited.size);
  }

  /** Expands a level state by state until one `matches`. */
  private async scan(level: number, matches: Test, growing: boolean): Promise<Keys | undefined> {
    const { visited, successors, expander } = this;
    expander.restart();
    for (let position = this.levels[level], end = this.levels[level + 1]; position < end;) {
      const keys = (await visited.read(position)).subarray(0, end - position);
      let at = (successors.end = 0);
      while (at < keys.length && successors.end < BATCH_WORDS) {
        const from = successors.end;
        const next = expander.expand(keys, at, at + sizeAt(keys, at), successors);
        if (matches(keys, at, from)) return keyAt(keys, at);
        at = expander.stop ? at + sizeAt(keys, at) : next;
      }
      position += at;
      if (growing) await visited.add(successors.view());
      if (position < end) await setImmediate();
      if (growing ? this.givesUp : this.means.signal?.aborted) break;
    }
    return undefined;
  }
}
