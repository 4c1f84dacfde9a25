import type { Count } from '../base/count.js';
import type { Task } from '../base/task.js';
import type { Move } from '../semantics/moves.js';
import type { Digest, Formula } from './formula.js';
import type { Witness } from './queries.js';
import type { Term } from './terms.js';
import type { Groups } from './unseen.js';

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
  /** The states with a maximal, fair path within `hold`. */
  always(key: Digest, hold: Set): Task<Set>;

  has(set: Set, state: State): boolean | undefined;
  isEmpty(set: Set): boolean | undefined;
  size(set: Set): Task<Count | undefined>;
  /** Null for the empty set. */
  maximum(set: Set, term: Term): Task<number | null | undefined>;
  /** A group, and some states from which it never starts. Null if there is none. */
  dying(groups: Groups): Task<{ group: number; states: Set } | null | undefined>;

  // Each of these paths must exist.
  readonly initial: State;
  edgeInto(from: State, goal: Set): Move[];
  /** Through `hold`, if that is given. */
  pathTo(key: Digest, from: State, goal: Set, hold?: Set): Task<Witness>;
  /** A fair path within `hold` that ends in a cycle or a deadlock. */
  lassoIn(key: Digest, from: State, hold: Set): Task<Witness>;
  after(from: State, moves: readonly Move[]): Task<State>;
}
