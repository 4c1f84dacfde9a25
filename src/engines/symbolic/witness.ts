import { type Multiset, multiset } from '../../net/multiset.js';
import { NO_PATH } from './diagrams/diagram.js';
import { Tracer } from './diagrams/tracer.js';
import type { Markings } from './markings.js';
import type { Task } from './sweeps/worksheet.js';

/** The markings to find a way to: one that enables nothing, a given one, or one in which these events can start together. */
export type Goal =
  { kind: 'deadlock' } | { kind: 'marking'; marking: Multiset } | { kind: 'together'; events: number[] };

/** The transitions to fire on some way to the goal, or null if there is none. */
export function* witnessFor(markings: Markings, goal: Goal): Task<number[] | null> {
  const target = yield* targetOf(markings, goal);
  if (target === undefined) return null;
  const { events } = markings.levels.skeleton;
  return new Tracer(markings.firing(), target).pathFrom(markings.initial).map((index) => events[index].event);
}

function* targetOf(markings: Markings, goal: Goal): Task<Int32Array | undefined> {
  const { levels, sets } = markings;
  const root = yield* markings.reachable();
  const { diagram } = sets;
  const { events, initial } = levels.skeleton;
  if (goal.kind === 'marking') {
    const tokens = initial.map(() => 0);
    for (const [place, held] of goal.marking) tokens[place] = held;
    const vector = levels.vectorOf(tokens);
    return vector && diagram.contains(root, vector) ? vector : undefined;
  }
  let set: number;
  if (goal.kind === 'deadlock') {
    set = yield* markings.deadlocks();
  } else {
    const step = goal.events.flatMap((wanted) => events.find(({ event }) => event === wanted) ?? []);
    const needed = multiset(step.flatMap(({ pre }) => pre)).map(([place, least]) => ({
      place,
      least,
      most: Infinity,
    }));
    const updates =
      step.length === goal.events.length && levels.updatesOf(step.length === 1 ? step[0].guards : needed, []);
    set = updates ? sets.image(root, levels.count, sets.chains.chain(updates)) : NO_PATH;
  }
  const start = levels.vectorOf(initial)!;
  if (set === NO_PATH) return undefined;
  return diagram.contains(set, start) ? start : diagram.first(set, levels.count);
}
