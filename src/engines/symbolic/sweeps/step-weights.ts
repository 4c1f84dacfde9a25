import { LIMITS } from '../../../base/limits.js';
import { tooManyEvents } from '../../../semantics/finiteness.js';
import type { Model } from '../../../semantics/model.js';
import type { Diagram } from '../diagrams/diagram.js';
import { coefficientsOf, gathered, widenedFor, withCopies, type Links, type Weights } from './weights.js';

/** What is known of the steps that lead to each of some nodes. */
export interface Weighed {
  /** By node, the least and the most events in such a step. The least is Infinity if there is none. */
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

/** The steps that lead to the first node. */
export function stepsIn({ totals, polynomials }: Weighed): Steps {
  const sum = (list: bigint[]): bigint => list.reduce((a, b) => a + b);
  const byDimension = polynomials ? coefficientsOf(polynomials.steps[0], polynomials.bits) : [];
  const edges = polynomials?.edges
    ? sum(coefficientsOf(polynomials.edges[0], polynomials.bits))
    : (totals.edges?.[0] ?? 0n);
  return { byDimension, total: polynomials ? sum(byDimension) : totals.steps[0], edges };
}

/** Passes weights along links, under the rules of a model and within the room of a diagram. It changes none that it is given. */
export class StepWeights {
  constructor(
    private readonly model: Model,
    private readonly diagram: Diagram,
  ) {}

  /** Distinct steps are wanted only in total. Under `--max-dim` even a total needs the dimensions. */
  ofEmptyStep(distinct: boolean): Weighed {
    const isCut = this.model.maxDim !== Infinity;
    const edges = distinct ? undefined : [0n];
    return {
      lowest: [0],
      highest: [0],
      totals: { bits: 0, steps: [1n], edges },
      polynomials:
        distinct && !isCut ? undefined : { bits: 32, steps: [1n], edges: isCut ? edges : undefined },
    };
  }

  /** Each link starts one more copy of a transition. Links are in topological order, and may add nodes up to `size`. */
  started(before: Weighed, all: Links, size: number): Weighed {
    const { model } = this;
    const rules = { autoconcurrency: model.rules.autoconcurrency, maxDim: model.maxDim };
    const [lowest, highest] = [[...before.lowest], [...before.highest]];
    while (lowest.length < size) highest[lowest.push(Infinity) - 1] = 0;
    const source = rules.autoconcurrency ? { lowest, highest } : before;
    const links: number[] = [];
    for (let i = 0; i < all.length; i += 2) {
      const [from, to] = [all[i], all[i + 1]];
      if (source.lowest[from] >= model.maxDim) continue;
      links.push(from, to);
      lowest[to] = Math.min(lowest[to], source.lowest[from] + 1);
      highest[to] = Math.max(highest[to], Math.min(source.highest[from] + 1, model.maxDim));
      if (highest[to] > LIMITS.dimension) throw tooManyEvents(model);
    }
    return this.passed(before, { lowest, highest }, links, (weights) =>
      withCopies(weights, links, size, rules),
    );
  }

  /** The weights of `size` new nodes, each the sum of those that link to it. */
  gathered(before: Weighed, links: Links, size: number): Weighed {
    const [lowest, highest] = [Infinity, 0].map((none) => new Array<number>(size).fill(none));
    for (let i = 0; i < links.length; i += 2) {
      lowest[links[i + 1]] = Math.min(lowest[links[i + 1]], before.lowest[links[i]]);
      highest[links[i + 1]] = Math.max(highest[links[i + 1]], before.highest[links[i]]);
    }
    return this.passed(before, { lowest, highest }, links, (weights) => gathered(weights, links, size));
  }

  bytesOf({ polynomials, highest }: Pick<Weighed, 'polynomials' | 'highest'>): number {
    const each = polynomials ? (polynomials.bits / 8) * (polynomials.edges ? 2 : 1) : 0;
    return 2 * highest.reduce((sum, dimension) => sum + 150 + each * (dimension + 3), 0);
  }

  /** Makes sure of the memory for the new weights, and puts their work on the clock. */
  private passed(
    before: Weighed,
    range: Pick<Weighed, 'lowest' | 'highest'>,
    links: Links,
    pass: (weights: Weights) => Weights,
  ): Weighed {
    const bytes = this.bytesOf({ ...before, ...range });
    this.diagram.needRoom(bytes / 8);
    this.diagram.work += Math.ceil(links.length * (1 + bytes / range.highest.length / 600));
    const totals = pass(before.totals);
    return {
      ...range,
      totals,
      polynomials: before.polynomials && pass(widenedFor(totals, before.polynomials)),
    };
  }
}
