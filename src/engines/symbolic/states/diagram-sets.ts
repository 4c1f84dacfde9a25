import type { Count } from '../../../base/count.js';
import type { Keys } from '../../../base/keys/key-buffer.js';
import { known, type Task } from '../../../base/task.js';
import { pathOf, withoutLoops, type PathStep } from '../../../cells/paths.js';
import type { Formula } from '../../../logic/formula.js';
import type { StateSets } from '../../../logic/state-sets.js';
import type { Term } from '../../../logic/terms.js';
import { textOfKey, type StateWalk } from '../../explicit/states/state-walk.js';
import { backwards } from '../cells/cell-space.js';
import { ConstrainedSaturation } from '../diagrams/constrained-saturation.js';
import { NO_PATH } from '../diagrams/diagram.js';
import { acceptorOf, layersOf } from '../diagrams/layers.js';
import { sizeOf } from '../sweeps/upward.js';
import type { Worksheet } from '../sweeps/worksheet.js';
import { imageUnder, type StateLevels } from './state-levels.js';

/**
 * Sets of states as nodes of a diagram. It belongs to one task, since collecting garbage moves `all`. Each name on the
 * worksheet has the `scope` in it, by which all can be forgotten. Single states, for witnesses, are keys of a `walk`.
 */
export class DiagramSets implements StateSets<number, Keys> {
  constructor(
    private readonly sheet: Worksheet,
    private readonly states: StateLevels,
    private readonly all: number,
    private readonly scope: string,
    private readonly walk: () => StateWalk,
  ) {}

  remembered(name: string, task: () => Task<number>): Task<number> {
    return this.sheet.set(`${this.scope} ${name}`, task);
  }

  where(name: string, condition: Formula): Task<number> {
    return this.select(`${this.scope} ${name}`, this.all, condition);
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

  predecessors(name: string, set: number): Task<number> {
    return this.sourcesIn(`${this.scope} ${name}`, this.all, set);
  }

  /** Saturates backwards without leaving the two sets. Joint terminators are taken between such rounds. */
  until(name: string, hold: number, goal: number): Task<number> {
    const { sheet, states } = this;
    const saturated = (round: string, seeds: number): Task<number> =>
      sheet.closure(
        round,
        () => known(seeds),
        () => {
          const within = acceptorOf(layersOf(sheet.diagram, this.union(hold, goal)));
          return new ConstrainedSaturation(
            round,
            sheet.sets,
            states.levels.count,
            backwards(states.moves()),
            within,
          );
        },
      );
    if (sheet.sets.difference(hold, goal) === NO_PATH) return known(goal);
    if (states.jointSources === undefined) return saturated(`${this.scope} ${name}`, goal);
    const grown = (set: number, sources: number): number => this.union(set, this.intersection(hold, sources));
    return sheet.fixpoint(`${this.scope} ${name}`, goal, function* (round, before) {
      const set = yield* saturated(round, before);
      return grown(set, yield* states.jointSources!(`${round} joint`, set));
    });
  }

  /** Drops the states that have successors and none in the set, until there are no more. */
  *always(name: string, hold: number): Task<number> {
    const { sheet, states } = this;
    const scoped = `${this.scope} ${name}`;
    const events = states.levels.skeleton.events.map(({ event }) => event);
    const dead = yield* sheet.set(`${scoped} deadlocks`, function* () {
      const stuck = sheet.sets.difference(hold, yield* states.enabling(`${scoped} live`, hold, events));
      return states.sumOf({ constant: 0, places: [], events: [], dim: 1 }).atMostZero(stuck);
    });
    const sourcesIn = this.sourcesIn.bind(this);
    return yield* sheet.fixpoint(scoped, hold, function* (round, set) {
      return sheet.sets.union(dead, yield* sourcesIn(round, set, set));
    });
  }

  has(set: number, state: Keys): boolean {
    return this.sheet.diagram.contains(set, this.states.vectorOf(this.walk().plainCell(state)));
  }

  isEmpty(set: number): boolean {
    return set === NO_PATH;
  }

  size(name: string, set: number): Task<Count> {
    return sizeOf(this.sheet, `${this.scope} ${name}`, set);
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

  spell(states: readonly Keys[]): PathStep[] {
    return this.walk().spell(states);
  }

  *pathTo(name: string, goal: number, hold?: number): Task<PathStep[]> {
    const { sheet, states, initial } = this;
    if (this.has(goal, initial)) return [];
    if (hold !== undefined) return yield* this.shortestPath(`${this.scope} ${name} path`, goal, hold);
    const { model } = states.levels.skeleton;
    return pathOf(
      model,
      withoutLoops(model, yield* states.pathTo(sheet.diagram.first(goal, states.levels.count))),
    );
  }

  /** Goes back from the goal an edge at a time, and then forwards through those sets. */
  private *shortestPath(name: string, goal: number, hold: number): Task<PathStep[]> {
    const path = [this.initial];
    const nearer = [goal];
    while (!this.has(nearer.at(-1)!, path[0])) {
      const [ring, set] = [`${name} ${nearer.length};`, nearer.at(-1)!];
      nearer.push(
        yield* this.sheet.combine(
          `${ring} and nearer`,
          'union',
          () => known(set),
          () => this.sourcesIn(ring, hold, set),
        ),
      );
      yield;
    }
    for (const set of nearer.slice(0, -1).reverse())
      path.push(this.successors(path.at(-1)!).find((next) => this.has(set, next))!);
    return this.spell(path);
  }

  /** The states of `within` that have an edge into a set. */
  private *sourcesIn(name: string, within: number, set: number): Task<number> {
    const { sheet, states } = this;
    if (set === NO_PATH) return set;
    const single = yield* imageUnder(sheet, `${name} sources`, set, states.levels, () =>
      backwards(states.moves()),
    );
    const joint = states.jointSources ? yield* states.jointSources(`${name} joint`, set) : NO_PATH;
    return this.intersection(within, this.union(single, joint));
  }

  /** The states of a set that meet a condition. Each part of a conjunction sees only what the others have left. */
  private *select(name: string, set: number, condition: Formula): Task<number> {
    const { sheet, states } = this;
    if (set === NO_PATH || condition.kind === 'constant')
      return condition.kind === 'constant' && condition.value ? set : NO_PATH;
    if (condition.kind === 'atMost') return states.sumOf(condition.term).atMostZero(set);
    if (condition.kind === 'enabled')
      return yield* states.enabling(`${name}.enabling`, set, condition.events);
    if (condition.kind === 'not')
      return sheet.sets.difference(set, yield* this.select(name, set, condition.operand));
    const { kind, parts } = condition as Formula & { kind: 'and' | 'or' };
    let result = kind === 'and' ? set : NO_PATH;
    for (const [index, part] of parts.entries()) {
      if (result === (kind === 'and' ? NO_PATH : set)) break;
      const [inner, before] = [`${name}.${index};`, result];
      const selected = (): Task<number> => this.select(inner, kind === 'and' ? before : set, part);
      result = yield* kind === 'and'
        ? sheet.set(inner, selected)
        : sheet.combine(inner, 'union', () => known(before), selected);
      sheet.forgetAll(`${inner}.`);
      yield;
    }
    return result;
  }
}
