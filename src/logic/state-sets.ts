import type { Count } from '../base/count.js';
import type { Task } from '../base/task.js';
import type { Move } from '../semantics/moves.js';
import type { Digest, Formula } from './formula.js';
import type { Witness } from './queries.js';
import type { Term } from './terms.js';

/**
 * All that the checker needs of an engine: sets of reachable states. A `key` is that of the formula whose set an operation gives, so that
 * one which is broken off can go on. An engine that has seen only some states says `undefined` for what it cannot know.
 */
export interface StateSets<Set, State> {
  /** The set of a formula. If that is not known yet, the task works it out. */
  remembered(key: Digest, task: () => Task<Set>): Task<Set>;

  where(condition: Formula): Task<Set>;
  complement(set: Set): Task<Set>;
  intersection(one: Set, other: Set): Set;
  union(one: Set, other: Set): Set;
  /** The states with an edge into the set. */
  predecessors(key: Digest, set: Set): Task<Set>;
  /** The states with a path through `hold` into `goal`. */
  until(key: Digest, hold: Set, goal: Set): Task<Set>;
  /** The states with a maximal path within `hold`. */
  always(key: Digest, hold: Set): Task<Set>;

  has(set: Set, state: State): boolean | undefined;
  isEmpty(set: Set): boolean | undefined;
  size(set: Set): Task<Count | undefined>;
  /** Null for the empty set. */
  maximum(set: Set, term: Term): Task<number | null | undefined>;

  readonly initial: State;
  successors(state: State): Iterable<State>;
  /** Equal for equal states. */
  identify(state: State): string | number;
  movesAlong(states: readonly State[]): Task<Move[]>;
  /** Some path from the initial state into `goal`, through `hold` if that is given. There must be one. */
  pathTo(goal: Set, hold?: Set): Task<Witness>;
}
