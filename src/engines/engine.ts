import type { Stop } from '../base/stop.js';
import type { Counts } from '../cells/counts.js';
import type { Run } from './run.js';

export interface Counted {
  /** Why the counts cover only a part of the automaton, if they do. */
  stop?: Stop;
  counts: Counts;
}

/** A way to count an automaton. The budget, the limits, the progress and the store are the run's, not the engine's. */
export interface Engine {
  count(run: Run): Promise<Counted>;
}
