import { hash } from 'node:crypto';
import { seededRandom } from '../../../base/random.js';
import { remembered } from '../../../base/remembered.js';
import { timed, type Diagnosis } from '../diagnosis.js';
import type { PlaceOrder } from '../levels.js';
import { placesOf, type Skeleton } from '../skeleton.js';
import { Annealer, type Annealing, type Cooling } from './annealing.js';
import { force } from './force.js';
import { type Hypergraph, hypergraphOf, totalSpan, variablesOf } from './hypergraph.js';
import { invariantsOf } from './invariant-ranks.js';
import { oneTokenSets } from './one-token-sets.js';
import { wavefront } from './wavefront.js';

const FIRST_WORK = 600_000;

/** The graph in which places that hold one token among them are one variable, if that makes a difference. */
const groupsOf = remembered((skeleton: Skeleton): Hypergraph | false => {
  const sets = oneTokenSets(skeleton);
  const variables = variablesOf(skeleton, sets);
  return variables.length < 0.9 * skeleton.places.length && hypergraphOf(skeleton, variables, sets);
});

const singlePlacesOf = remembered(
  (skeleton: Skeleton): [Hypergraph, invariants: Uint16Array[] | undefined] => [
    hypergraphOf(skeleton, variablesOf(skeleton, []), []),
    invariantsOf(skeleton),
  ],
);

/** Where the search for orders stands. An arrangement is of `groups` of places that can share a level, or of single `places`. */
export interface SavedCandidates {
  /** Each round takes more care than the one before. */
  round: number;
  /** The annealings of this round that are done, and the one in progress with the arrangement that it began from. */
  annealed: ('groups' | 'places')[];
  cooling?: Cooling & { start: number[] };
  /** The result of the last annealing of each kind. */
  groups?: number[];
  places?: number[];
  /** Hashes of the orders that were proposed. */
  seen: Set<string>;
}

/** Proposes orders of places without end, the quick ones first. `work` says how much that has taken. */
export class Candidates {
  work = 0;

  constructor(
    private readonly skeleton: Skeleton,
    private readonly diagnosis: Diagnosis,
    private readonly state: SavedCandidates = { round: 0, annealed: [], seen: new Set() },
  ) {}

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
    for (; ; state.round++, state.annealed = []) {
      const grouped = timed(this.diagnosis, 'invariants', () => groupsOf(skeleton));
      if (grouped) yield* this.ordersOfGroups(grouped);
      const numbers = positionsOfPlaces(skeleton);
      const expanded = grouped
        ? state.groups!.flatMap((group) => grouped.variables[group].map((place) => numbers.get(place)!))
        : undefined;
      yield* this.ordersOfPlaces(
        ...timed(this.diagnosis, 'invariants', () => singlePlacesOf(skeleton)),
        expanded,
      );
    }
  }

  /** Analyses the net now, and not when the first order needs it. */
  prepare(): void {
    groupsOf(this.skeleton);
    singlePlacesOf(this.skeleton);
  }

  private get roundWork(): number {
    return FIRST_WORK * Math.min(4 ** this.round, 8 * this.round + 1, 100);
  }

  private *ordersOfGroups(graph: Hypergraph): Generator<PlaceOrder | undefined> {
    const { round, state } = this;
    if (!state.annealed.includes('groups')) {
      const start = state.cooling?.start ?? this.start(graph, round);
      const mean = totalSpan(graph, start) / start.length + 1;
      const cost = (weight: number): number => weight + (weight * weight) / mean;
      yield* this.anneal('groups', graph, start, {
        cost,
        heat: round === 0 ? 0.02 : 0.3,
        work: this.roundWork,
        seed: round,
      });
    }
    yield* this.bothWays(graph, state.groups!);
  }

  /** `expanded` is the arrangement of the groups, place by place. */
  private *ordersOfPlaces(
    graph: Hypergraph,
    invariants?: Uint16Array[],
    expanded?: number[],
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
        seed: round,
      };
      const cheapest = (): number[] => {
        const starts = [
          this.start(graph, round),
          document,
          expanded,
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
    this.work += size * rounds;
    return starts.reduce((a, b) => (totalSpan(graph, b) < totalSpan(graph, a) ? b : a));
  }

  private *anneal(
    kind: 'groups' | 'places',
    graph: Hypergraph,
    start: number[],
    settings: Annealing,
  ): Generator<undefined> {
    const { state } = this;
    const saved = state.cooling;
    const fresh = new Annealer(graph, start, settings);
    const before = fresh.cost;
    const annealer = saved
      ? new Annealer(graph, saved.arrangement, { ...settings, seed: settings.seed + saved.slides })
      : fresh;
    const work = this.work - (saved?.work ?? 0);
    for (const cooling of annealer.run(saved)) {
      state.cooling = { ...cooling, start };
      this.work = work + cooling.work;
      yield;
    }
    state[kind] = annealer.cost < before ? annealer.arrangement : start;
    state.cooling = undefined;
    state.annealed.push(kind);
  }

  private *unseen(order: PlaceOrder): Generator<PlaceOrder, void> {
    const { seen } = this.state;
    if (seen.size < seen.add(hash('sha1', order.join(';'))).size) yield order;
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
