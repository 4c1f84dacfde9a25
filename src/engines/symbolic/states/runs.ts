import { allNodesOf, Components } from '../../../base/components.js';
import type { Keys } from '../../../base/keys/key-buffer.js';
import { known, type Task } from '../../../base/task.js';
import { Buchi, type BuchiEdge } from '../../../logic/buchi.js';
import type { Fairness } from '../../../logic/fairness.js';
import { TRUE, valueOf } from '../../../logic/formula.js';
import type { Ltl } from '../../../logic/ltl.js';
import type { Result, Witness } from '../../../logic/queries.js';
import { lassoThrough, type Duties, type Step } from '../../successors/duties.js';
import type { StateWalk } from '../../successors/state-walk.js';
import { NO_PATH } from '../diagrams/diagram.js';
import type { Worksheet } from '../sweeps/worksheet.js';
import { FairCycles } from './fair-cycles.js';
import { Product, type NetSets } from './product.js';
import { ProductPaths, type Pair } from './product-paths.js';

/** The one edge of the automaton that accepts every path. */
const ANY: BuchiEdge[] = [{ target: 0, guard: TRUE, untils: new Map() }];

/** The fair runs of a net that an automaton accepts; by default all. */
export class Runs {
  readonly product: Product;
  readonly paths: ProductPaths;
  readonly cycles: FairCycles;

  constructor(
    sheet: Worksheet,
    net: NetSets,
    walk: () => StateWalk,
    private readonly fairness: Fairness | undefined,
    automaton?: Buchi,
  ) {
    this.product = new Product(sheet, net, (state) => automaton?.edgesOf(state) ?? known(ANY));
    this.paths = new ProductPaths(this.product, walk);
    this.cycles = new FairCycles(this.product, this.paths, fairness);
  }

  /** A path from a pair into a fair component, and round a cycle there. */
  *lasso(sheet: Worksheet, from: Pair, component: number, within: number): Task<Witness> {
    const { paths } = this;
    const { steps: prefix } = yield* paths.pathInto(sheet.at('source'), from, component, within);
    // A task that is begun again takes the same ways, and finds the sets for each here.
    let ways = 0;
    const pathTo = function* (start: Pair, to: Pair): Task<Step<Pair>[]> {
      return (yield* paths.pathInto(sheet.at(ways++), start, paths.singleton(to), component)).steps;
    };
    const pathToDo = (start: Pair, duties: Duties): Task<Step<Pair>[]> =>
      this.pathToDo(sheet.at(ways++), start, duties, component);
    const ends = { load: paths.load.bind(paths), isSame: paths.isSame.bind(paths) };
    return yield* lassoThrough({ ...ends, pathTo, pathToDo }, from, prefix, this.fairness);
  }

  /** The parts of a set in which the automaton might cycle and accept: one for each of its own components. */
  *cyclicPartsOf(set: number): Task<number[]> {
    const { product } = this;
    const parts = product.partsOf(set);
    const numbers = new Map(parts.map(([state], number) => [state, number]));
    const edges: BuchiEdge[][] = [];
    for (const [state] of parts)
      edges.push((yield* product.edgesOf(state)).filter(({ target }) => numbers.has(target)));
    let end = 0;
    const last = Int32Array.from(edges, ({ length }) => (end += length));
    const first = last.map((after, number) => after - edges[number].length);
    const targets = Int32Array.from(edges.flat(), ({ target }) => numbers.get(target)!);
    const found: number[] = [];
    yield* new Components({ size: parts.length, first, last, targets }).split(
      allNodesOf({ size: parts.length }),
      (own) => {
        const members = [...own];
        const inner = members
          .flatMap((number) => edges[number])
          .filter(({ target }) => own.includes(numbers.get(target)!));
        const isPutOff = (until: number): boolean =>
          inner.every(({ untils }) => untils.has(until) && valueOf(untils.get(until)!) === false);
        if (inner.length > 0 && ![...inner[0].untils.keys()].some(isPutOff))
          found.push(product.sets.unionOf(members.map((number) => product.paired(...parts[number]))));
      },
    );
    return found;
  }

  private *pathToDo(sheet: Worksheet, from: Pair, duties: Duties, component: number): Task<Step<Pair>[]> {
    const { paths, product } = this;
    const ending = function* (pair: Pair): Task<Step<Pair>[] | undefined> {
      const steps = yield* paths.stepsInto(component, pair, (walk) => duties.helpFrom(walk));
      return steps.length > 0 ? steps.slice(0, 1) : undefined;
    };
    const near = yield* paths.nearby(from, component, ending);
    if (near) return near;
    const { byEdge, free } = yield* this.cycles.doing(sheet.at('seeds'), component, duties.next!);
    const goal = duties.next!.kind === 'strong' ? byEdge : product.sets.union(byEdge, free);
    const steps = yield* paths.farPath(sheet.at('path'), from, goal, component);
    return [...steps, ...(yield* ending(steps.at(-1)?.to ?? from))!];
  }
}

/** Whether some fair run from a state satisfies a formula, and with `wantsPath` such a run. */
export function* runSatisfying(
  sheet: Worksheet,
  runsOf: (automaton: Buchi) => Runs,
  formula: Ltl,
  initial: Keys,
  wantsPath: boolean,
): Task<Result> {
  const automaton = new Buchi(formula, 4 * sheet.diagram.spareWords, sheet.at('automaton').kept([]));
  const runs = runsOf(automaton);
  const { product, paths, cycles } = runs;
  const from = { key: initial, state: 0 };
  const fulfilledIn = (set: number): [number, number] | undefined =>
    product.partsOf(set).find(([state]) => automaton.isFulfilled(state));
  const isEnough = (set: number): boolean => fulfilledIn(set) !== undefined;
  let reached = yield* product.closure(sheet.at('reachable'), paths.singleton(from), 'forwards', undefined, {
    isEnough,
  });
  const fulfilled = fulfilledIn(reached);
  // Every finite path goes on to a fair one.
  if (fulfilled && !wantsPath) return { value: true };
  const ahead =
    fulfilled && (yield* product.closure(sheet.at('closure'), product.paired(...fulfilled), 'forwards'));
  reached = product.sets.union(reached, ahead ?? NO_PATH);
  for (const [index, part] of (ahead ? [ahead] : yield* runs.cyclicPartsOf(reached)).entries()) {
    const own = sheet.at('source').at(index);
    if (!(yield* cycles.exist(own, part))) continue;
    if (!wantsPath) return { value: true };
    const { component } = yield* cycles.find(own, part);
    const lasso = yield* runs.lasso(sheet.at('path'), from, component, reached);
    return { value: true, witness: { ...lasso, grade: 'rough' } };
  }
  return { value: false };
}
