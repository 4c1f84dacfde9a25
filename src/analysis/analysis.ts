import type { Count } from '../base/count.js';
import type { Stats } from '../sinks/statistics/stats.js';
import type { Reachability } from './path-search.js';

export interface Analysis extends Stats {
  maximalCellsByDim?: number[];
  /** Over GF(2), one for each dimension. */
  betti?: number[];
  /** The alternating sum of `cellsByDim`. */
  euler?: Count;
  /** For each of the three fields above that is absent, why. */
  leftOut: Partial<Record<'maximalCellsByDim' | 'betti' | 'euler', string>>;
  deadlock: Reachability;
  reach?: Reachability & { marking: string };
}

export function eulerCharacteristic(cellsByDim: readonly Count[]): Count {
  const sum = cellsByDim.reduce<bigint>(
    (all, count, dimension) => all + BigInt(count) * (dimension % 2 === 0 ? 1n : -1n),
    0n,
  );
  return Number.isSafeInteger(Number(sum)) ? Number(sum) : sum;
}
