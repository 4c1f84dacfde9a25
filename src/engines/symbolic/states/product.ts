import { known, type Task } from '../../../base/task.js';
import type { BuchiEdge } from '../../../logic/buchi.js';
import type { Formula } from '../../../logic/formula.js';
import { backwards, type Moves } from '../cells/cell-space.js';
import { ConstrainedSaturation } from '../diagrams/constrained-saturation.js';
import { NO_PATH } from '../diagrams/diagram.js';
import { acceptorOf, layersOf } from '../diagrams/layers.js';
import type { SetOperations } from '../diagrams/set-operations.js';
import type { SetTask, Worksheet } from '../sweeps/worksheet.js';
import { imageUnder, type StateLevels } from './state-levels.js';

export type Direction = 'forwards' | 'backwards';

/** Some of the edges of a net. The default is all, and a deadlock leads to itself. */
export interface NetEdges {
  /** Indices into the moves of the states. */
  moves?: readonly number[];
  withoutDeadlocks?: boolean;
  /** Only the joint terminators that end this event, or none. */
  ending?: number | 'none';
}

/** What a product needs of the net's sets of states. */
export interface NetSets {
  states: StateLevels;
  all: number;
  deadlocks: SetTask;
  statesWhere(condition: Formula): Task<number>;
}

/** Pairs of a state of an automaton and one of a net, as sets. The automaton's state is one more level, on top. */
export class Product {
  readonly sets: SetOperations;

  constructor(
    sheet: Worksheet,
    readonly net: NetSets,
    readonly edgesOf: (state: number) => Task<BuchiEdge[]>,
  ) {
    this.sets = sheet.sets;
  }

  /** A set of the net's states, with one state of the automaton. */
  paired(state: number, set: number): number {
    return set === NO_PATH ? set : this.sets.diagram.make(Int32Array.of(state, set), 0, 2);
  }

  partsOf(set: number): [state: number, set: number][] {
    const words = this.sets.diagram.edgesOf(set);
    return Array.from({ length: words.length / 2 }, (_, at) => [words[2 * at], words[2 * at + 1]]);
  }

  /** The pairs of a set whose state of the net is in another. */
  restricted(set: number, states: number): number {
    const { sets } = this;
    return sets.unionOf(
      this.partsOf(set).map(([state, part]) => this.paired(state, sets.intersection(part, states))),
    );
  }

  /** Where some edges of the net lead from a set of its states, or where they come from. It takes only parts of the sheet. */
  *netImage(
    sheet: Worksheet,
    set: number,
    direction: Direction,
    { moves, withoutDeadlocks, ending }: NetEdges = {},
  ): Task<number> {
    const { states, deadlocks } = this.net;
    if (set === NO_PATH) return set;
    const single = yield* imageUnder(sheet.at('image'), set, states.levels, () =>
      this.movesOf(direction, moves),
    );
    const stuck = withoutDeadlocks ? NO_PATH : this.sets.intersection(set, yield* deadlocks());
    const side = direction === 'forwards' ? 'targets' : 'sources';
    const joint = ending === 'none' ? undefined : states.joints?.[side](sheet.at('joint'), set, ending);
    return this.sets.unionOf([single, stuck, joint ? yield* joint : NO_PATH]);
  }

  /** The pairs of `within` that have an edge into a set. `guardOf` says where an edge of the automaton counts, if anywhere. */
  sources(
    sheet: Worksheet,
    set: number,
    within: number,
    edges?: NetEdges,
    guardOf = (edge: BuchiEdge, _from: number): Formula | undefined => edge.guard,
  ): Task<number> {
    return sheet.set(() => this.findSources(sheet, set, within, edges, guardOf));
  }

  /** All that paths within a set lead to from some of its pairs, or come from. Without that set, the automaton is made as they go. */
  *closure(
    sheet: Worksheet,
    seeds: number,
    direction: Direction,
    within?: number,
    { moves, isEnough }: { moves?: readonly number[]; isEnough?: (set: number) => boolean } = {},
  ): Task<number> {
    const { sets } = this;
    // A round begins with what has been found, and what has been added to that.
    const both = (found: number, added: number): number =>
      sets.union(this.paired(0, found), this.paired(1, added));
    const step = function* (this: Product, round: Worksheet, before: number): Task<number | undefined> {
      const [found, added] = [sets.child(before, 0), sets.child(before, 1)];
      if (added === NO_PATH || found === within || isEnough?.(found)) return undefined;
      const changed = sets.unionOf(
        this.partsOf(added).map(([state]) => this.paired(state, sets.child(found, state))),
      );
      const closed = yield* this.saturated(round.at('closure'), changed, direction, within, moves);
      const after = sets.union(found, closed);
      const next =
        after === within ? NO_PATH : yield* this.beyond(round.at('image'), closed, direction, within);
      return both(sets.union(after, next), sets.difference(next, after));
    }.bind(this);
    return sets.child(yield* sheet.iterate(both(seeds, seeds), step), 0);
  }

  /** Adds what the automaton's loops lead to. It stays in its state there, so this is a saturation of the net within the loop's guard. */
  saturated(
    sheet: Worksheet,
    set: number,
    direction: Direction,
    within?: number,
    moves?: readonly number[],
  ): Task<number> {
    const { sets, net } = this;
    const parts = this.partsOf(set);
    const step = function* (
      this: Product,
      round: Worksheet,
      before: number,
      index: number,
    ): Task<number | undefined> {
      if (index === parts.length) return undefined;
      const [state, part] = parts[index];
      const hold = yield* this.loopOf(state, within);
      if (sets.difference(hold, part) === NO_PATH) return before;
      const seeds = direction === 'forwards' ? sets.intersection(part, hold) : part;
      const isAll = direction === 'forwards' && !moves && hold === net.all && net.states.hasInitial(seeds);
      const closed = isAll
        ? hold
        : yield* round.closure(
            () => known(seeds),
            () => this.saturation(sets.union(hold, seeds), direction, moves),
          );
      return sets.union(before, this.paired(state, closed));
    }.bind(this);
    return sheet.iterate(set, step);
  }

  /** The states of the net in which the automaton can stay where it is. */
  *loopOf(state: number, within?: number): Task<number> {
    const loop = (yield* this.edgesOf(state)).find(({ target }) => target === state);
    const guard = loop ? yield* this.net.statesWhere(loop.guard) : NO_PATH;
    return within === undefined ? guard : this.sets.intersection(guard, this.sets.child(within, state));
  }

  saturation(within: number, direction: Direction, moves?: readonly number[]): ConstrainedSaturation {
    const acceptor = acceptorOf(layersOf(this.sets.diagram, within));
    return new ConstrainedSaturation(
      this.sets,
      this.net.states.levels.count,
      this.movesOf(direction, moves),
      acceptor,
    );
  }

  private movesOf(direction: Direction, indices?: readonly number[]): Moves {
    const all = this.net.states.moves();
    const moves = indices?.map((index) => all[index]) ?? all;
    return direction === 'forwards' ? moves : backwards(moves);
  }

  /** Where one edge leads that a saturation does not take: to another state of the automaton, out of a loop's guard, or by a joint terminator. */
  private *beyond(sheet: Worksheet, set: number, direction: Direction, within?: number): Task<number> {
    const { sets, net } = this;
    const hasJoints = net.states.joints !== undefined;
    if (direction === 'backwards')
      return yield* this.sources(sheet, set, within!, undefined, ({ target, guard }, from) =>
        target !== from || hasJoints ? guard : undefined,
      );
    let next = NO_PATH;
    for (const [state, part] of this.partsOf(set))
      for (const { target, guard } of yield* this.edgesOf(state)) {
        const room = within === undefined ? net.all : sets.child(within, target);
        if (room === NO_PATH) continue;
        const allowed = yield* net.statesWhere(guard);
        if (target === state && !hasJoints && sets.difference(room, allowed) === NO_PATH) continue;
        const own = sheet.at(state).at(target);
        const image = yield* own.set(() => this.netImage(own, sets.intersection(part, allowed), direction));
        next = sets.union(next, this.paired(target, sets.intersection(image, room)));
      }
    return next;
  }

  private *findSources(
    ...[sheet, set, within, edges, guardOf]: Parameters<Product['sources']>
  ): Task<number> {
    const { sets } = this;
    let found = NO_PATH;
    for (const [state, part] of this.partsOf(within))
      for (const edge of yield* this.edgesOf(state)) {
        const [guard, goal, own] = [
          guardOf!(edge, state),
          sets.child(set, edge.target),
          sheet.at(edge.target),
        ];
        if (guard === undefined || goal === NO_PATH) continue;
        const allowed = sets.intersection(part, yield* this.net.statesWhere(guard));
        const image = allowed && (yield* own.set(() => this.netImage(own, goal, 'backwards', edges)));
        found = sets.union(found, this.paired(state, sets.intersection(allowed, image)));
      }
    return found;
  }
}
