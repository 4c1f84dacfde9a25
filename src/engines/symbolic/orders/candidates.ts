import { hash } from 'node:crypto';
import { seededRandom } from '../../../base/random.js';
import type { PlaceOrder } from '../levels.js';
import { placesOf, type Skeleton } from '../skeleton.js';
import { Annealer, type Annealing } from './annealing.js';
import { force } from './force.js';
import { type Hypergraph, hypergraphOf, totalSpan, variablesOf } from './hypergraph.js';
import { invariantsOf } from './invariant-ranks.js';
import { oneTokenSets } from './one-token-sets.js';
import { wavefront } from './wavefront.js';

const FIRST_WORK = 600_000;

/** Proposes orders of places without end, the quick ones first. `work` says how much that has taken. */
export class Candidates {
  work = 0;
  private readonly seen = new Set<string>();

  /** Each `round` of orders takes more care than the one before. */
  constructor(
    private readonly skeleton: Skeleton,
    public round = 0,
  ) {}

  /** It yields nothing where it only pauses. */
  *all(): Generator<PlaceOrder | undefined> {
    const { skeleton } = this;
    if (skeleton.places.length < 2) {
      yield variablesOf(skeleton, []);
      return;
    }
    const sets = oneTokenSets(skeleton);
    const variables = variablesOf(skeleton, sets);
    const grouped =
      variables.length < 0.9 * skeleton.places.length ? hypergraphOf(skeleton, variables, sets) : undefined;
    let groups: number[] | undefined;
    let places: number[] | undefined;
    let single: Hypergraph | undefined;
    let invariants: Uint16Array[] | undefined;
    for (; ; this.round++) {
      const { round } = this;
      const work = FIRST_WORK * Math.min(4 ** round, 8 * round + 1, 100);
      if (grouped) {
        const mean = totalSpan(grouped, (groups = this.start(grouped, round))) / groups.length + 1;
        const cost = (weight: number): number => weight + (weight * weight) / mean;
        groups = yield* this.anneal(grouped, groups, {
          cost,
          heat: round === 0 ? 0.02 : 0.3,
          work,
          seed: round,
        });
        yield* this.bothWays(grouped, groups);
      }
      if (single === undefined) {
        single = hypergraphOf(skeleton, variablesOf(skeleton, []), []);
        invariants = invariantsOf(skeleton);
      }
      const numbers = positionsOfPlaces(skeleton);
      const expanded = groups?.flatMap((variable) =>
        grouped!.variables[variable].map((place) => numbers.get(place)!),
      );
      const scale =
        Math.min(1, single.variables.length / single.edges.length) /
        (2 * Math.log2(2 + tokensPerPlace(skeleton)));
      const cost = (weight: number, rank: number): number => rank + (rank * rank) / 4 + scale * weight;
      const settings = { cost, invariants, heat: round === 0 ? 0.03 : 0.15, work: 2 * work, seed: round };
      const starts = [
        this.start(single, round),
        [...single.variables.keys()],
        expanded ?? [],
        (round % 2 === 1 && places) || [],
      ].filter(({ length }) => length > 0);
      const costs = starts.map((start) => new Annealer(single!, start, settings).cost);
      places = yield* this.anneal(single, starts[costs.indexOf(Math.min(...costs))], settings);
      yield* this.bothWays(single, places);
      // Modellers often list places in a good order, which no cost function credits.
      if (round === 0) yield* this.bothWays(single, [...single.variables.keys()]);
      if (round === 0) yield* this.bothWays(single, this.start(single, 0));
    }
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

  private *anneal(graph: Hypergraph, start: number[], settings: Annealing): Generator<undefined, number[]> {
    const annealer = new Annealer(graph, start, settings);
    const before = annealer.cost;
    const { work } = this;
    for (const pauses = annealer.run(); !pauses.next().done; yield) this.work = work + annealer.work;
    return annealer.cost < before ? annealer.arrangement : start;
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
    for (const way of lean >= 0 ? [order, order.toReversed()] : [order.toReversed(), order]) {
      if (this.seen.size < this.seen.add(hash('sha1', way.join(';'))).size) yield way;
    }
  }
}

function positionsOfPlaces({ places }: Skeleton): Map<number, number> {
  return new Map(places.map((place, variable) => [place, variable]));
}

function tokensPerPlace({ initial }: Skeleton): number {
  return initial.reduce((most, tokens) => Math.max(most, tokens), 1) - 1;
}
