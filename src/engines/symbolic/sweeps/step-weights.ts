import { LIMITS } from '../../../base/limits.js';
import { tooManyEvents } from '../../../semantics/finiteness.js';
import type { Model } from '../../../semantics/model.js';
import type { Diagram } from '../diagrams/diagram.js';
import {
  coefficientsOf,
  summed,
  widenedFor,
  withCopies,
  withEvents,
  type Flow,
  type Links,
  type Weights,
} from './weights.js';

/** What is known of the steps that lead to each of some nodes. */
export interface Weighed {
  /** By node, the least and the most events in such a step. The least is Infinity if there is none. */
  lowest: number[];
  highest: number[];
  totals: Weights;
  /** By dimension. The totals say how wide its coefficients must be. */
  polynomials?: Weights;
}

/** The nodes of one level that steps lead to, each with its weights. */
export interface InHand extends Weighed {
  level: number;
  nodes: number[];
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
  /** The level that the walk is on. By level, its additions, each times the mean degree of the polynomials. */
  level = 0;
  readonly additions: number[] = [];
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
        distinct && !isCut ? undefined : { bits: 64, steps: [1n], edges: isCut ? edges : undefined },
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

  summed(before: Weighed, flow: Flow): Weighed {
    const { links, firstResult, size } = flow;
    const padded = (list: number[], none: number): number[] =>
      list.concat(new Array<number>(firstResult + size - list.length).fill(none));
    const [lowest, highest] = [padded(before.lowest, Infinity), padded(before.highest, 0)];
    for (let i = 0; i < links.length; i += 2) {
      lowest[links[i + 1]] = Math.min(lowest[links[i + 1]], lowest[links[i]]);
      highest[links[i + 1]] = Math.max(highest[links[i + 1]], highest[links[i]]);
    }
    const range = { lowest: lowest.slice(firstResult), highest: highest.slice(firstResult) };
    return this.passed(before, range, links, (weights) => summed(weights, flow));
  }

  /** Gives each weight so many copies of one transition, and then sums them up by their `targets`, of which there are `size`. */
  raisedInto(before: Weighed, copies: readonly number[], targets: readonly number[], size: number): Weighed {
    const { maxDim } = this.model;
    const lowest = before.lowest.map((least, i) =>
      least + copies[i] > maxDim ? Infinity : least + copies[i],
    );
    const highest = before.highest.map((most, i) =>
      lowest[i] === Infinity ? 0 : Math.min(most + copies[i], maxDim),
    );
    if (highest.some((most) => most > LIMITS.dimension)) throw tooManyEvents(this.model);
    const links: number[] = [];
    targets.forEach((target, from) => links.push(from, targets.length + target));
    const raised = this.passed(before, { lowest, highest }, links, (weights) =>
      withEvents(weights, copies, maxDim),
    );
    return this.summed(raised, { links, firstResult: targets.length, size });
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
    const degree =
      range.highest.reduce((sum, highest) => sum + highest + 1, 0) / Math.max(1, range.highest.length);
    this.additions[this.level] = (this.additions[this.level] ?? 0) + (degree * links.length) / 2;
    this.diagram.work += Math.ceil(links.length * (1 + bytes / range.highest.length / 600));
    const totals = pass(before.totals);
    return {
      ...range,
      totals,
      polynomials: before.polynomials && pass(widenedFor(totals, before.polynomials)),
    };
  }
}
