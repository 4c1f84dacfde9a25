import { remembered } from '../../../base/remembered.js';
import type { Task } from '../../../base/task.js';
import { valueFor, witnessFor } from '../../../logic/checker.js';
import { STATE_KINDS, type Over } from '../../../logic/formula.js';
import { hasWitness, type Question, type Result } from '../../../logic/questions.js';
import type { Model } from '../../../semantics/model.js';
import { spaceOver, StateWalk } from '../../explicit/states/state-walk.js';
import type { Aim } from '../attempt.js';
import type { Automaton } from '../automaton.js';
import { DiagramSets } from './diagram-sets.js';
import { stateLevels } from './state-levels.js';

/** In the name of all that is worked out for a formula. */
const CHECKING = '[checking]';

const walks = STATE_KINDS.map((over) =>
  remembered((model: Model) => new StateWalk(spaceOver(model, over), over)),
);

export const walkOf = (model: Model, over: Over): StateWalk => walks[STATE_KINDS.indexOf(over)](model);

export const scopeOf = (key: string): string => `${CHECKING} ${key}`;

export function* setsOf(automaton: Automaton, over: Over, key: string): Task<DiagramSets> {
  const states = yield* stateLevels(automaton, over);
  return new DiagramSets(automaton.sheet, states, yield* states.all(), scopeOf(key), () =>
    walkOf(automaton.model, over),
  );
}

/**
 * Finds the value of a question, or with that `known`, its witness. So the value is not lost if there is no time for
 * the path. A question that outgrows the memory is given up, and the states stay for the next.
 */
export function aimFor(question: Question, known?: Result['value']): Aim<Result> {
  return {
    name: `${scopeOf(question.key)} ${known}`,
    *task(automaton): Task<Result> {
      const sets = yield* setsOf(automaton, question.over, question.key);
      const value = known ?? (yield* valueFor(sets, question))!;
      const witness = known === undefined ? undefined : yield* witnessFor(sets, question, known);
      if (witness || !question.wantsPath || !hasWitness(question, value))
        automaton.sheet.forgetAll(scopeOf(question.key));
      return { value, witness };
    },
    abandon: ({ sheet }) => sheet.forgetAll(CHECKING),
  };
}
