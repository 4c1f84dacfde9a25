import { add, type Count, larger, parseCount } from '../base/count.js';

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

export const NO_COUNTS: Counts = {
  cellsByDim: [],
  starters: 0,
  terminators: 0,
  missingUpperFaces: 0,
  deadlocks: 0,
  maxTokensInPlace: 0,
  maxTokensPerMarking: 0,
};

/** The counts of two disjoint parts together. */
export function mergeCounts(a: Counts, b: Counts): Counts {
  const length = Math.max(a.cellsByDim.length, b.cellsByDim.length);
  return {
    cellsByDim: Array.from({ length }, (_, d) => add(a.cellsByDim[d] ?? 0, b.cellsByDim[d] ?? 0)),
    starters: add(a.starters, b.starters),
    terminators: add(a.terminators, b.terminators),
    missingUpperFaces: add(a.missingUpperFaces, b.missingUpperFaces),
    deadlocks: add(a.deadlocks, b.deadlocks),
    maxTokensInPlace: larger(a.maxTokensInPlace, b.maxTokensInPlace),
    maxTokensPerMarking: larger(a.maxTokensPerMarking, b.maxTokensPerMarking),
  };
}

export function totalCells({ cellsByDim }: Counts): Count {
  return cellsByDim.reduce(add, 0);
}

const SCALARS = [
  'starters',
  'terminators',
  'missingUpperFaces',
  'deadlocks',
  'maxTokensInPlace',
  'maxTokensPerMarking',
] as const;

/** Counts as decimal strings, which survive JSON: the scalars, then the cells by dimension. */
export type SavedCounts = string[];

export function saveCounts(counts: Counts): SavedCounts {
  return [...SCALARS.map((field) => counts[field]), ...counts.cellsByDim].map(String);
}

export function restoreCounts(saved: SavedCounts): Counts {
  const values = saved.map(parseCount);
  const counts = { ...NO_COUNTS, cellsByDim: values.slice(SCALARS.length) };
  SCALARS.forEach((field, index) => (counts[field] = values[index]));
  return counts;
}
