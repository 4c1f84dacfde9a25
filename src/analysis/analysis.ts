import { narrowed, type Count } from '../base/count.js';
import type { Stats } from '../sinks/statistics/stats.js';
import type { Reachability } from './paths.js';

export interface Analysis extends Stats {
  maximalCellsByDim?: number[];
  /** Over GF(2), one for each dimension. */
  betti?: number[];
  /** The alternating sum of `cellsByDim`. */
  euler?: Count;
  /** The labels of the transitions that never start, in event order. */
  deadTransitions?: string[];
  /** For each of the four fields above that is absent, why. */
  leftOut: Partial<Record<'maximalCellsByDim' | 'betti' | 'euler' | 'deadTransitions', string>>;
  deadlock: Reachability;
  reach?: Reachability & { marking: string };
  /** Whether these events can all run at once. The path ends in a cell where they do. */
  together?: Reachability & { events: string[] };
}

export function eulerCharacteristic(cellsByDim: readonly Count[]): Count {
  const sum = cellsByDim.reduce<bigint>(
    (all, count, dimension) => all + BigInt(count) * (dimension % 2 === 0 ? 1n : -1n),
    0n,
  );
  return narrowed(sum);
}
