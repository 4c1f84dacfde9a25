import type { Count } from '../../../base/count.js';
import type { Keys } from '../../../base/keys/key-buffer.js';
import { known, type Task } from '../../../base/task.js';
import { asEdges } from '../../../cells/paths.js';
import type { Digest, Formula } from '../../../logic/formula.js';
import type { Witness } from '../../../logic/queries.js';
import type { StateSets } from '../../../logic/state-sets.js';
import { DIM, type Term } from '../../../logic/terms.js';
import type { Move } from '../../../semantics/moves.js';
import { textOfKey, type StateWalk } from '../../successors/state-walk.js';
import { backwards } from '../cells/cell-space.js';
import { ConstrainedSaturation } from '../diagrams/constrained-saturation.js';
import { NO_PATH } from '../diagrams/diagram.js';
import { acceptorOf, layersOf } from '../diagrams/layers.js';
import { sizeOf } from '../sweeps/upward.js';
import type { Worksheet } from '../sweeps/worksheet.js';
import { imageUnder, type StateLevels } from './state-levels.js';

/** Sets of states as nodes of a diagram. It belongs to one task, since collecting garbage moves `all`. Single states are keys of a `walk`. */
export class DiagramSets implements StateSets<number, Keys> {
  constructor(
    private readonly sheet: Worksheet,
    private readonly states: StateLevels,
    private readonly all: number,
    private readonly walk: () => StateWalk,
  ) {}

  remembered(key: Digest, task: () => Task<number>): Task<number> {
    return this.sheet.at(key).set(task);
  }

  where(condition: Formula): Task<number> {
    return this.select(this.sheet.at(condition.key), this.all, condition);
  }

  complement(set: number): Task<number> {
    return known(this.sheet.sets.difference(this.all, set));
  }

  intersection(one: number, other: number): number {
    return this.sheet.sets.intersection(one, other);
  }

  union(one: number, other: number): number {
    return this.sheet.sets.union(one, other);
  }

  predecessors(key: Digest, set: number): Task<number> {
    return this.sourcesIn(this.sheet.at(key), this.all, set);
  }

  /** Saturates backwards without leaving the two sets. Joint terminators are taken between such rounds. */
  until(key: Digest, hold: number, goal: number): Task<number> {
    const { states } = this;
    const { sets, diagram } = this.sheet;
    const saturated = (sheet: Worksheet, seeds: number): Task<number> =>
      sheet.closure(
        () => known(seeds),
        () => {
          const within = acceptorOf(layersOf(diagram, sets.union(hold, goal)));
          return new ConstrainedSaturation(sets, states.levels.count, backwards(states.moves()), within);
        },
      );
    if (sets.difference(hold, goal) === NO_PATH) return known(goal);
    if (states.jointSources === undefined) return saturated(this.sheet.at(key), goal);
    return this.sheet.at(key).fixpoint(goal, function* (round, before) {
      const set = yield* saturated(round.at('closure'), before);
      return sets.union(set, sets.intersection(hold, yield* states.jointSources!(round.at('joint'), set)));
    });
  }

  /** Drops the states that have successors and none in the set, until there are no more. */
  *always(key: Digest, hold: number): Task<number> {
    const { states } = this;
    const sheet = this.sheet.at(key);
    const events = states.levels.skeleton.events.map(({ event }) => event);
    const dead = yield* sheet.at('deadlocks').set(function* () {
      const stuck = sheet.sets.difference(hold, yield* states.enabling(sheet.at('source'), hold, events));
      return states.sumOf(DIM).atMostZero(stuck);
    });
    const sourcesIn = this.sourcesIn.bind(this);
    return yield* sheet.fixpoint(hold, function* (round, set) {
      return sheet.sets.union(dead, yield* sourcesIn(round, set, set));
    });
  }

  has(set: number, state: Keys): boolean {
    return this.sheet.diagram.contains(set, this.states.vectorOf(this.walk().plainCell(state)));
  }

  isEmpty(set: number): boolean {
    return set === NO_PATH;
  }

  size(set: number): Task<Count> {
    return sizeOf(this.sheet, set);
  }

  maximum(set: number, term: Term): Task<number | null> {
    return known(set === NO_PATH ? null : this.states.sumOf(term).greatest(set));
  }

  get initial(): Keys {
    return this.walk().space.initialKey();
  }

  successors(state: Keys): Keys[] {
    const walk = this.walk();
    walk.load(state);
    return Array.from({ length: walk.edges }, (_, edge) => walk.target(edge));
  }

  identify(state: Keys): string {
    return textOfKey(state);
  }

  movesAlong(states: readonly Keys[]): Task<Move[]> {
    return this.walk().movesAlong(states);
  }

  *pathTo(goal: number, hold?: number): Task<Witness> {
    const { sheet, states, initial } = this;
    if (hold !== undefined || this.has(goal, initial))
      return { moves: yield* this.shortestPath(sheet.at('path'), goal, hold ?? goal), grade: 'shortest' };
    const { skeleton, count } = states.levels;
    const moves = yield* states.pathTo(sheet.diagram.first(goal, count));
    return { moves: asEdges(skeleton.model, moves), grade: 'rough' };
  }

  /** Goes back from the goal an edge at a time, and then forwards through those sets. */
  private *shortestPath(sheet: Worksheet, goal: number, hold: number): Task<Move[]> {
    const path = [this.initial];
    const nearer = [goal];
    for (; !this.has(nearer.at(-1)!, path[0]); yield) {
      const [ring, set] = [sheet.at(nearer.length), nearer.at(-1)!];
      nearer.push(
        yield* ring.combine(
          'union',
          () => known(set),
          () => this.sourcesIn(ring, hold, set),
        ),
      );
    }
    for (const set of nearer.slice(0, -1).reverse())
      yield void path.push(this.successors(path.at(-1)!).find((next) => this.has(set, next))!);
    return yield* this.movesAlong(path);
  }

  /** The states of `within` that have an edge into a set. It takes only parts of the sheet. */
  private *sourcesIn(sheet: Worksheet, within: number, set: number): Task<number> {
    const { states } = this;
    if (set === NO_PATH) return set;
    const single = yield* imageUnder(sheet.at('image'), set, states.levels, () => backwards(states.moves()));
    const joint = states.jointSources ? yield* states.jointSources(sheet.at('joint'), set) : NO_PATH;
    return this.intersection(within, this.union(single, joint));
  }

  /** The states of a set that meet a condition. Each part of a conjunction sees only what the others have left. */
  private *select(sheet: Worksheet, set: number, condition: Formula): Task<number> {
    const { states } = this;
    if (set === NO_PATH || condition.kind === 'constant')
      return condition.kind === 'constant' && condition.value ? set : NO_PATH;
    if (condition.kind === 'atMost') return states.sumOf(condition.term).atMostZero(set);
    if (condition.kind === 'enabled') return yield* states.enabling(sheet, set, condition.events);
    if (condition.kind === 'not')
      return sheet.sets.difference(set, yield* this.select(sheet.at('operand'), set, condition.operand));
    const { kind, parts } = condition as Formula & { kind: 'and' | 'or' };
    const [first, last] = kind === 'and' ? [set, NO_PATH] : [NO_PATH, set];
    const select = this.select.bind(this);
    return yield* sheet.iterate(first, function* (round, before, index) {
      if (index === parts.length || before === last) return undefined;
      if (kind === 'and') return yield* select(round, before, parts[index]);
      return sheet.sets.union(before, yield* select(round, set, parts[index]));
    });
  }
}
