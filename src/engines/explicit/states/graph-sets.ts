import { known, type Task } from '../../../base/task.js';
import type { PathStep } from '../../../cells/paths.js';
import { holds, termValue } from '../../../logic/conditions.js';
import type { Formula } from '../../../logic/formula.js';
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

/** A task that loads states pauses after so many. */
const STRIDE = 64;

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
  private readonly conditions = new Map<string, BitSet>();
  private readonly sets = new Map<string, Bounds>();

  constructor(private readonly graph: StateGraph) {
    this.paths = new GraphPaths(graph);
    this.unexpanded = emptyBits(graph.size);
    for (let state = 0; state < graph.size; state++)
      if (!graph.isExpanded(state)) addBit(this.unexpanded, state);
  }

  /** Evaluates many conditions in one pass, since loading a state costs more than a condition does. */
  *label(conditions: readonly Formula[]): Task<void> {
    const { graph } = this;
    const sets = conditions.map(() => emptyBits(graph.size));
    for (let state = 0; state < graph.size; state++) {
      graph.load(state);
      const { cell } = graph.walk;
      for (let i = 0; i < conditions.length; i++) if (holds(conditions[i], cell)) addBit(sets[i], state);
      if (state % STRIDE === 0) yield;
    }
    conditions.forEach(({ key }, i) => this.conditions.set(key, sets[i]));
  }

  /** Frees the sets that were worked out from the conditions. */
  forget(): void {
    this.sets.clear();
  }

  *remembered(name: string, task: () => Task<Bounds>): Task<Bounds> {
    if (!this.sets.has(name)) this.sets.set(name, yield* task());
    return this.sets.get(name)!;
  }

  *where(_name: string, condition: Formula): Task<Bounds> {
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

  *predecessors(_name: string, { sure, possible }: Bounds): Task<Bounds> {
    const least = yield* this.paths.predecessors(sure);
    return {
      sure: least,
      possible: this.graph.isComplete
        ? least
        : unionOf(this.unexpanded, yield* this.paths.predecessors(possible)),
    };
  }

  *until(_name: string, hold: Bounds, goal: Bounds): Task<Bounds> {
    const sure = yield* this.paths.until(hold.sure, goal.sure);
    if (this.graph.isComplete) return { sure, possible: sure };
    const open = intersectionOf(hold.possible, this.unexpanded);
    return { sure, possible: yield* this.paths.until(hold.possible, unionOf(goal.possible, open)) };
  }

  *always(_name: string, hold: Bounds): Task<Bounds> {
    const sure = yield* this.paths.always(intersectionOf(hold.sure, complementOf(this.unexpanded)));
    return { sure, possible: this.graph.isComplete ? sure : yield* this.paths.always(hold.possible) };
  }

  has({ sure, possible }: Bounds, state: number): boolean | undefined {
    return hasBit(sure, state) || (hasBit(possible, state) && undefined);
  }

  isEmpty({ sure }: Bounds): boolean | undefined {
    return hasNoBit(sure, this.graph.size) && (this.graph.isComplete || undefined);
  }

  size(_name: string, { sure }: Bounds): Task<number | undefined> {
    return known(this.graph.isComplete ? membersOf(sure, this.graph.size).length : undefined);
  }

  *maximum({ sure }: Bounds, term: Term): Task<number | null | undefined> {
    const { graph } = this;
    if (!graph.isComplete) return undefined;
    let most = -Infinity;
    for (let state = 0; state < graph.size; state++) {
      if (state % STRIDE === 0) yield;
      if (!hasBit(sure, state)) continue;
      graph.load(state);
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

  spell(states: readonly number[]): PathStep[] {
    return this.graph.walk.spell(states.map((state) => this.graph.keyOf(state)));
  }

  *pathTo(_name: string, goal: Bounds, hold?: Bounds): Task<PathStep[]> {
    return this.spell(yield* this.paths.shortest(goal.sure, hold?.sure));
  }
}
