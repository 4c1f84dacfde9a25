import { hash } from 'node:crypto';
import { seededRandom } from '../../../base/random.js';
import { remembered } from '../../../base/remembered.js';
import { timed, type Diagnosis } from '../diagnosis.js';
import type { PlaceOrder } from '../levels.js';
import { placesOf, type Skeleton } from '../../../structure/skeleton.js';
import { Annealer, type Annealing, type Cooling } from './annealing.js';
import { force } from './force.js';
import { frontierGraphOf, frontierOrder } from './frontier-order.js';
import { groupingsOf, type Grouping } from './groupings.js';
import { type Hypergraph, hypergraphOf, totalSpan, variablesOf } from './hypergraph.js';
import { invariantsOf } from './invariant-ranks.js';

import { isWorthRehearsing, type SavedRehearsal } from './rehearsal.js';
import { RehearsedOrders } from './rehearsed-orders.js';
import { wavefront } from './wavefront.js';

const FIRST_WORK = 600_000;
/** In the units of a diagram. */
const [FIRST_REHEARSAL, LAST_REHEARSAL] = [2.5e6, 1e8];

const singlePlacesOf = remembered(
  (skeleton: Skeleton): [Hypergraph, invariants: Uint16Array[] | undefined] => [
    hypergraphOf(skeleton, variablesOf(skeleton, []), []),
    invariantsOf(skeleton),
  ],
);

const frontiersOf = remembered((skeleton: Skeleton): Hypergraph => {
  const { variables } = groupingsOf(skeleton).at(-1)?.graph ?? singlePlacesOf(skeleton)[0];
  return frontierGraphOf(skeleton, variables);
});

/** An arrangement is of groups of places that can share a level, of single `places`, or of either for their `frontiers`. */
type Kind = Grouping['kind'] | 'places' | 'frontiers';

/** Where the search for orders stands. */
export interface SavedCandidates {
  /** Each round takes more care than the one before. */
  round: number;
  /** The annealings of this round that are done, and the one in progress with the arrangement that it began from. */
  annealed: Kind[];
  cooling?: Cooling & { start: number[] };
  /** The result of the last annealing of each kind. */
  processes?: number[];
  groups?: number[];
  places?: number[];
  frontiers?: number[];
  rehearsal?: SavedRehearsal;
  /** Hashes of the orders that were proposed. */
  seen: Set<string>;
}

/** Proposes orders of places without end, the quick ones first. */
export class Candidates {
  private scoringWork = 0;
  private readonly rehearsed: RehearsedOrders;

  constructor(
    private readonly skeleton: Skeleton,
    private readonly diagnosis: Diagnosis,
    private readonly isHelper = false,
    private readonly state: SavedCandidates = { round: +isHelper, annealed: [], seen: new Set() },
  ) {
    this.rehearsed = new RehearsedOrders(skeleton, state);
  }

  /** How much all that has taken. */
  get work(): number {
    return this.scoringWork + this.rehearsed.work;
  }

  get round(): number {
    return this.state.round;
  }

  save(): SavedCandidates {
    return this.state;
  }

  /** It yields nothing where it only pauses. */
  *all(): Generator<PlaceOrder | undefined, void> {
    const { skeleton, state } = this;
    if (skeleton.places.length < 2) return yield* this.unseen(variablesOf(skeleton, []));
    if (this.isHelper && isWorthRehearsing(skeleton)) {
      // These only give the rehearsal somewhere to begin. The other thread is trying them already.
      for (const order of this.ordersByScores()) if (!order) yield;
      for (let work = FIRST_REHEARSAL; work < LAST_REHEARSAL && (yield* this.rehearse(work));) work *= 2;
      state.annealed = [];
    }
    for (; ; state.round++, state.annealed = []) {
      yield* this.ordersByScores();
      if (state.round > 0 && isWorthRehearsing(skeleton))
        yield* this.rehearse(Math.min(FIRST_REHEARSAL * 2 ** (state.round - 1), LAST_REHEARSAL));
    }
  }

  private *ordersByScores(): Generator<PlaceOrder | undefined, void> {
    const { skeleton, state, diagnosis } = this;
    const groupings = timed(diagnosis, 'invariants', () => groupingsOf(skeleton));
    for (const grouping of groupings) yield* this.ordersOfGroups(grouping);
    const [grouped, numbers] = [groupings.length > 0, positionsOfPlaces(skeleton)];
    const expanded = groupings.map(({ kind, graph }) =>
      state[kind]!.flatMap((group) => graph.variables[group].map((place) => numbers.get(place)!)),
    );
    const hasSweep = skeleton.model.maxDim > 1;
    if (grouped && hasSweep) yield* this.orderOfFrontiers();
    // Where there are groups, single places seldom do better. At first they are left to the other thread.
    if (grouped && this.isHelper && state.round < 3 && !isWorthRehearsing(skeleton)) return;
    yield* this.ordersOfPlaces(...timed(diagnosis, 'invariants', () => singlePlacesOf(skeleton)), expanded);
    if (!grouped && hasSweep) yield* this.orderOfFrontiers();
  }

  private *rehearse(work: number): Generator<PlaceOrder | undefined, boolean> {
    for (const orders = this.rehearsed.until(work); ;) {
      const next = orders.next();
      if (next.done) return next.value;
      if (next.value) yield* this.unseen(next.value);
      else yield;
    }
  }

  private *orderOfFrontiers(): Generator<PlaceOrder | undefined> {
    const { round, state, skeleton } = this;
    const graph = frontiersOf(skeleton);
    if (!state.annealed.includes('frontiers')) {
      const start = state.cooling?.start ?? frontierOrder(graph, seededRandom(this.seed));
      yield* this.anneal('frontiers', graph, start, {
        cost: (size) => size * size,
        heat: round === 0 ? 0.02 : 0.2,
        work: this.roundWork / 2,
        seed: this.seed,
      });
    }
    yield* this.unseen(state.frontiers!.map((variable) => graph.variables[variable]));
  }

  /** A helper's differ from those of the other thread. */
  private get seed(): number {
    return this.round + (this.isHelper ? 1000 : 0);
  }

  /** Analyses the net now, and not when the first order needs it. */
  prepare(): void {
    groupingsOf(this.skeleton);
    singlePlacesOf(this.skeleton);
  }

  private get roundWork(): number {
    return FIRST_WORK * Math.min(4 ** this.round, 8 * this.round + 1, 100);
  }

  private *ordersOfGroups({ kind, graph }: Grouping): Generator<PlaceOrder | undefined> {
    const { round, state } = this;
    if (!state.annealed.includes(kind)) {
      const start = state.cooling?.start ?? this.start(graph, this.seed);
      const mean = totalSpan(graph, start) / start.length + 1;
      const cost = (weight: number): number => weight + (weight * weight) / mean;
      yield* this.anneal(kind, graph, start, {
        cost,
        heat: round === 0 ? 0.02 : 0.3,
        work: this.roundWork,
        seed: this.seed,
      });
    }
    yield* this.bothWays(graph, state[kind]!);
  }

  /** `expanded` are the arrangements of the groups, place by place. */
  private *ordersOfPlaces(
    graph: Hypergraph,
    invariants: Uint16Array[] | undefined,
    expanded: number[][],
  ): Generator<PlaceOrder | undefined> {
    const { round, state, skeleton } = this;
    const document = [...graph.variables.keys()];
    if (!state.annealed.includes('places')) {
      const scale =
        Math.min(1, graph.variables.length / graph.edges.length) /
        (2 * Math.log2(2 + tokensPerPlace(skeleton)));
      const cost = (weight: number, rank: number): number => rank + (rank * rank) / 4 + scale * weight;
      const settings = {
        cost,
        invariants,
        heat: round === 0 ? 0.03 : 0.15,
        work: 2 * this.roundWork,
        seed: this.seed,
      };
      const cheapest = (): number[] => {
        const starts = [
          this.start(graph, this.seed),
          document,
          ...expanded,
          round % 2 === 1 ? state.places : undefined,
        ].filter((start) => start !== undefined);
        const costs = starts.map((start) => new Annealer(graph, start, settings).cost);
        return starts[costs.indexOf(Math.min(...costs))];
      };
      yield* this.anneal('places', graph, state.cooling?.start ?? cheapest(), settings);
    }
    yield* this.bothWays(graph, state.places!);
    // Modellers often list places in a good order, which no cost function credits.
    if (round === 0) yield* this.bothWays(graph, document);
    if (round === 0) yield* this.bothWays(graph, this.start(graph, 0));
  }

  private start(graph: Hypergraph, seed: number): number[] {
    const size = graph.edges.reduce((sum, { variables }) => sum + variables.length, graph.variables.length);
    const rounds = Math.min(60, Math.ceil(1e6 / size));
    const document = [...graph.variables.keys()];
    const front = wavefront(graph, Math.floor(seededRandom(seed)() * document.length));
    const starts = [force(graph, front, rounds), ...(seed % 2 === 0 ? [force(graph, document, rounds)] : [])];
    this.scoringWork += size * rounds;
    return starts.reduce((a, b) => (totalSpan(graph, b) < totalSpan(graph, a) ? b : a));
  }

  private *anneal(kind: Kind, graph: Hypergraph, start: number[], settings: Annealing): Generator<undefined> {
    const { state } = this;
    const saved = state.cooling;
    const fresh = new Annealer(graph, start, settings);
    const before = fresh.cost;
    const annealer = saved
      ? new Annealer(graph, saved.arrangement, { ...settings, seed: settings.seed + saved.slides })
      : fresh;
    const work = this.scoringWork - (saved?.work ?? 0);
    for (const cooling of annealer.run(saved)) {
      state.cooling = { ...cooling, start };
      this.scoringWork = work + cooling.work;
      yield;
    }
    state[kind] = annealer.cost < before ? annealer.arrangement : start;
    state.cooling = undefined;
    state.annealed.push(kind);
  }

  private *unseen(order: PlaceOrder): Generator<PlaceOrder, void> {
    const { seen } = this.state;
    if (seen.size === seen.add(hash('sha1', order.join(';'))).size) return;
    this.rehearsed.offer(order);
    yield order;
  }

  /** Saturation gains most where transitions belong to low levels, so that direction comes first. */
  private *bothWays({ variables }: Hypergraph, arrangement: number[]): Generator<PlaceOrder> {
    const order = arrangement.map((variable) => variables[variable]);
    const position = new Int32Array(this.skeleton.initial.length);
    order.forEach((places, at) => places.forEach((place) => (position[place] = at)));
    let lean = 0;
    for (const event of this.skeleton.events) {
      const positions = placesOf(event)
        .map((place) => position[place])
        .sort((a, b) => a - b);
      if (positions.length > 0) lean += positions[0] + positions.at(-1)! - (order.length - 1);
    }
    for (const way of lean >= 0 ? [order, order.toReversed()] : [order.toReversed(), order])
      yield* this.unseen(way);
  }
}

function positionsOfPlaces({ places }: Skeleton): Map<number, number> {
  return new Map(places.map((place, variable) => [place, variable]));
}

function tokensPerPlace({ initial }: Skeleton): number {
  return initial.reduce((most, tokens) => Math.max(most, tokens), 1) - 1;
}
