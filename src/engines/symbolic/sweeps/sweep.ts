import type { Roots } from '../diagrams/diagram.js';
import { LEVEL, type Update } from '../diagrams/relations.js';
import type { SetOperations } from '../diagrams/set-operations.js';
import type { Levels } from '../levels.js';
import type { LiveEvent } from '../skeleton.js';

/** A pass over the reachable markings, in steps. Between two steps all that it knows is its `state`, which is plain data. */
export interface Sweep<State, Result> {
  readonly state: State;
  /** The heap that the state takes, roughly. */
  readonly bytes: number;
  /** Whether it has so few nodes in hand that no other order could do much better. */
  readonly isNarrow?: boolean;
  /** Gives the result after the last step. A step that throws has changed nothing. */
  step(): Result | undefined;
  readonly roots: Roots;
}

/** The reachable markings of a net. */
export interface Markings {
  readonly levels: Levels;
  readonly sets: SetOperations;
  readonly root: number;
}

/** Chains by the level at which they begin, with the identity at level 0. Those that nothing passes are left out. */
export function chainsByLevel(
  { levels, sets }: Markings,
  updatesOf: (event: LiveEvent) => Update[] | undefined,
): { event: number; chain: number }[][] {
  const byLevel = Array.from({ length: levels.count + 1 }, (): { event: number; chain: number }[] => []);
  for (const live of levels.skeleton.events) {
    const updates = updatesOf(live);
    const chain = updates && sets.chains.chain(updates);
    if (chain !== undefined) byLevel[sets.chains.words[chain + LEVEL]].push({ event: live.event, chain });
  }
  return byLevel;
}

export function visitAll(nodes: number[], visit: (node: number) => number): void {
  for (let i = 0; i < nodes.length; i++) nodes[i] = visit(nodes[i]);
}
