import { add, type Count, larger, parseCount } from '../base/count.js';
import type { Stop } from '../base/stop.js';

/** What can be said of an automaton without comparing its cells with one another. */
export interface Counts {
  cellsByDim: Count[];
  starters: Count;
  terminators: Count;
  missingUpperFaces: Count;
  deadlocks: Count;
  maxTokensInPlace: Count;
  maxTokensPerMarking: Count;
}

const SUMS = ['starters', 'terminators', 'missingUpperFaces', 'deadlocks'] as const;
const MAXIMA = ['maxTokensInPlace', 'maxTokensPerMarking'] as const;
const SCALARS = [...SUMS, ...MAXIMA];

export const NO_COUNTS = restoreCounts([]);

/** The counts of two disjoint parts together. */
export function mergeCounts(a: Counts, b: Counts): Counts {
  const length = Math.max(a.cellsByDim.length, b.cellsByDim.length);
  const cellsByDim = Array.from({ length }, (_, d) => add(a.cellsByDim[d] ?? 0, b.cellsByDim[d] ?? 0));
  const counts = { ...a, cellsByDim };
  for (const field of SUMS) counts[field] = add(a[field], b[field]);
  for (const field of MAXIMA) counts[field] = larger(a[field], b[field]);
  return counts;
}

export function totalCells({ cellsByDim }: Pick<Counts, 'cellsByDim'>): Count {
  return cellsByDim.reduce(add, 0);
}

/** Counts as decimal strings, which survive JSON: the scalars, then the cells by dimension. */
export type SavedCounts = string[];

export function saveCounts(counts: Counts): SavedCounts {
  return [...SCALARS.map((field) => counts[field]), ...counts.cellsByDim].map(String);
}

export function restoreCounts(saved: SavedCounts): Counts {
  const values = saved.map(parseCount);
  const counts = { cellsByDim: values.slice(SCALARS.length) } as Counts;
  SCALARS.forEach((field, index) => (counts[field] = values[index] ?? 0));
  return counts;
}

/** The paper's two figures that compare cells with one another. */
export interface DistinctCounts {
  distinctConclists?: Count;
  distinctMarkings?: Count;
}

/** The terminators of a partial HDA with over 10^9 cells may be too hard to count. */
export type KnownCounts = Omit<Counts, 'terminators'> & Partial<Pick<Counts, 'terminators'>>;

/** What an engine has counted. Where it gives nothing, the sinks count the cells that were listed. */
export interface Counted {
  /** Why that is not all, if it is not. */
  stop?: Stop;
  counts?: KnownCounts;
  /** Set if the counts are those of the whole reachability graph, and leave all higher cells out. */
  isGraphOnly?: true;
  distinct?: DistinctCounts;
  /** Set if it is the symbolic engine that has counted all cells. */
  isSymbolic?: true;
  /** The places on each level of its diagram. */
  order?: number[][];
}
