import type { Budget } from '../base/budget.js';
import type { Model } from '../semantics/model.js';
import type { Engine } from './engine.js';
import type { ExploreOptions } from './options.js';
import { Race } from './race.js';
import type { Run } from './run.js';
import { obstacleIn } from './symbolic/findings.js';
import { checkSymbolic, endlessEventIn, SymbolicEngine } from './symbolic/symbolic-engine.js';

/** Which engines count. */
export type Counter = 'explicit' | 'symbolic' | 'both';

/** For a run that needs only counts. `--max-cells` and `--expander` are about the explicit pipeline, so they choose it. */
export function counterFor(
  model: Model,
  { engine, maxCells, expander }: ExploreOptions,
  budget: Budget,
): Counter {
  if (engine === 'symbolic') checkSymbolic(model);
  if (engine === 'symbolic' || engine === 'explicit') return engine;
  const isFree = maxCells === undefined && expander === undefined && budget.hasRoomForBoth;
  return isFree && !obstacleIn(model) && !endlessEventIn(model) ? 'both' : 'explicit';
}

export function engineFor(counter: Counter, run: Run, explicit: Engine, distinct: boolean): Engine {
  if (counter === 'explicit') return explicit;
  return counter === 'both'
    ? new Race(run, explicit, distinct)
    : new SymbolicEngine(run, distinct, run.budget.forDiagrams(false));
}
