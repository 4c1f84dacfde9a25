import { hash } from 'node:crypto';
import type { Cell } from '../cells/cell.js';
import type { Goal } from '../engines/symbolic/witness.js';
import { multiset, negated, type Multiset } from '../net/multiset.js';
import type { Model } from '../semantics/model.js';

/** A starter or a terminator, and the cell that it leads to. */
export interface PathStep extends Pick<Cell, 'marking' | 'conclist' | 'memory'> {
  kind: 'starter' | 'terminator';
  events: string[];
}

/** `unreachable` comes only after a complete search. A path is a shortest one unless it says otherwise. */
export type Reachability =
  { status: 'reachable'; path: PathStep[]; shortest?: false } | { status: 'unreachable' | 'unknown' };

/** The path that runs these events one at a time, and then starts those of the goal, if that has any. */
export function pathOfFirings(
  { events, initial, labels }: Model,
  firings: readonly number[],
  goal: Goal,
): PathStep[] {
  let marking = initial;
  const step = (kind: PathStep['kind'], event: number, running: number[]): PathStep => {
    marking = multiset([
      ...marking,
      ...(kind === 'starter' ? negated(events[event].pre) : events[event].post),
    ]);
    return {
      kind,
      events: [labels.transitions[event]],
      marking: Object.fromEntries(marking.map(([place, tokens]) => [labels.places[place], tokens])),
      conclist: running.map((other) => labels.transitions[other]),
    };
  };
  const together = goal.kind === 'together' ? goal.events : [];
  return [
    ...firings.flatMap((event) => [step('starter', event, [event]), step('terminator', event, [])]),
    ...together.map((event, at) => step('starter', event, together.slice(0, at + 1))),
  ];
}

/** Leaves out the parts of a firing sequence that come back to a marking. */
export function withoutLoops({ events }: Model, firings: readonly number[]): number[] {
  const kept: number[] = [];
  let change: Multiset = [];
  const names = [hash('sha1', '')];
  const positions = new Map([[names[0], 0]]);
  for (const event of firings) {
    change = multiset([...change, ...events[event].effect]);
    const name = hash('sha1', change.join());
    const earlier = positions.get(name);
    if (earlier === undefined) positions.set(name, names.push(name) - 1);
    if (earlier === undefined) kept.push(event);
    else for (const undone of names.splice((kept.length = earlier) + 1)) positions.delete(undone);
  }
  return kept;
}
