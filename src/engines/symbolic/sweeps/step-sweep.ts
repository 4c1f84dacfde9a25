import { LIMITS } from '../../../base/limits.js';
import { checkCopies, tooManyEvents } from '../../../semantics/finiteness.js';
import type { Model } from '../../../semantics/model.js';
import { EDGES, LEAF, NO_PATH, type Roots, SIZE } from '../diagrams/diagram.js';
import { chainsByLevel, type Markings, type Sweep, visitAll } from './sweep.js';
import { coefficientsOf, gathered, type Links, makeRoom, startCopies, type Weights } from './weights.js';

const NARROW = 64;

export interface StepSweepState {
  level: number;
  /** How many transitions of the level are done. */
  done: number;
  nodes: number[];
  /** By node, the least and the most events in a step that leads to it. */
  lowest: number[];
  highest: number[];
  totals: Weights;
  /** By dimension. The totals say how wide its coefficients must be. */
  polynomials?: Weights;
}

export interface Steps {
  byDimension: bigint[];
  total: bigint;
  /** Summed over the steps, their distinct events. */
  edges: bigint;
}

/**
 * Counts the pairs of a marking M and a step U with pre(U) ≤ M: the cells of a plain net. Taking a transition's inputs
 * from every marking of a set is one to one, and a transition is dealt with at the level of its first input. After
 * that no transition looks at the level again, so the count splits over the children, and one sweep from the root
 * down does it. For `distinct` steps, whatever their marking, a node passes its weight to the union of its children.
 */
export class StepSweep implements Sweep<StepSweepState, Steps> {
  readonly state: StepSweepState;
  private readonly chains: { event: number; chain: number }[][];
  private readonly model: Model;

  constructor(
    private readonly markings: Markings,
    private readonly distinct: boolean,
    saved?: StepSweepState,
  ) {
    const { levels, root } = markings;
    this.model = levels.skeleton.model;
    this.chains = chainsByLevel(markings, ({ pre }) => levels.taking(pre));
    const isCut = this.model.maxDim !== Infinity;
    this.state = saved ?? {
      level: levels.count,
      done: 0,
      nodes: [root],
      lowest: [0],
      highest: [0],
      totals: { bits: 0, steps: [1n], edges: distinct ? undefined : [0n] },
      polynomials:
        distinct && !isCut
          ? undefined
          : { bits: 32, steps: [1n], edges: isCut && !distinct ? [0n] : undefined },
    };
  }

  get bytes(): number {
    return this.bytesFor(this.state.highest);
  }

  get isNarrow(): boolean {
    return this.state.nodes.length <= NARROW;
  }

  readonly roots: Roots = (visit) => visitAll(this.state.nodes, visit);

  step(): Steps | undefined {
    const { state } = this;
    const next = this.chains[state.level][state.done];
    if (next === undefined && state.level === 0) return this.result();
    if (next === undefined) this.descend();
    else if (state.level === 0) this.startFreely(next.event);
    else this.start(next.chain);
    state.done = next === undefined ? 0 : state.done + 1;
    return undefined;
  }

  private start(chain: number): void {
    const { state, model } = this;
    const { sets } = this.markings;
    const nodes = [...state.nodes];
    const lowest = [...state.lowest];
    let indices: Map<number, number> | undefined;
    const pairs: [from: number, to: number][] = [];
    // Nodes are added breadth first, so those up to `layerEnd` have at least `copies` copies running.
    const mostCopies = model.rules.autoconcurrency ? model.maxDim : 1;
    for (let from = 0, copies = 0, layerEnd = nodes.length; from < nodes.length; from++) {
      if (from === layerEnd) [copies, layerEnd] = [copies + 1, nodes.length];
      if (copies >= mostCopies) break;
      const target = sets.image(nodes[from], state.level, chain);
      if (target === NO_PATH) continue;
      indices ??= new Map(nodes.map((node, index) => [node, index]));
      if (!indices.has(target)) indices.set(target, nodes.push(target) - 1);
      pairs.push([from, indices.get(target)!]);
      if (pairs.length % 4096 === 0) sets.diagram.needRoom(40 * pairs.length);
    }
    sets.diagram.work += nodes.length * (indices ? 3 : 1);
    if (pairs.length === 0) return;
    // Starting lowers the largest value of a node, so that gives a topological order.
    const words = sets.diagram.nodes;
    const largest = nodes.map((node) => words[node + words[node + SIZE]]);
    const links = pairs.sort(([a], [b]) => largest[b] - largest[a]).flat();
    this.pass(nodes, lowest, links);
  }

  /** A transition that consumes nothing joins any step, as often as the rules allow. */
  private startFreely(event: number): void {
    const { state, model } = this;
    const copies = model.rules.autoconcurrency ? model.maxDim : 1;
    checkCopies(model, event, copies);
    const nodes = new Array<number>(copies + 1).fill(LEAF);
    this.pass(
      nodes,
      [...state.lowest],
      nodes.slice(1).flatMap((_, copy) => [copy, copy + 1]),
    );
    this.gather(
      [LEAF],
      state.nodes.flatMap((_, copy) => [copy, 0]),
    );
  }

  private pass(nodes: number[], lowest: number[], all: Links): void {
    const { state, model } = this;
    const { autoconcurrency } = model.rules;
    const highest = [...state.highest];
    const links: number[] = [];
    while (lowest.length < nodes.length) highest[lowest.push(Infinity) - 1] = 0;
    for (let i = 0; i < all.length; i += 2) {
      const [from, to] = [all[i], all[i + 1]];
      const source = autoconcurrency ? { lowest, highest } : state;
      if (source.lowest[from] >= model.maxDim) continue;
      links.push(from, to);
      lowest[to] = Math.min(lowest[to], source.lowest[from] + 1);
      highest[to] = Math.max(highest[to], Math.min(source.highest[from] + 1, model.maxDim));
      if (highest[to] > LIMITS.dimension) throw tooManyEvents(model);
    }
    this.afford(highest, links);
    const rules = { autoconcurrency, maxDim: model.maxDim };
    startCopies(state.totals, links, nodes.length, rules);
    if (state.polynomials) makeRoom(state.polynomials, state.totals);
    if (state.polynomials) startCopies(state.polynomials, links, nodes.length, rules);
    Object.assign(state, { nodes, lowest, highest });
  }

  private descend(): void {
    const { sets } = this.markings;
    const { diagram } = sets;
    const below = new Map<number, number>();
    const links: number[] = [];
    this.state.nodes.forEach((node, from) => {
      if (this.state.lowest[from] === Infinity) return;
      const link = (child: number): void => {
        if (!below.has(child)) below.set(child, below.size);
        links.push(from, below.get(child)!);
      };
      let all = NO_PATH;
      for (let edge = 1; edge < diagram.nodes[node + SIZE]; edge += 2) {
        if (this.distinct) all = sets.union(all, diagram.nodes[node + EDGES + edge]);
        else link(diagram.nodes[node + EDGES + edge]);
      }
      if (this.distinct) link(all);
      diagram.needRoom(3 * links.length);
    });
    this.gather([...below.keys()], links);
    this.state.level--;
  }

  private gather(nodes: number[], links: Links): void {
    const { state } = this;
    const lowest = nodes.map(() => Infinity);
    const highest = nodes.map(() => 0);
    for (let i = 0; i < links.length; i += 2) {
      lowest[links[i + 1]] = Math.min(lowest[links[i + 1]], state.lowest[links[i]]);
      highest[links[i + 1]] = Math.max(highest[links[i + 1]], state.highest[links[i]]);
    }
    this.afford(highest, links);
    const totals = gathered(state.totals, links, nodes.length);
    if (state.polynomials) makeRoom(state.polynomials, totals);
    const polynomials = state.polynomials && gathered(state.polynomials, links, nodes.length);
    Object.assign(state, { nodes, lowest, highest, totals, polynomials });
  }

  /** Makes sure of the memory for new weights, and puts their work on the clock. */
  private afford(highest: readonly number[], links: Links): void {
    const { diagram } = this.markings.sets;
    const bytes = this.bytesFor(highest);
    diagram.needRoom(bytes / 8);
    diagram.work += Math.ceil(links.length * (1 + bytes / highest.length / 600));
  }

  private bytesFor(highest: readonly number[]): number {
    const { polynomials } = this.state;
    const each = polynomials ? (polynomials.bits / 8) * (polynomials.edges ? 2 : 1) : 0;
    return 2 * highest.reduce((sum, dimension) => sum + 150 + each * (dimension + 3), 0);
  }

  private result(): Steps {
    const { totals, polynomials } = this.state;
    const sum = (list: bigint[]): bigint => list.reduce((a, b) => a + b);
    const byDimension = polynomials ? coefficientsOf(polynomials.steps[0], polynomials.bits) : [];
    const edges = polynomials?.edges
      ? sum(coefficientsOf(polynomials.edges[0], polynomials.bits))
      : (totals.edges?.[0] ?? 0n);
    return { byDimension, total: polynomials ? sum(byDimension) : totals.steps[0], edges };
  }
}
