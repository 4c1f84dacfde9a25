import type { KeyBuffer, Keys } from '../../../base/keys/key-buffer.js';
import { Halt, type Stop } from '../../../base/stop.js';
import type { Counts } from '../../../cells/counts.js';
import { Tally } from '../../../cells/tally.js';

/** Successors in one batch: enough to hide the cost of a batch, few enough to stay in the processor's cache. */
export const BATCH_WORDS = 1 << 16;

/** Turns states into their successors, and counts their cells. The explorer knows nothing else of nets. */
export abstract class Expander {
  /** Set once a state cannot be expanded. */
  stop: Stop | undefined;
  readonly tally = new Tally();
  /** The first state that the current call of `expand` has not finished. */
  protected at = 0;
  /** How many of its successors are done. */
  protected done = 0;

  /**
   * Appends successors to `out` until a batch of work is done, and returns the offset of the first state
   * left unfinished. That state counts for nothing yet, and must come first in the next call.
   */
  expand(keys: Keys, from: number, to: number, out: KeyBuffer): number {
    this.at = from;
    try {
      if (this.stop === undefined) this.run(keys, to, out);
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      this.stop = error.stop;
    }
    return this.at;
  }

  /** Lets the next call begin with any state. Only an expander whose counts mean nothing may do that. */
  restart(): void {
    this.done = 0;
  }

  /** The cells of the finished states, roughly and quickly. */
  get cells(): number {
    return this.tally.cells;
  }

  counts(): Counts {
    return this.tally.counts();
  }

  protected abstract run(keys: Keys, to: number, out: KeyBuffer): void;
}
