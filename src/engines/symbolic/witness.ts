import { type Multiset, multiset } from '../../net/multiset.js';
import type { Attempt } from './attempt.js';
import { NO_PATH } from './diagrams/diagram.js';
import { layersOf } from './diagrams/layers.js';
import { Saturation } from './diagrams/saturation.js';
import { Tracer } from './diagrams/tracer.js';
import { firingUpdates } from './sweeps/closure.js';
import { DeadlockSweep } from './sweeps/deadlock-sweep.js';
import type { Markings } from './sweeps/sweep.js';

/** The markings to find a way to: one that enables nothing, a given one, or one in which these events can start together. */
export type Goal =
  { kind: 'deadlock' } | { kind: 'marking'; marking: Multiset } | { kind: 'together'; events: number[] };

/** The transitions to fire on some way to the goal, or null if there is none. */
export function witnessFor(attempt: Attempt, goal: Goal): number[] | null {
  const { levels, sets, diagram } = attempt;
  const target = targetOf(attempt.markings, goal);
  if (target === undefined) return null;
  // The images may be of another saturation, whose relations have other numbers.
  if (attempt.hasOtherImages) diagram.images.clear();
  const saturation = new Saturation(
    sets,
    levels.count,
    firingUpdates(levels).map((updates) => updates ?? []),
  );
  return new Tracer(saturation, sets, target)
    .pathFrom(attempt.initial)
    .map((index) => levels.skeleton.events[index].event);
}

function targetOf(markings: Markings, goal: Goal): Int32Array | undefined {
  const { levels, sets, root } = markings;
  const { diagram } = sets;
  const { events, initial } = levels.skeleton;
  if (goal.kind === 'marking') {
    const tokens = initial.map(() => 0);
    for (const [place, held] of goal.marking) tokens[place] = held;
    const vector = levels.vectorOf(tokens);
    return vector && diagram.contains(root, vector) ? vector : undefined;
  }
  let set: number | undefined;
  if (goal.kind === 'deadlock') {
    const sweep = new DeadlockSweep(markings, layersOf(diagram, root, levels.count));
    while ((set = sweep.step()) === undefined);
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
