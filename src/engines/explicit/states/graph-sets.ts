import { known, type Task } from '../../../base/task.js';
import { holds, termValue } from '../../../logic/conditions.js';
import type { Formula } from '../../../logic/formula.js';
import type { Witness } from '../../../logic/queries.js';
import type { Move } from '../../../semantics/moves.js';
import type { StateSets } from '../../../logic/state-sets.js';
import type { Term } from '../../../logic/terms.js';
import {
  addBit,
  complementOf,
  emptyBits,
  hasBit,
  hasNoBit,
  intersectionOf,
  membersOf,
  unionOf,
  type BitSet,
} from './bit-set.js';
import { GraphPaths } from './graph-paths.js';
import type { StateGraph } from './state-graph.js';

/** A set lies between these two. They differ only where unexpanded states leave it open. */
export interface Bounds {
  sure: BitSet;
  possible: BitSet;
}

/**
 * Sets of the states of a graph, which must not grow while this is used. A state that is not expanded may have any
 * edges. So a part of a huge or infinite graph often decides a formula, and never wrongly.
 */
export class GraphSets implements StateSets<Bounds, number> {
  readonly initial = 0;
  private readonly paths: GraphPaths;
  private readonly unexpanded: BitSet;
  private conditions = new Map<string, BitSet>();
  private readonly sets = new Map<string, Bounds>();

  constructor(private readonly graph: StateGraph) {
    this.paths = new GraphPaths(graph);
    this.unexpanded = emptyBits(graph.size);
    for (let state = 0; state < graph.size; state++)
      if (!graph.isExpanded(state)) addBit(this.unexpanded, state);
  }

  /** Evaluates many conditions in one pass, since loading a state costs more than a condition does. They replace those before. */
  *label(conditions: readonly Formula[]): Task<void> {
    const { graph } = this;
    const sets = conditions.map(() => emptyBits(graph.size));
    for (let state = 0; state < graph.size && sets.length > 0; state++, yield) {
      graph.load(state);
      const { cell } = graph.walk;
      for (let i = 0; i < conditions.length; i++) if (holds(conditions[i], cell)) addBit(sets[i], state);
    }
    this.conditions = new Map(conditions.map(({ key }, i) => [key, sets[i]]));
  }

  /** Frees the sets that were worked out from the conditions. */
  forget(): void {
    this.sets.clear();
  }

  *remembered(key: string, task: () => Task<Bounds>): Task<Bounds> {
    if (!this.sets.has(key)) this.sets.set(key, yield* task());
    return this.sets.get(key)!;
  }

  *where(condition: Formula): Task<Bounds> {
    if (!this.conditions.has(condition.key)) yield* this.label([condition]);
    const set = this.conditions.get(condition.key)!;
    return { sure: set, possible: set };
  }

  complement({ sure, possible }: Bounds): Task<Bounds> {
    return known({ sure: complementOf(possible), possible: complementOf(sure) });
  }

  intersection(one: Bounds, other: Bounds): Bounds {
    return {
      sure: intersectionOf(one.sure, other.sure),
      possible: intersectionOf(one.possible, other.possible),
    };
  }

  union(one: Bounds, other: Bounds): Bounds {
    return { sure: unionOf(one.sure, other.sure), possible: unionOf(one.possible, other.possible) };
  }

  *predecessors(_key: string, { sure, possible }: Bounds): Task<Bounds> {
    const least = yield* this.paths.predecessors(sure);
    return {
      sure: least,
      possible: this.graph.isComplete
        ? least
        : unionOf(this.unexpanded, yield* this.paths.predecessors(possible)),
    };
  }

  *until(_key: string, hold: Bounds, goal: Bounds): Task<Bounds> {
    const sure = yield* this.paths.until(hold.sure, goal.sure);
    if (this.graph.isComplete) return { sure, possible: sure };
    const open = intersectionOf(hold.possible, this.unexpanded);
    return { sure, possible: yield* this.paths.until(hold.possible, unionOf(goal.possible, open)) };
  }

  *always(_key: string, hold: Bounds): Task<Bounds> {
    const sure = yield* this.paths.always(intersectionOf(hold.sure, complementOf(this.unexpanded)));
    return { sure, possible: this.graph.isComplete ? sure : yield* this.paths.always(hold.possible) };
  }

  has({ sure, possible }: Bounds, state: number): boolean | undefined {
    return hasBit(sure, state) || (hasBit(possible, state) && undefined);
  }

  isEmpty({ sure }: Bounds): boolean | undefined {
    return hasNoBit(sure, this.graph.size) && (this.graph.isComplete || undefined);
  }

  size({ sure }: Bounds): Task<number | undefined> {
    return known(this.graph.isComplete ? membersOf(sure, this.graph.size).length : undefined);
  }

  *maximum({ sure }: Bounds, term: Term): Task<number | null | undefined> {
    const { graph } = this;
    if (!graph.isComplete) return undefined;
    let most = -Infinity;
    for (let state = 0; state < graph.size; state++) {
      if (!hasBit(sure, state)) continue;
      yield graph.load(state);
      most = Math.max(most, termValue(term, graph.walk.cell));
    }
    return most === -Infinity ? null : most;
  }

  successors(state: number): Iterable<number> {
    return this.graph.successors(state);
  }

  identify(state: number): number {
    return state;
  }

  movesAlong(states: readonly number[]): Task<Move[]> {
    return this.graph.movesAlong(states);
  }

  *pathTo(goal: Bounds, hold?: Bounds): Task<Witness> {
    const { isBreadthFirst, isComplete } = this.graph;
    const moves = yield* this.movesAlong(yield* this.paths.shortest(goal.sure, hold?.sure));
    return { moves, grade: isComplete || isBreadthFirst ? 'shortest' : 'short' };
  }
}
