import type { Task } from '../../../base/task.js';
import { dutiesOf, type Duty, type Fairness } from '../../../logic/fairness.js';
import { NO_PATH } from '../diagrams/diagram.js';
import type { Worksheet } from '../sweeps/worksheet.js';
import { cycleMoves, movesAmong, valuesIn } from './cycle-moves.js';
import type { NetEdges, Product } from './product.js';
import type { ProductPaths } from './product-paths.js';

/** So many duties join in after the first unfair component, and twice as many after each further one. */
const FIRST_DUTIES = 4;
/** Saturation is more often the faster way to drop dead ends, so it gets so many times the work of the other. */
const SATURATION_SHARES = 3;

/** `core` holds all accepting and fair cycles of a set. If there are any, `component` is strongly connected and has one. */
interface Found {
  core: number;
  component: number;
}

/**
 * Accepting and fair cycles in a product, by the fixpoint of Emerson and Lei. A net may have thousands of duties, and each costs a
 * saturation in each round. So a duty joins in only once some component is seen to neglect it.
 */
export class FairCycles {
  /** Those of fairness. */
  private readonly duties: Duty[];

  constructor(
    private readonly product: Product,
    private readonly paths: ProductPaths,
    fairness: Fairness | undefined,
  ) {
    const { levels, over } = product.net.states;
    const events = levels.skeleton.events.map(({ event }) => event);
    this.duties = fairness ? dutiesOf(fairness, events, over) : [];
  }

  *exist(sheet: Worksheet, set: number): Task<boolean> {
    if (this.duties.length > 0) return (yield* this.find(sheet, set)).core !== NO_PATH;
    return (yield* this.core(sheet.at(0).at('closure'), set, yield* this.untilsIn(set))) !== NO_PATH;
  }

  /** Some pairs of a set that have an accepting and fair path within it. Every such cycle leads to one of them. */
  *all(sheet: Worksheet, set: number): Task<number> {
    const { product, duties } = this;
    if (duties.length === 0) return yield* this.withoutDeadEnds(sheet, set);
    const { core, component } = yield* this.find(sheet.at('source'), set);
    const settled = yield* product.closure(sheet.at('closure'), component, 'backwards', core);
    const others = yield* this.core(sheet.at('operand'), product.sets.difference(core, settled), duties);
    return product.sets.union(settled, others);
  }

  *find(sheet: Worksheet, set: number): Task<Found> {
    for (let round = 0, core = set, duties = yield* this.untilsIn(set); ; round++) {
      const own = sheet.at(round);
      core = yield* this.core(own.at('closure'), core, duties);
      if (core === NO_PATH) return { core, component: core };
      const component = yield* this.bottomOf(own.at('source'), core);
      const neglected = yield* this.neglectedIn(own.at('operand'), component, FIRST_DUTIES * 2 ** round);
      if (neglected.length === 0) return { core, component };
      duties = [...neglected, ...duties];
    }
  }

  /** A strongly connected component of a set that no edge leaves for another. Each pair must have a successor in the set. */
  *bottomOf(sheet: Worksheet, set: number): Task<number> {
    const { product, paths } = this;
    const { sets } = product;
    // What lies ahead of a pair and does not lead back holds such a component. Under 1, a round gives the component itself.
    const last = yield* sheet.iterate(product.paired(0, set), function* (round, before, index) {
      const within = sets.child(before, 0);
      if (within === NO_PATH) return undefined;
      const pivot = yield* round.at('seeds').set(() => paths.deepIn(within, index));
      const ahead = yield* product.closure(round.at('image'), pivot, 'forwards', within);
      const own = yield* product.closure(round.at('closure'), pivot, 'backwards', ahead);
      return own === ahead ? product.paired(1, own) : product.paired(0, sets.difference(ahead, own));
    });
    return sets.child(last, 1);
  }

  /** The pairs of a set that do a duty, by an edge within it or because nothing is asked there. */
  *doing(sheet: Worksheet, set: number, duty: Duty): Task<{ byEdge: number; free: number }> {
    const { product } = this;
    const edges = this.edgesFor(duty);
    if (duty.kind === 'until') {
      const byEdge = product.sources(
        sheet.at('image'),
        set,
        set,
        edges,
        (edge) => edge.untils.get(duty.of) ?? edge.guard,
      );
      return { byEdge: yield* byEdge, free: NO_PATH };
    }
    const asking = product.restricted(
      set,
      yield* product.netImage(sheet.at('source'), product.net.all, 'backwards', edges),
    );
    const byEdge = yield* product.sources(sheet.at('image'), set, asking, edges);
    return { byEdge, free: product.sets.difference(set, asking) };
  }

  edgesFor({ kind, of }: Duty): NetEdges | undefined {
    if (kind === 'until') return undefined;
    const moves = [this.product.net.states.moveOf(kind === 'ending' ? 'terminator' : 'starter', of)];
    return { moves, withoutDeadlocks: true, ending: kind === 'ending' ? of : 'none' };
  }

  private *untilsIn(set: number): Task<Duty[]> {
    const untils = new Set<number>();
    for (const [state] of this.product.partsOf(set))
      for (const edge of yield* this.product.edgesOf(state))
        for (const until of edge.untils.keys()) untils.add(until);
    return [...untils].map((of) => ({ kind: 'until', of }));
  }

  /** Where dead ends are short, dropping an edge at a time can be much faster than saturation. Nothing shows that beforehand. */
  private withoutDeadEnds(sheet: Worksheet, set: number): Task<number> {
    const step = (round: Worksheet, left: number): Task<number> => this.product.sources(round, left, left);
    return sheet.race([
      { shares: SATURATION_SHARES, task: (own) => this.core(own, set, []) },
      { shares: 1, task: (own) => own.fixpoint(set, step) },
    ]);
  }

  /** Drops what cannot do each duty again and again. */
  private core(sheet: Worksheet, set: number, duties: readonly Duty[]): Task<number> {
    const step = function* (
      this: FairCycles,
      own: Worksheet,
      left: number,
      index: number,
    ): Task<number | undefined> {
      if (left === NO_PATH || index > duties.length) return undefined;
      return yield* index < duties.length ? this.ableTo(own, left, duties[index]) : this.trimmed(own, left);
    }.bind(this);
    return sheet.fixpoint(set, (round, before) => round.iterate(before, step));
  }

  private *ableTo(sheet: Worksheet, set: number, duty: Duty): Task<number> {
    const { product } = this;
    const { byEdge, free } = yield* this.doing(sheet, set, duty);
    const goal = duty.kind === 'strong' ? byEdge : product.sets.union(byEdge, free);
    return product.sets.union(free, yield* product.closure(sheet.at('closure'), goal, 'backwards', set));
  }

  /**
   * Drops pairs that are on no cycle. Dropping those without a successor would take a round for each edge of the longest dead end.
   * But every cycle has one of a few moves, and one saturation drops all that cannot get to those.
   */
  private *trimmed(sheet: Worksheet, set: number): Task<number> {
    const { product } = this;
    const { sets, net } = product;
    const left = yield* product.sources(sheet.at('image'), set, set);
    if (left === set || left === NO_PATH || net.states.joints) return left;
    const { moves, feedback } = cycleMoves(net.states.moves(), this.possibleIn(left));
    const goal = yield* product.sources(sheet.at('seeds'), left, left, { moves: feedback });
    return sets.intersection(
      left,
      yield* product.closure(sheet.at('closure'), goal, 'backwards', left, { moves }),
    );
  }

  private possibleIn(set: number): number[] {
    const { sets, net } = this.product;
    return movesAmong(net.states.moves(), valuesIn(sets.diagram, sets.unionOfChildren(set)));
  }

  /** At most so many duties of fairness that a component neglects. Those whose move it cannot have are looked at first. */
  private *neglectedIn(sheet: Worksheet, component: number, most: number): Task<Duty[]> {
    const possible = new Set(this.duties.length > 0 ? this.possibleIn(component) : []);
    const isPossible = (duty: Duty): number => +possible.has(this.edgesFor(duty)!.moves![0]);
    const duties = this.duties.toSorted((a, b) => isPossible(a) - isPossible(b));
    const soFar = sheet.kept({ done: 0, neglected: [] as Duty[] });
    for (; soFar.done < duties.length && soFar.neglected.length < most; yield) {
      const duty = duties[soFar.done];
      if (soFar.neglected.length > 0 && isPossible(duty) > isPossible(soFar.neglected[0])) break;
      const { byEdge, free } = yield* this.doing(sheet.at('round'), component, duty);
      if (byEdge === NO_PATH && (duty.kind === 'strong' ? free !== component : free === NO_PATH))
        soFar.neglected.push(duty);
      soFar.done++;
      sheet.drop('round');
    }
    return soFar.neglected;
  }
}
