import type { Count } from '../base/count.js';
import type { PathStep } from '../cells/paths.js';
import type { Over } from '../logic/formula.js';

export interface Answer {
  id: string;
  formula: string;
  over: Over;
  /** Null for a maximum or a minimum over no state, and where it is not decided. */
  value: boolean | Count | null;
  decided: boolean;
  /** Why it is not decided; or why a path that was asked for is missing. */
  reason?: string;
  /** With `witness`, a path that explains the outermost operator. */
  path?: PathStep[];
  /** If that goes on for ever, the number of its edges that come before the cycle. */
  loop?: number;
}
