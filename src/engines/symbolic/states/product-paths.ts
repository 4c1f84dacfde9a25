import type { Keys } from '../../../base/keys/key-buffer.js';
import { seededRandom } from '../../../base/random.js';
import type { Task } from '../../../base/task.js';
import { holds } from '../../../logic/conditions.js';
import type { Move } from '../../../semantics/moves.js';
import { STUTTER, type Step } from '../../successors/duties.js';
import { textOfKey, type StateWalk } from '../../successors/state-walk.js';
import { NO_PATH } from '../diagrams/diagram.js';
import { Tracer } from '../diagrams/tracer.js';
import type { Worksheet } from '../sweeps/worksheet.js';
import type { Product } from './product.js';

/** A state of the net, and one of the automaton. */
export interface Pair {
  key: Keys;
  state: number;
}

/** A search for something near looks at about so many values of levels, and a random walk takes so many steps. */
const [NEARBY_WORK, WALK_STEPS] = [1_000_000, 300];

const textOf = ({ key, state }: Pair): string => `${state} ${textOfKey(key)}`;

/** Single paths through the sets of a product. */
export class ProductPaths {
  constructor(
    private readonly product: Product,
    readonly walk: () => StateWalk,
  ) {}

  load({ key }: Pair): StateWalk {
    return (this.walk().load(key), this.walk());
  }

  isSame(one: Pair, other: Pair): boolean {
    return textOf(one) === textOf(other);
  }

  has(set: number, { key, state }: Pair): boolean {
    const { sets } = this.product;
    const part = sets.child(set, state);
    return part !== NO_PATH && sets.diagram.contains(part, this.vectorOf(key));
  }

  singleton({ key, state }: Pair): number {
    return this.product.paired(state, this.product.sets.diagram.singleton(this.vectorOf(key)));
  }

  /** One pair of a set, as a set. A random walk has led there, so it is likely to lie in a component that no edge leaves. */
  *deepIn(set: number, seed: number): Task<number> {
    const { sets, net } = this.product;
    const random = seededRandom(seed + 1);
    const any = <T>(list: ArrayLike<T>): T => list[Math.floor(random() * list.length)];
    const [state, part] = any(this.product.partsOf(set));
    const { marking, events } = net.states.cellOf(sets.diagram.first(part, net.states.levels.count));
    let pair = { key: this.walk().keyOf(marking, events), state };
    for (let steps = 0; steps < WALK_STEPS; steps++, yield) {
      const choice = any(yield* this.product.edgesOf(pair.state));
      const walk = this.load(pair);
      if (!holds(choice.guard, walk.cell)) continue;
      const next = {
        key: walk.edges > 0 ? walk.target(Math.floor(random() * walk.edges)) : pair.key,
        state: choice.target,
      };
      if (this.has(set, next)) pair = next;
    }
    return this.singleton(pair);
  }

  /** The steps from a pair into a set. With `isWanted`, which is asked while the walk stands on the pair, only some of them. */
  *stepsInto(
    set: number,
    pair: Pair,
    isWanted?: (walk: StateWalk) => (step: Omit<Step<Pair>, 'to'>) => boolean,
  ): Task<Step<Pair>[]> {
    const choices = yield* this.product.edgesOf(pair.state);
    const walk = this.load(pair);
    const edges = walk.edges > 0 ? [...Array(walk.edges).keys()] : [STUTTER];
    const steps = choices
      .filter(({ guard }) => holds(guard, walk.cell))
      .flatMap(({ target: state, untils: all }) => {
        const untils = new Map([...all].filter(([, isMet]) => !holds(isMet, walk.cell)));
        return edges.map((edge) => ({ edge, untils, state }));
      })
      .filter(isWanted?.(walk) ?? Boolean)
      .map(({ edge, untils, state }) => ({
        edge,
        untils,
        to: { key: edge === STUTTER ? pair.key : walk.target(edge), state },
      }));
    const inside: Step<Pair>[] = [];
    for (const step of steps) yield void (this.has(set, step.to) && inside.push(step));
    return inside;
  }

  /** A shortest path within a set to a pair that has an `ending` to offer, and that ending. Nothing, unless that is near. */
  *nearby(
    from: Pair,
    within: number,
    ending: (pair: Pair) => Task<Step<Pair>[] | undefined>,
  ): Task<Step<Pair>[] | undefined> {
    interface Visit {
      pair: Pair;
      step?: Step<Pair>;
      parent?: Visit;
    }
    const visits = new Map<string, Visit>([[textOf(from), { pair: from }]]);
    let work = 0;
    for (const visit of visits.values()) {
      const last = yield* ending(visit.pair);
      const steps: Step<Pair>[] = [];
      for (let at = visit; last && at.parent; at = at.parent) steps.push(at.step!);
      if (last) return [...steps.reverse(), ...last];
      work += (1 + this.load(visit.pair).edges) * (50 + this.walk().space.model.placeCount);
      for (const step of work < NEARBY_WORK ? yield* this.stepsInto(within, visit.pair) : [])
        if (!visits.has(textOf(step.to))) visits.set(textOf(step.to), { pair: step.to, step, parent: visit });
    }
    return undefined;
  }

  /** A path within a set into a part of it. There must be one. */
  *pathInto(
    sheet: Worksheet,
    from: Pair,
    goal: number,
    within: number,
  ): Task<{ steps: Step<Pair>[]; isShortest: boolean }> {
    const has = this.has.bind(this);
    // eslint-disable-next-line require-yield
    const near = yield* this.nearby(from, within, function* (pair) {
      return has(goal, pair) ? [] : undefined;
    });
    return {
      steps: near ?? (yield* this.farPath(sheet, from, goal, within)),
      isShortest: near !== undefined,
    };
  }

  /** Goes back from the goal in rings, of one edge and a saturation each. Then it goes forwards through those. */
  *farPath(sheet: Worksheet, from: Pair, goal: number, within: number): Task<Step<Pair>[]> {
    const { product } = this;
    const rings: { seeds: number; closed: number }[] = [];
    for (let seeds = goal; ; yield) {
      const own = sheet.at(rings.length);
      const closed = yield* product.saturated(own.at('closure'), seeds, 'backwards', within);
      if (closed === rings.at(-1)?.closed) throw new Error('a path that must exist was not found');
      rings.push({ seeds, closed });
      if (this.has(closed, from)) break;
      seeds = product.sets.union(closed, yield* product.sources(own.at('image'), closed, within));
    }
    const steps: Step<Pair>[] = [];
    const last = (): Pair => steps.at(-1)?.to ?? from;
    for (let ring = rings.length - 1; ring >= 0; ring--) {
      const [{ seeds }, inner] = [rings[ring], rings[ring - 1]?.closed];
      for (const move of yield* sheet
        .at(ring)
        .at('path')
        .value(() => this.traced(last(), seeds, within))) {
        if (this.has(seeds, last())) break;
        steps.push(yield* this.loopStep(last(), product.net.states.moveAt(move), within));
      }
      if (ring > 0 && !this.has(inner, last())) steps.push((yield* this.stepsInto(inner, last()))[0]);
    }
    return steps;
  }

  *movesOf(from: Pair, steps: readonly Step<Pair>[]): Task<Move[]> {
    const moves: Move[] = [];
    for (const [at, { edge }] of steps.entries())
      if (edge !== STUTTER) yield void moves.push(...this.load(steps[at - 1]?.to ?? from).movesOf(edge));
    return moves;
  }

  /** The moves, by index, that lead from a pair to some seeds while the automaton stays where it is. */
  private *traced(from: Pair, seeds: number, within: number): Task<number[]> {
    const { product } = this;
    if (this.has(seeds, from)) return [];
    const goal = product.sets.child(seeds, from.state);
    const saturation = product.saturation(
      product.sets.union(goal, yield* product.loopOf(from.state, within)),
      'backwards',
    );
    return new Tracer(saturation, this.vectorOf(from.key)).pathFrom(goal).reverse();
  }

  private *loopStep(pair: Pair, move: Move, within: number): Task<Step<Pair>> {
    const wanted = this.load(pair).edgeOf(move);
    const steps = yield* this.stepsInto(within, pair, () => (step) => step.edge === wanted);
    return steps.find(({ to }) => to.state === pair.state)!;
  }

  private vectorOf(key: Keys): Int32Array {
    return this.product.net.states.vectorOf(this.walk().plainCell(key));
  }
}
