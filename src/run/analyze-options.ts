import type { Writable } from 'node:stream';
import type { CaptionOptions } from '../net/actions.js';
import type { RunOptions } from './run.js';

export interface AnalyzeOptions extends RunOptions, CaptionOptions {
  /** A marking to find a path to, such as `p2+p4`. */
  reach?: string;
  /** Transitions that are to run at once: a list, or text such as `a,b,b`. */
  together?: string | readonly string[];
  /** The final markings, in place of the file's. */
  final?: string | readonly string[];
  /** By default the maximal cells are left out where neither a decision diagram nor a listing finds them soon. */
  maximal?: boolean;
  /** Where to write the maximal cells, as a cell stream. */
  listMaximal?: string | Writable;
  /** Whether to find the pairs of transitions that run together. */
  concurrent?: boolean;
}

/** What is wanted of the shape of an automaton. */
export interface Wishes {
  homology?: boolean;
  maximal?: 'required' | 'if cheap';
  concurrency?: 'required' | 'if cheap';
  /** The most cells that are cheap to list. The default is 10^8. */
  mostListed?: number;
}
