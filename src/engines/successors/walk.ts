import type { Keys } from '../../base/keys/key-buffer.js';
import type { NumberedCell } from '../../semantics/cell.js';

/** In a very wide net the successors of one state fill many batches. They come in parts of about so many words. */
export const WIDE_WORDS = 1 << 18;

/** Visits the cells that belong to one stored state: all those over a corner, or the state itself. */
export interface Walk {
  readonly cell: NumberedCell;
  /** Set while it stands on one of the classes of a cell, which it also visits by itself. */
  readonly isRepeat?: boolean;
  load(keys: Keys, at: number): void;
  /** Moves to the next cell, if there is one. */
  next(): boolean;
}
