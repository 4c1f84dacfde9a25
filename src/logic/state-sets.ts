import type { Count } from '../base/count.js';
import type { Task } from '../base/task.js';
import type { PathStep } from '../cells/paths.js';
import type { Formula } from './formula.js';
import type { Term } from './terms.js';

/**
 * All that the checker needs of an engine: sets of reachable states. A `name` tells an operation from all others, so that
 * one which is broken off can go on. An engine that has seen only some states says `undefined` for what it cannot know.
 */
export interface StateSets<Set, State> {
  /** The set of this name. If that is not known yet, the task works it out. */
  remembered(name: string, task: () => Task<Set>): Task<Set>;

  where(name: string, condition: Formula): Task<Set>;
  complement(set: Set): Task<Set>;
  intersection(one: Set, other: Set): Set;
  union(one: Set, other: Set): Set;
  /** The states with an edge into the set. */
  predecessors(name: string, set: Set): Task<Set>;
  /** The states with a path through `hold` into `goal`. */
  until(name: string, hold: Set, goal: Set): Task<Set>;
  /** The states with a maximal path within `hold`. */
  always(name: string, hold: Set): Task<Set>;

  has(set: Set, state: State): boolean | undefined;
  isEmpty(set: Set): boolean | undefined;
  size(name: string, set: Set): Task<Count | undefined>;
  /** Null for the empty set. */
  maximum(set: Set, term: Term): Task<number | null | undefined>;

  readonly initial: State;
  successors(state: State): Iterable<State>;
  /** Equal for equal states. */
  identify(state: State): string | number;
  /** The edges along some states, from the initial one on. */
  spell(states: readonly State[]): PathStep[];
  /** Some path from the initial state into `goal`, through `hold` if that is given. There must be one. */
  pathTo(name: string, goal: Set, hold?: Set): Task<PathStep[]>;
}
