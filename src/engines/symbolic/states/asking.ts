import { remembered } from '../../../base/remembered.js';
import type { Task } from '../../../base/task.js';
import { valueFor, witnessFor } from '../../../logic/checker.js';
import type { Fairness } from '../../../logic/fairness.js';
import { STATE_KINDS, type Over } from '../../../logic/formula.js';
import type { BasicQuery, Result, Value } from '../../../logic/queries.js';
import type { Model } from '../../../semantics/model.js';
import { newWalk, type StateWalk } from '../../successors/state-walk.js';
import type { DiagramTask } from '../attempt.js';
import type { Automaton } from '../automaton.js';
import { started } from '../finders.js';
import type { Worksheet } from '../sweeps/worksheet.js';
import { DiagramSets } from './diagram-sets.js';
import { stateLevels } from './state-levels.js';

const walks = STATE_KINDS.map((over) => remembered((model: Model) => newWalk(model, over)));

export const walkOf = (model: Model, over: Over): StateWalk => walks[STATE_KINDS.indexOf(over)](model);

export function* setsOf(
  automaton: Automaton,
  sheet: Worksheet,
  over: Over,
  fairness?: Fairness,
): Task<DiagramSets> {
  const states = yield* stateLevels(automaton, over);
  return new DiagramSets(sheet, states, yield* states.all(), () => walkOf(automaton.model, over), fairness);
}

/** Finds the value of a query, or with that `known`, its witness. So the value is not lost if there is no time for the path. */
export function answering(query: BasicQuery, known?: Value): DiagramTask<Result> {
  return function* (automaton, sheet) {
    if (query.kind === 'dead') {
      const live = new Set(yield* started(automaton, sheet, query.over));
      return {
        value: [...query.groups.keys()].filter(
          (group) => !query.groups[group].some((event) => live.has(event)),
        ),
      };
    }
    const sets = yield* setsOf(automaton, sheet, query.over, query.fairness);
    if (query.kind === 'run') return yield* sets.runSatisfying(query.formula, known !== undefined);
    // The value is worked out again, mostly from the sheet. That checks the method which found it first.
    const value = (yield* valueFor(sets, query))!;
    return { value, witness: known === undefined ? undefined : yield* witnessFor(sets, query, value) };
  };
}
