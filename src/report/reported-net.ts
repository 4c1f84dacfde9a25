import type { Ends } from '../analysis/reachability.js';
import type { Reachability } from '../cells/paths.js';
import type { Count } from '../base/count.js';
import type { Concurrency } from '../cells/concurrency.js';
import type { Header } from '../cells/header.js';
import type { CellRecord } from '../cells/record.js';
import type { Answer } from '../checking/answer.js';
import type { CaptionOptions } from '../net/actions.js';
import type { DrawnRun } from '../pictures/bars.js';
import type { Stats } from '../sinks/statistics/stats.js';

export const MOST_DRAWN_CELLS = 400;
export const MOST_DRAWN_NODES = 120;
export const MOST_DRAWN_EVENTS = 300;
export const MOST_DISTINCT = 10_000_000;

export interface ReportedVerdict {
  answer: Answer;
  /** As far as it is drawn, with the ids of its cells. */
  witness?: { run: DrawnRun; notes: string[]; ids: readonly string[] };
}

/** What a report knows of one net. */
export interface ReportedNet {
  header: Header;
  stats: Stats;
  verdicts: ReportedVerdict[];
  captions: CaptionOptions;
  /** Only if there are few enough to draw. */
  cells?: CellRecord[];
  /** Only for a net that is complete, and not for a stream. */
  deadlock?: Reachability;
  deadTransitions?: string[];
  ends?: Ends;
  maximal?: Count[];
  concurrency?: Concurrency;
}

export type DrawnNet = ReportedNet & { cells: CellRecord[] };
