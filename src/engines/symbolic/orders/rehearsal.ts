import { seededRandom } from '../../../base/random.js';
import { Halt } from '../../../base/stop.js';
import type { Task } from '../../../base/task.js';
import { Diagram, DiagramFull } from '../diagrams/diagram.js';
import { SetOperations } from '../diagrams/set-operations.js';
import { needsCells } from '../findings.js';
import { Levels, type PlaceOrder } from '../levels.js';
import { Markings } from '../markings.js';
import type { Skeleton } from '../../../structure/skeleton.js';
import { Worksheet } from '../sweeps/worksheet.js';

/** A net with fewer tokens in each place, or with more places, is not rehearsed. */
const [MANY_TOKENS, MOST_PLACES] = [10, 120];
/** A place with so few tokens keeps them: it is part of the net's control. */
const FEW_TOKENS = 3;
const BYTES = 2 ** 26;
/** The net grows until one run takes this share of the work that all so far have, so that growth rates show ever better. */
const [LEAST_RUN, RUNS_PER_SIZE] = [3000, 500];
const MOST_FIRST_RUN = 600_000;
/** A step of the search may make the forecast this much worse. */
const SLACK = 1.03;
/** What setting a run up costs, for each transition and level. */
const SETUP_WORK = 60;
/** Adding so many bytes of polynomials is a unit of work. */
const BYTES_PER_WORK = 300;

interface Cost {
  /** The work for the markings, and for the sweep. */
  markings: number;
  sweep: number;
  /** By level, the additions of polynomials in the sweep, each times their degree; and the bits of a coefficient. */
  additions: number[];
  bits: number;
}

/** Where the search stands. The net has `size` tokens in its fullest place. */
export interface SavedRehearsal {
  size: number;
  order: PlaceOrder;
  work: number;
}

const mostTokensIn = ({ places, initial }: Skeleton): number =>
  places.reduce((most, place) => Math.max(most, initial[place]), 0);

export function isWorthRehearsing(skeleton: Skeleton): boolean {
  return skeleton.places.length <= MOST_PLACES && mostTokensIn(skeleton) >= MANY_TOKENS;
}

/**
 * With n tokens in a place, one order takes n² steps and its neighbour n⁴, and no score of the arcs tells which. But the
 * same net with a few tokens does, in a millisecond. So this runs the whole method on two such nets, forecasts the work
 * for the real one from how that grows, and climbs from order to order.
 */
export class Rehearsal {
  /** The work that the order in hand would take on the real net. It is infinite if even the smallest net is too hard. */
  forecast = Infinity;
  private runs: Cost[] = [];
  private readonly random: () => number;
  private readonly realSize: number;
  private readonly skeletons = new Map<number, Skeleton>();

  constructor(
    private readonly skeleton: Skeleton,
    readonly state: SavedRehearsal,
  ) {
    this.random = seededRandom(state.work);
    this.realSize = mostTokensIn(skeleton);
    this.consider(state.order);
  }

  /** Takes an order if it is no worse. */
  consider(order: PlaceOrder): void {
    const runs: Cost[] = [];
    for (const size of this.sizes) {
      const known = this.runs.at(runs.length);
      const run = this.run(order, size, known ? 1.6 * workOf(known) + 500 : MOST_FIRST_RUN + this.state.work);
      if (run === undefined) return;
      runs.push(run);
    }
    const forecast = this.forecastFrom(runs);
    if (forecast <= SLACK * this.forecast)
      [this.forecast, this.runs, this.state.order] = [forecast, runs, order];
  }

  /** Tries one neighbour of the order in hand, or else takes a larger net. The forecast must be finite. */
  step(): void {
    const { state } = this;
    const isLargeEnough = workOf(this.runs[1]) > Math.max(LEAST_RUN, state.work / RUNS_PER_SIZE);
    if (isLargeEnough || 2 * state.size > this.realSize) return this.consider(this.neighbourOf(state.order));
    state.size = Math.max(state.size + 1, Math.round(1.25 * state.size));
    [this.runs, this.forecast] = [[], Infinity];
    this.consider(state.order);
  }

  private get sizes(): number[] {
    return [Math.floor(this.state.size / 2), this.state.size];
  }

  /** Moves some adjacent levels elsewhere, turns them round, or both. */
  private neighbourOf(order: PlaceOrder): PlaceOrder {
    const below = (bound: number): number => Math.floor(this.random() * bound);
    const length = this.random() < 0.5 ? 1 : 1 + below(order.length);
    const from = below(order.length - length + 1);
    const [block, rest] = [order.slice(from, from + length), order.toSpliced(from, length)];
    const to = this.random() < 0.6 ? Math.max(0, from + below(7) - 3) : below(rest.length + 1);
    return rest.toSpliced(to, 0, ...(this.random() < 0.4 ? block.reverse() : block));
  }

  private forecastFrom([small, large]: Cost[]): number {
    // A sum up to n has n + 1 values, and several such have more. So powers of n + 1.5 fit better than those of n.
    const [few, more, real] = [...this.sizes, this.realSize].map((size) => Math.log(size + 1.5));
    const grown = (before: number, after: number): number =>
      (after + 1) * Math.max(1, (after + 1) / (before + 1)) ** ((real - more) / (more - few));
    // Level by level, since one that grows faster than the others hardly shows in the sum yet.
    const additions = large.additions.reduce(
      (all, count, level) => all + grown(small.additions[level] ?? 0, count),
      0,
    );
    const bytes = (large.bits * real) / more / 8;
    return (
      grown(small.markings, large.markings) +
      grown(small.sweep, large.sweep) +
      (additions * bytes) / BYTES_PER_WORK
    );
  }

  private skeletonOf(size: number): Skeleton {
    const { skeleton, skeletons, realSize } = this;
    const scaled = (tokens: number): number =>
      tokens <= FEW_TOKENS ? tokens : Math.ceil((tokens * size) / realSize);
    if (!skeletons.has(size)) skeletons.set(size, { ...skeleton, initial: skeleton.initial.map(scaled) });
    return skeletons.get(size)!;
  }

  /** Nothing, if that takes more than `limit`. */
  private run(order: PlaceOrder, size: number, limit: number): Cost | undefined {
    const diagram: Diagram = new Diagram(BYTES, () => diagram.needRoom(diagram.work > limit ? Infinity : 0));
    const task = measured(
      new Markings(new Levels(this.skeletonOf(size), order), new Worksheet(new SetOperations(diagram))),
    );
    try {
      while (diagram.work <= limit) {
        const next = task.next();
        if (next.done) return next.value;
      }
    } catch (error) {
      if (!(error instanceof DiagramFull || error instanceof Halt)) throw error;
    } finally {
      this.state.work += diagram.work + SETUP_WORK * (order.length + this.skeleton.events.length);
    }
    return undefined;
  }
}

const workOf = ({ markings, sweep }: Cost): number => markings + sweep;

function* measured(markings: Markings): Task<Cost> {
  const { sheet, levels } = markings;
  const { model } = levels.skeleton;
  yield* markings.reachable();
  const run: Cost = { markings: sheet.diagram.work, sweep: 0, additions: [], bits: 0 };
  if (model.maxDim === 1 || needsCells(model)) return run;
  yield;
  const traversal = (yield* markings.stepTraversal(sheet.at('source'), false))();
  // Only totals are carried, which is far quicker.
  traversal.first.polynomials = traversal.first.totals.edges = undefined;
  const { totals } = yield* sheet.at('steps').traverse(() => traversal);
  return {
    ...run,
    sweep: sheet.diagram.work - run.markings,
    additions: traversal.weights.additions,
    bits: totals.steps[0].toString(2).length,
  };
}
