import { add, larger, narrowed, type Count } from '../../base/count.js';
import { known, type Task } from '../../base/task.js';
import { remembered } from '../../base/remembered.js';
import { negated } from '../../net/multiset.js';
import type { Guard } from '../../semantics/enabled.js';
import { layersOf } from './diagrams/layers.js';
import { BRANCHES, LEAST, LEVEL, type Update } from './diagrams/relations.js';
import { Saturation } from './diagrams/saturation.js';
import type { SetOperations } from './diagrams/set-operations.js';
import type { Findings } from './findings.js';
import type { Levels } from './levels.js';
import { twinsIn, type LiveEvent } from '../../structure/skeleton.js';
import { ProductTraversal } from './sweeps/product-traversal.js';
import type { WeighingTraversal } from './sweeps/step-weights.js';
import { StepTraversal } from './sweeps/steps.js';
import { fold, rebuild } from './sweeps/upward.js';
import type { Traversal } from './sweeps/traversal.js';
import type { SetTask, Worksheet } from './sweeps/worksheet.js';

const twinsOf = remembered(twinsIn);

/** A transition, and a chain of updates that stands for it. */
export interface EventChain {
  event: number;
  chain: number;
}

/** Sets of markings of a net, under one order of its places. */
export class Markings {
  readonly sets: SetOperations;
  private saturation: Saturation | undefined;
  private updates: (Update[] | undefined)[] | undefined;

  constructor(
    readonly levels: Levels,
    readonly sheet: Worksheet,
  ) {
    this.sets = sheet.sets;
  }

  get initial(): number {
    return this.sets.diagram.singleton(this.levels.vectorOf(this.levels.skeleton.initial)!);
  }

  /** One for each event of the skeleton. */
  firings(): (Update[] | undefined)[] {
    const { levels } = this;
    const { events, initial, isChanging } = levels.skeleton;
    const isInDoubt = ({ place, least, most }: Guard): boolean =>
      isChanging[place] === 1 || initial[place] < least || initial[place] > most;
    return (this.updates ??= events.map(({ guards, effect }) =>
      levels.updatesOf(guards.filter(isInDoubt), effect),
    ));
  }

  /** There is only one, so that tracing a path finds the images that finding the markings has left. */
  firing(): Saturation {
    return (this.saturation ??= new Saturation(this.sets, this.levels.count, this.firings()));
  }

  reachable(): Task<number> {
    return this.sheet.at('reachable').closure(
      () => known(this.initial),
      () => this.firing(),
    );
  }

  /** Those of a set that enable nothing: each node drops the markings that enable a transition of its level. */
  deadlocks(sheet: Worksheet, set: SetTask): Task<number> {
    const { levels, sets } = this;
    const enabling = sets.chains.byLevel(
      levels.skeleton.events.map(({ guards }) => levels.updatesOf(guards, [])),
      levels.count,
    );
    return rebuild(sheet, set, (node, level) =>
      enabling[level].reduce((left, chain) => sets.without(left, level, chain), node),
    );
  }

  /** The free markings of the cells up to a dimension, in a plain net or with dimension 1. */
  *free(sheet: Worksheet, maxDim: number): Task<number> {
    const { levels, sets } = this;
    const { events, model } = levels.skeleton;
    const reachable = yield* this.reachable();
    if (maxDim === Infinity && model.rules.autoconcurrency) {
      const starting = (): Saturation =>
        new Saturation(
          sets,
          levels.count,
          events.map(({ pre }) => levels.taking(pre)),
        );
      return yield* sheet.closure(() => known(reachable), starting);
    }
    const traversal = (): Traversal<number[], number> => this.startingInTurn(reachable, maxDim);
    return yield* sheet.set(function* () {
      return (yield* sheet.traverse(traversal)).at(-1)!;
    });
  }

  /** By level, the most tokens that it has in a set. */
  mostTokensIn(set: number): number[] {
    return layersOf(this.sets.diagram, set).map(({ value }, level) =>
      level === 0
        ? 0
        : this.levels.tokensOf(
            level,
            value.reduce((a, b) => Math.max(a, b)),
          ),
    );
  }

  /** The traversal that counts the cells of a plain net, or only their `distinct` steps. It must be made before the next pause. */
  *stepTraversal(sheet: Worksheet, distinct: boolean): Task<() => WeighingTraversal> {
    const { levels } = this;
    // Of twins, the highest says all that the others could. Without their tokens, more nodes are equal.
    const ownLevel = (place: number): number =>
      levels.slotOf(place).code === 0 ? levels.slotOf(place).level : 0;
    const idle = new Set(
      twinsOf(levels.skeleton).flatMap((twins) =>
        twins
          .map(ownLevel)
          .filter(Boolean)
          .sort((a, b) => b - a)
          .slice(1),
      ),
    );
    const emptied = (node: number, level: number): number =>
      idle.has(level) ? sheet.diagram.make(Int32Array.of(0, sheet.sets.unionOfChildren(node)), 0, 2) : node;
    const set = yield* idle.size > 0 ? rebuild(sheet, () => this.reachable(), emptied) : this.reachable();
    return () =>
      this.traversalOver(
        set,
        ({ pre }) => levels.taking(pre.filter(([place]) => !idle.has(ownLevel(place)))),
        distinct,
      );
  }

  private traversalOver(
    set: number,
    taking: (event: LiveEvent) => Update[] | undefined,
    distinct: boolean,
  ): WeighingTraversal {
    const { levels, sets } = this;
    const mostTokens = this.mostTokensIn(set);
    const starters = this.chainsByLevel(taking).map((all, level) => {
      const takesMost = ({ chain }: EventChain): boolean =>
        2 * levels.tokensOf(level, sets.chains.words[chain + BRANCHES + LEAST]) > mostTokens[level];
      return { all, areExclusive: level > 0 && all.length > 0 && all.every(takesMost) };
    });
    const { model } = levels.skeleton;
    const isSafe = mostTokens.every((tokens) => tokens <= 1);
    const ofProducts = isSafe && !distinct ? ProductTraversal.over(levels, sets, set, starters) : undefined;
    return ofProducts ?? new StepTraversal(model, sets, set, starters, distinct);
  }

  /** How many markings a set has, and their most tokens. */
  *measure(sheet: Worksheet, set: number): Task<NonNullable<Findings['markings']>> {
    const { levels } = this;
    const constants = levels.constants.map(([, tokens]) => tokens);
    type Measure = [count: Count, inPlace: Count, inAll: Count];
    const [count, inPlace, inAll] = yield* fold<Measure>(sheet, set, {
      leaf: [1, constants.reduce<Count>(larger, 0), constants.reduce<Count>(add, 0)],
      empty: [0, 0, 0],
      join(sum, below, value, level) {
        const tokens = levels.tokensOf(level, value);
        return [
          add(sum[0], below[0]),
          larger(sum[1], larger(below[1], tokens)),
          larger(sum[2], add(below[2], tokens)),
        ];
      },
    });
    return {
      count: narrowed(count),
      maxTokensInPlace: narrowed(inPlace),
      maxTokensPerMarking: narrowed(inAll),
    };
  }

  /** Chains by the level at which they begin, with the identity at level 0. Those that nothing passes are left out. */
  chainsByLevel(updatesOf: (event: LiveEvent) => Update[] | undefined): EventChain[][] {
    const { chains } = this.sets;
    const byLevel = Array.from({ length: this.levels.count + 1 }, (): EventChain[] => []);
    for (const live of this.levels.skeleton.events) {
      const updates = updatesOf(live);
      const chain = updates && chains.chain(updates);
      if (chain !== undefined) byLevel[chains.words[chain + LEVEL]].push({ event: live.event, chain });
    }
    return byLevel;
  }

  /**
   * The transitions take their inputs in turn, from ever larger sets. At index `k` it carries the free markings of the
   * cells of dimension `k` and less; with no bound, only one set.
   */
  private startingInTurn(reachable: number, maxDim: number): Traversal<number[], number> {
    const { levels, sets } = this;
    const starts = this.chainsByLevel(({ guards, pre }) => levels.updatesOf(guards, negated(pre)));
    const { autoconcurrency } = levels.skeleton.model.rules;
    return {
      from: 0,
      to: levels.count,
      first: new Array<number>(maxDim === Infinity ? 1 : maxDim + 1).fill(reachable),
      stagesAt: (level) => starts[level].length,
      stage: (before, level, index) => ({
        next(after): number | undefined {
          const k = after.length;
          if (k === before.length || (k === 0 && maxDim !== Infinity)) return before.at(k);
          const source = k === 0 ? before[0] : (autoconcurrency ? after : before)[k - 1];
          return sets.union(before[k], sets.image(source, levels.count, starts[level][index].chain));
        },
        finish: (after) => after,
      }),
      nodesIn: (before, after) => [before, after],
    };
  }
}
