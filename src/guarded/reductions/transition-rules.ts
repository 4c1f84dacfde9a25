// The rules that only drop transitions.
import type { Task } from '../../base/task.js';
import type { Guard } from '../../semantics/enabled.js';
import { isVoid } from '../net.js';
import { gainOn, guardOn, REACHABILITY, type Draft, type DraftTransition } from './draft.js';

/** Transitions with one effect are compared in pairs, with so many of the others. */
const MOST_COMPARED = 32;

/** A guard that fails at first can pass only after its place has changed the right way. What never gets all it lacks never fires. */
export function* dropDead(draft: Draft): Task<void> {
  const { initial } = draft;
  const waiting = new Map<number, DraftTransition[]>();
  const lacking = new Map<DraftTransition, number>();
  for (const transition of draft.transitions) {
    const lacks = transition.guards.flatMap((guard) => changeFor(guard, initial[guard.place]) ?? []);
    for (const change of lacks) if (!waiting.get(change)?.push(transition)) waiting.set(change, [transition]);
    yield void lacking.set(transition, transition.guards.some(isVoid) ? Infinity : lacks.length);
  }
  const live = [...draft.transitions].filter((transition) => lacking.get(transition) === 0);
  for (const { effect } of live)
    for (const [place, gain] of effect)
      for (const other of waiting.get(changeOf(place, gain))?.splice(0) ?? [])
        if (lacking.set(other, lacking.get(other)! - 1).get(other) === 0) live.push(other);
  for (const [transition, lacks] of lacking) if (lacks > 0) yield draft.remove(transition);
}

/** A number for the rise or the fall of a place. */
const changeOf = (place: number, gain: number): number => 2 * place + +(gain > 0);

const changeFor = ({ place, least, most }: Guard, tokens: number): number | undefined =>
  tokens < least ? changeOf(place, 1) : tokens > most ? changeOf(place, -1) : undefined;

/** If another transition has the same effect and is enabled wherever this one is, this one adds no edge. */
export function* dropCovered(draft: Draft): Task<void> {
  const byEffect = new Map<string, DraftTransition[]>();
  const covers = (wide: DraftTransition, narrow: DraftTransition): boolean =>
    wide.guards.every(({ place, least, most }) => {
      const own = guardOn(narrow, place);
      return own !== undefined && own.least >= least && own.most <= most;
    });
  for (const transition of [...draft.transitions].sort((a, b) => a.guards.length - b.guards.length)) {
    const key = transition.effect.join();
    const kept = byEffect.get(key) ?? byEffect.set(key, []).get(key)!;
    if (kept.some((other) => covers(other, transition))) draft.remove(transition);
    else if (kept.length < MOST_COMPARED) kept.push(transition);
    yield;
  }
}

/**
 * A transition matters if it changes an observed place, or helps one that matters to become enabled. Leaving the others out of
 * a run keeps it possible, and keeps what it does to the observed places. It does not keep deadlocks or endless runs.
 */
export function* dropIrrelevant(draft: Draft): Task<void> {
  if (draft.keeps > REACHABILITY) return;
  const relevant = new Set<DraftTransition>();
  const wanted = new Set([...draft.observed].flatMap((place) => [changeOf(place, 1), changeOf(place, -1)]));
  for (const change of wanted) {
    const place = change >>> 1;
    for (const transition of draft.around(place)) {
      const gain = gainOn(transition, place);
      if (gain === 0 || changeOf(place, gain) !== change || relevant.has(transition)) continue;
      relevant.add(transition);
      for (const guard of transition.guards) {
        if (guard.least > 0) wanted.add(changeOf(guard.place, 1));
        if (guard.most < Infinity) wanted.add(changeOf(guard.place, -1));
      }
    }
    yield;
  }
  for (const transition of draft.transitions) if (!relevant.has(transition)) yield draft.remove(transition);
}
