import { allNodesOf, Components } from '../../../base/components.js';
import { known, type Task } from '../../../base/task.js';
import { holds, termValue } from '../../../logic/conditions.js';
import type { Fairness } from '../../../logic/fairness.js';
import type { Formula } from '../../../logic/formula.js';
import type { Witness } from '../../../logic/queries.js';
import type { Move } from '../../../semantics/moves.js';
import type { StateSets } from '../../../logic/state-sets.js';
import type { Term } from '../../../logic/terms.js';
import { Unseen, type Groups } from '../../../logic/unseen.js';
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
import { FairComponents } from './fair-components.js';
import { GraphPaths } from './graph-paths.js';
import { PathSearch } from './path-search.js';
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

  constructor(
    private readonly graph: StateGraph,
    private readonly fairness?: Fairness,
  ) {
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
    const sure = yield* this.alwaysIn(intersectionOf(hold.sure, complementOf(this.unexpanded)));
    return { sure, possible: this.graph.isComplete ? sure : yield* this.alwaysIn(hold.possible) };
  }

  /** A component that no edge leaves is where a run may stay for ever, so a group that it never enables has died there. */
  *dying(groups: Groups): Task<{ group: number; states: Bounds } | null | undefined> {
    const { graph } = this;
    const components = new Components(graph);
    const { componentOf } = components;
    const bottoms: number[] = [];
    const staysInside = (state: number): boolean =>
      graph.isExpanded(state) &&
      graph.successors(state).every((next) => componentOf[next] === componentOf[state]);
    yield* components.split(allNodesOf(graph), (members) => {
      if (members.every(staysInside)) bottoms.push(members[0]);
    });
    const seen = emptyBits(graph.size);
    for (const first of bottoms) {
      const [unseen, members] = [new Unseen(groups), [first]];
      addBit(seen, first);
      for (const state of members) {
        yield unseen.lookAt((graph.load(state), graph.walk.cell));
        for (const next of graph.successors(state))
          if (!hasBit(seen, next)) addBit(seen, members[members.push(next) - 1]);
      }
      const [group] = unseen.all;
      if (group === undefined) continue;
      seen.fill(0);
      for (const state of members) addBit(seen, state);
      return { group, states: { sure: seen, possible: seen } };
    }
    return graph.isComplete ? null : undefined;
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

  edgeInto(from: number, { sure }: Bounds): Move[] {
    const { graph } = this;
    graph.load(from);
    return graph.walk.movesOf(graph.successors(from).findIndex((next) => hasBit(sure, next)));
  }

  *pathTo(_key: string, from: number, goal: Bounds, hold?: Bounds): Task<Witness> {
    const { graph } = this;
    const search = new PathSearch(graph, hold && ((state) => hasBit(hold.sure, state)));
    const moves = yield* graph.movesAlong(
      from,
      yield* search.toNode(from, (state) => hasBit(goal.sure, state)),
    );
    return { moves, grade: graph.isComplete || graph.isBreadthFirst ? 'shortest' : 'short' };
  }

  *lassoIn(_key: string, from: number, { sure }: Bounds): Task<Witness> {
    const { graph } = this;
    const hold = intersectionOf(sure, complementOf(this.unexpanded));
    const cycles = yield* this.cyclesIn(hold);
    const isEnd = (state: number): boolean =>
      cycles.has(state) || (hasBit(hold, state) && graph.successors(state).length === 0);
    const prefix = yield* new PathSearch(graph, (state) => hasBit(hold, state)).toNode(from, isEnd);
    if (cycles.has(prefix.at(-1)?.to ?? from)) return yield* cycles.lassoAfter(from, prefix);
    return { moves: yield* graph.movesAlong(from, prefix), grade: 'short' };
  }

  *after(from: number, moves: readonly Move[]): Task<number> {
    const { graph } = this;
    let state = from;
    for (const move of moves) {
      yield graph.load(state);
      // Over markings, the edge of a starter has its terminator in it.
      const edge = graph.walk.edgeOf(move);
      if (edge !== undefined) state = graph.successors(state)[edge];
    }
    return state;
  }

  /** A state with no edges has such a path. */
  private *alwaysIn(hold: BitSet): Task<BitSet> {
    const { paths, graph, fairness } = this;
    const unfair = yield* paths.always(hold);
    if (fairness === undefined) return unfair;
    const { nodes: ends } = yield* this.cyclesIn(unfair);
    for (const state of membersOf(unfair, graph.size))
      if (graph.first[state] === graph.last[state]) addBit(ends, state);
    return yield* paths.until(unfair, ends);
  }

  private *cyclesIn(hold: BitSet): Task<FairComponents> {
    const cycles = new FairComponents(this.graph, this.fairness);
    yield* cycles.findAmong(membersOf(hold, this.graph.size));
    return cycles;
  }
}
