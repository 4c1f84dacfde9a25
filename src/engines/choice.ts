import type { Budget } from '../base/budget.js';
import type { Model } from '../semantics/model.js';
import type { Engine } from './engine.js';
import type { ExploreOptions } from './options.js';
import { Race } from './race.js';
import type { Run } from './run.js';
import { mayUseDiagrams } from './symbolic/session.js';
import { checkSymbolic, endlessEventIn, SymbolicEngine } from './symbolic/symbolic-engine.js';

/** Which engines count. */
export type Counter = 'explicit' | 'symbolic' | 'both';

/** For a run that needs only counts. */
export function counterFor(model: Model, options: ExploreOptions, budget: Budget): Counter {
  if (options.engine !== 'symbolic')
    return mayUseDiagrams(model, options) && budget.hasRoomForBoth && !endlessEventIn(model)
      ? 'both'
      : 'explicit';
  checkSymbolic(model);
  return 'symbolic';
}

export function engineFor(counter: Counter, run: Run, explicit: Engine, distinct: boolean): Engine {
  if (counter === 'explicit') return explicit;
  return counter === 'both'
    ? new Race(run, explicit, distinct)
    : new SymbolicEngine(run, distinct, run.budget.forDiagrams(false));
}
