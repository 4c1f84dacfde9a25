import type { Header } from '../cells/header.js';
import type { CellRecord } from '../cells/record.js';
import type { Stats } from '../sinks/statistics/stats.js';

export const MOST_DRAWN_CELLS = 400;
export const MOST_DRAWN_NODES = 120;
export const MOST_DISTINCT = 10_000_000;

/** What a report knows of one net. */
export interface ReportedNet {
  header: Header;
  stats: Stats;
  /** Only if there are few enough to draw. */
  cells?: CellRecord[];
}
