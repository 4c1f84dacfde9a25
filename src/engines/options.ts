import { badUsage, type Warn } from '../base/errors.js';
import type { Progress } from '../base/progress.js';
import type { LimitOptions } from '../base/run-limits.js';
import { oneOf, type Rules } from '../semantics/options.js';
import { type EngineChoice, ENGINES } from './engine.js';
import { type ExpanderChoice, EXPANDERS } from './encoding/state-space.js';

const MOST_WORKERS = 256;

export interface ExploreOptions extends Partial<Rules>, LimitOptions {
  /** `auto` counts with both engines and takes the first answer. Only `explicit` lists cells. */
  engine?: EngineChoice;
  /** `general` sends every cell through the store, even where storing the markings would do. */
  expander?: ExpanderChoice;
  /** A directory in which the run can be resumed. */
  store?: string;
  /** A bound on the resident size of the process: bytes, or text such as `256M`. */
  memory?: number | string;

  /** Threads. By default they start once a run that only counts is large enough to gain. */
  workers?: number;

  onProgress?: (progress: Progress) => void;
  onWarning?: Warn;
  /** Is told where the time went, in lines for people. Their wording may change. */
  onDiagnosis?: (line: string) => void;
}

export function checkOptions(options: ExploreOptions): void {
  const { expander, store, workers, maxCells, checkpointEvery } = options;
  oneOf('--expander', expander ?? 'auto', EXPANDERS);
  oneOf('--engine', options.engine ?? 'auto', ENGINES);
  if (options.engine === 'symbolic' && (maxCells ?? expander) !== undefined)
    throw badUsage(
      `the symbolic engine visits no cells, so it takes no ${maxCells === undefined ? '--expander' : '--max-cells'}. Drop one of the flags`,
    );
  if (store === '') throw badUsage('--store needs a directory');
  if (workers !== undefined && !(Number.isInteger(workers) && workers >= 1 && workers <= MOST_WORKERS)) {
    throw badUsage(`--workers needs a whole number from 1 to ${MOST_WORKERS}`);
  }
  if (maxCells !== undefined && !(Number.isInteger(maxCells) && maxCells >= 1)) {
    throw badUsage('--max-cells needs a whole number of at least 1');
  }

  if (checkpointEvery !== undefined && !(checkpointEvery >= 0))
    throw badUsage('--checkpoint-every needs a number of seconds');
}
