import { boundaryAfter, KeyBuffer, type Keys } from '../../base/keys/key-buffer.js';
import { KeyTable } from '../../base/keys/key-table.js';
import type { StateSpace } from '../encoding/state-space.js';
import { plainExpanderFor } from './expanders/choose.js';
import type { Expander } from './expanders/expander.js';

const LEAST_WORDS = 64;
const MOST_WORDS = 1 << 17;

/**
 * Runs ahead of a narrow frontier without asking the store. A deep, narrow net would otherwise pay for a
 * batch, a round of messages or a scan of the disk at every single step. What the look-ahead finds is reachable,
 * and is deduplicated and expanded like any other candidate.
 */
export class LookAhead {
  private readonly expander: Expander;
  private readonly found: KeyTable;
  private readonly successors = new KeyBuffer();
  private reach = LEAST_WORDS;
  private passedBefore = 0;

  constructor(
    space: StateSpace,
    private readonly shards: number,
  ) {
    this.expander = plainExpanderFor(space);
    this.found = new KeyTable(16 * MOST_WORDS, space.keyWords);
  }

  /** The candidates and states beyond them, breadth first. `passed` is how many states the shard has expanded. */
  extend(candidates: Keys, passed: number): Keys {
    const { found, successors, expander } = this;
    const paidOff = 2 * this.shards * (passed - this.passedBefore) >= found.size;
    this.reach = paidOff ? Math.min(2 * this.reach, MOST_WORDS) : Math.max(this.reach / 4, LEAST_WORDS);
    this.passedBefore = passed;
    found.clear();
    expander.restart();
    if (!this.keep(candidates, candidates.length)) return candidates;
    for (let at = 0; at < found.end && found.end < this.reach && expander.stop === undefined;) {
      successors.end = 0;
      const to = boundaryAfter(found.arena, at, found.end, LEAST_WORDS);
      at = expander.expand(found.arena, at, to, successors);
      if (!this.keep(successors.words, successors.end)) break;
    }
    return found.arena.subarray(0, found.end);
  }

  private keep(keys: Keys, end: number): boolean {
    if (!this.found.hasRoom(end, end >>> 1)) return false;
    this.found.addAll(keys, 0, end);
    return true;
  }
}
