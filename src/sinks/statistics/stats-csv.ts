import { add } from '../../base/count.js';
import { csvRows, type Row } from '../text/csv-text.js';
import type { Stats } from './stats.js';

const COLUMNS = [
  'net',
  'semantics',
  'complete',
  'cells',
  'distinctConclists',
  'distinctMarkings',
  'edges',
  'starters',
  'terminators',
  'dimension',
] as const;

/** The paper's statistics table: one row for each net, and one column for each dimension that any of them has. */
export function statsCsv(all: readonly Stats[]): string {
  const dimensions = Array.from(
    { length: all.reduce((most, { dimension }) => Math.max(most, dimension), 0) + 1 },
    (_, d) => d,
  );
  const row = (stats: Stats): Row => {
    const fields = {
      ...stats,
      complete: String(stats.complete),
      edges: stats.terminators === undefined ? undefined : add(stats.starters, stats.terminators),
    };
    return [...COLUMNS.map((column) => fields[column]), ...dimensions.map((d) => stats.cellsByDim[d] ?? 0)];
  };
  return csvRows([[...COLUMNS, ...dimensions.map((d) => `dim${d}`)], ...all.map(row)]);
}
