import type { Task } from '../base/task.js';
import { incidenceOf, projected, type GuardedNet } from './net.js';

/**
 * The places nearest to some, with all transitions that change them, up to about a size. Leaving the other places out only adds
 * runs. The reason why something cannot happen mostly lies near it, however large the net is.
 */
export function* neighbourhood(
  net: GuardedNet,
  centre: ReadonlySet<number>,
  size: number,
): Task<{ net: GuardedNet; numbers: Map<number, number> }> {
  const incidence = incidenceOf(net);
  const [seen, numbers, changing] = [new Set(centre), new Map<number, number>(), new Set<number>()];
  let room = size;
  for (const place of seen) {
    const gains = incidence.row(place);
    // A place that most of the net changes would take all the room.
    if (!centre.has(place) && 3 * gains.length > room) continue;
    numbers.set(place, numbers.size);
    room -= 1 + 3 * gains.length;
    for (const [transition] of gains.filter(([each]) => !changing.has(each))) {
      const { guards, effect } = net.transitions[transition];
      changing.add(transition);
      for (const guard of guards) seen.add(guard.place);
      for (const [other] of effect) seen.add(other);
    }
    yield;
  }
  const transitions = Array.from(changing, (transition) => net.transitions[transition]);
  return { net: projected(net.initial, transitions, numbers), numbers };
}
