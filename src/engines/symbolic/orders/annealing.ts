import { seededRandom } from '../../../base/random.js';
import { cutsOf, type Hypergraph, positionsIn } from './hypergraph.js';
import { InvariantRanks } from './invariant-ranks.js';

/** How far a variable may move at a time. */
const REACH = 60;

export interface Annealing {
  /** The cost of a cut that edges of this weight cross, and this many invariants. */
  cost(weight: number, rank: number): number;
  invariants?: readonly Uint16Array[];
  /** The first temperature, as a share of the mean cost of a cut. */
  heat: number;
  work: number;
  seed: number;
}

/** How far an annealing has come. */
export interface Cooling {
  arrangement: number[];
  /** The temperature at the start. */
  heat: number;
  slides: number;
  work: number;
}

/** Improves an arrangement: again and again a variable slides through its neighbourhood, and a Boltzmann draw leaves it somewhere. */
export class Annealer {
  private ownWork = 0;
  readonly arrangement: number[];
  private readonly position: Int32Array;
  private readonly cuts: Float64Array;
  private readonly ranks: InvariantRanks | undefined;
  private readonly random: () => number;
  /** By position of the sliding variable: how much heavier the cut after it is than the cut before it. */
  private readonly leaning = new Float64Array(2 * REACH + 3);
  private readonly costs = new Float64Array(2 * REACH + 1);

  constructor(
    private readonly graph: Hypergraph,
    start: readonly number[],
    private readonly settings: Annealing,
  ) {
    this.arrangement = [...start];
    this.position = positionsIn(start);
    this.cuts = cutsOf(graph, start);
    this.ranks = settings.invariants && new InvariantRanks(settings.invariants, this.arrangement);
    this.random = seededRandom(settings.seed);
  }

  get work(): number {
    return this.ownWork + (this.ranks?.work ?? 0);
  }

  get cost(): number {
    return this.cuts.reduce((sum, _, cut) => sum + this.costAt(cut), 0);
  }

  /** Pauses now and then, and says how far it is. An annealer made from such an arrangement goes on `from` there. */
  *run(from?: Cooling): Generator<Cooling> {
    const { settings, arrangement } = this;
    const heat = from?.heat ?? (settings.heat * this.cost) / arrangement.length;
    const mostSlides = 400 * arrangement.length;
    if (from) this.ownWork += from.work - this.work;
    for (let slides = from?.slides ?? 0; ; slides++) {
      const done = slides === 0 ? 0 : Math.max(this.work / settings.work, (slides - 1) / mostSlides);
      if (done >= 1) return;
      this.slide(Math.floor(this.random() * arrangement.length), heat * Math.max(0, 1 - done / 0.85) ** 2);
      if (slides % 256 === 0) yield { arrangement, heat, slides: slides + 1, work: this.work };
    }
  }

  private costAt(cut: number): number {
    return this.settings.cost(this.cuts[cut], this.ranks?.ranks[cut] ?? 0);
  }

  private slide(variable: number, temperature: number): void {
    const { costs, position } = this;
    const from = position[variable];
    const [low, high] = [Math.max(0, from - REACH), Math.min(this.arrangement.length - 1, from + REACH)];
    this.weigh(variable, low, high);
    while (position[variable] > low) this.swap(position[variable] - 1, variable, low);
    costs[0] = 0;
    let least = 0;
    for (let at = low; at < high; at++) {
      const before = this.costAt(at + 1);
      this.swap(at, variable, low);
      least = Math.min(least, (costs[at + 1 - low] = costs[at - low] + this.costAt(at + 1) - before));
    }
    let [chosen, total] = [from, 0];
    for (let at = low; at <= high; at++) {
      const excess = (costs[at - low] - least) / (temperature + 1e-6);
      const chance = excess > 12 ? 0 : Math.exp(-excess);
      if (chance > 0 && this.random() * (total += chance) < chance) chosen = at;
    }
    while (position[variable] > chosen) this.swap(position[variable] - 1, variable, low);
    this.ownWork += (this.ranks ? 6 : 3) * (high - low) + 10;
  }

  /** Fills `leaning`. Its index `k` is the gap in the row of the other variables where the variable has position `low + k`. */
  private weigh(variable: number, low: number, high: number): void {
    const { leaning, position } = this;
    const own = position[variable];
    leaning.fill(0);
    const gapAfter = (at: number): number =>
      Math.min(Math.max((at > own ? at : at + 1) - low, 0), high - low + 1);
    for (const { variables, weight, anchor } of this.graph.incident[variable]) {
      let first = this.arrangement.length;
      let last = 0;
      for (const other of variables) {
        if (other === variable) continue;
        if (position[other] < first) first = position[other];
        if (position[other] > last) last = position[other];
      }
      // Before all others, the variable begins the edge; after all of them, it ends it.
      if (anchor !== variable) leaning[0] += weight;
      leaning[gapAfter(first)] -= weight;
      if (anchor === undefined) leaning[gapAfter(last)] -= weight;
      this.ownWork += variables.length / 2;
    }
    for (let gap = 1; gap <= high - low; gap++) leaning[gap] += leaning[gap - 1];
  }

  /** Swaps the variables at `at` and `at + 1`, one of which is sliding. Only the cut between them changes. */
  private swap(at: number, sliding: number, low: number): void {
    const { arrangement, position, cuts, leaning } = this;
    const a = arrangement[at];
    const b = arrangement[at + 1];
    arrangement[(position[b] = at)] = b;
    arrangement[(position[a] = at + 1)] = a;
    cuts[at + 1] = a === sliding ? cuts[at + 2] - leaning[at + 1 - low] : cuts[at] + leaning[at - low];
    this.ranks?.swapped(at);
  }
}
