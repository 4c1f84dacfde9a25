import type { Task } from '../base/task.js';
import { isMetBy, valueOfSum } from '../guarded/conditions.js';
import { LARGEST_WEIGHT, type Path } from '../guarded/net.js';
import type { Goal } from '../guarded/search/runs.js';
import type { View } from '../guarded/view.js';
import { targetOf } from '../logic/queries.js';
import type { Question, Technique } from './question.js';

// A question that needs no edges, as a goal in a guarded net.

/** A marking that would add to what is known. */
export function goalOf(question: Question, view: View): Goal {
  const { query, value, best } = question;
  if (query.kind !== 'max' || value !== undefined) return { condition: view.conditionOf(question.goal) };
  const rising = { sum: view.sumOf(query.term), least: best + 1 - query.term.constant };
  return { condition: view.conditionOf(query.where), rising };
}

/** Follows a path for a question on the whole net. */
export function* followFor(question: Question, view: View, path: Path): ReturnType<View['follow']> {
  const followed = yield* view.follow(path);
  question.hasLongPath ||= followed.witness === undefined;
  return followed;
}

/** Tells a question of a path to its goal, once that has been followed on the whole net. */
export function* reportPath(question: Question, view: View, path: Path, technique: Technique): Task<void> {
  const [{ query }, { whole }] = [question, view];
  const { tokens, witness } = yield* followFor(question, view, path);
  // A sum over more tokens may have been rounded.
  if (tokens.some((count) => count > LARGEST_WEIGHT)) return;
  if (!isMetBy(whole.conditionOf(targetOf(query)!), tokens))
    throw new Error('a run does not lead where its method says');
  if (query.kind !== 'max') return question.settle(true, technique, query.wantsPath ? witness : undefined);
  question.offer(query.term.constant + valueOfSum(whole.sumOf(query.term), tokens), technique, () => witness);
}
