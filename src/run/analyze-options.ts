import type { Writable } from 'node:stream';
import type { RunOptions } from './run.js';

export interface AnalyzeOptions extends RunOptions {
  /** A marking to find a path to, such as `p2+p4`. */
  reach?: string;
  /** Transitions that are to run at once: a list, or text such as `a,b,b`. */
  together?: string | readonly string[];
  /** The maximal cells need every cell listed. By default they are found in up to 10^8 cells. */
  maximal?: boolean;
  /** Where to write the maximal cells, as a cell stream. */
  listMaximal?: string | Writable;
}
