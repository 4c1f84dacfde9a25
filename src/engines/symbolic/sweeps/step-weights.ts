import { dropped } from '../../../base/garbage.js';
import { LIMITS } from '../../../base/limits.js';
import type { Task } from '../../../base/task.js';
import { tooManyEvents } from '../../../semantics/finiteness.js';
import type { Model } from '../../../semantics/model.js';
import type { Diagram } from '../diagrams/diagram.js';
import { BothEnds, BYTES_PER_WORK, bytesOfEach, type Passage, type Shape } from './both-ends.js';
import { bytesOfCompact, compact, rangesAlong, type Flow, type Ranges } from './flows.js';
import type { Traversal } from './traversal.js';
import { bitsFor, coefficientsOf, passedAlong, roomyBits, withBits, type Weights } from './weights.js';
import type { Worksheet } from './worksheet.js';

/** Flows are deferred once a polynomial has so many bytes. */
const LARGE_POLYNOMIAL = 200;
const MOST_DEFERRED = 1 << 14;
/** For a node, its place in the lists and its totals. */
export const NODE_BYTES = 300;
/** Garbage is collected before each flow that takes this share of the room. */
const GARBAGE_SHARE = 0.1;

/** What is known of the steps that lead to each of some nodes. */
export interface Weighed extends Ranges {
  totals: Weights;
  shape: Shape;
  /** By dimension. Where flows are `deferred`, they are those before the first. */
  polynomials?: Weights;
  deferred: Passage[];
  deferredBytes: number;
}

/** The nodes of one level that steps lead to, each with its weights. */
export interface InHand extends Weighed {
  level: number;
  nodes: number[];
}

/** A traversal that brings the weights of all steps to the leaf. */
export type WeighingTraversal = Traversal<InHand, unknown> & { weights: StepWeights };

export interface Steps {
  byDimension: bigint[];
  total: bigint;
  /** Summed over the steps, their distinct events. */
  edges: bigint;
}

const sumOf = (list: bigint[]): bigint => list.reduce((a, b) => a + b, 0n);

/** The steps that a traversal brings to the leaf. */
export function* stepsBy(sheet: Worksheet, traversal: () => WeighingTraversal): Task<Steps> {
  const down = sheet.at('polynomial');
  const { totals, shape, polynomials, deferred, deferredBytes } = yield* down.value(() =>
    down.traverse(traversal),
  );
  const bothEnds = (): BothEnds => new BothEnds(sheet.diagram, polynomials!, deferred, deferredBytes);
  const byDimension =
    deferred.length > 0
      ? coefficientsOf((yield* sheet.traverse(bothEnds)).sum, shape.bits)
      : polynomials && coefficientsOf(polynomials.steps[0], polynomials.bits);
  return {
    byDimension: byDimension ?? [],
    total: byDimension ? sumOf(byDimension) : totals.steps[0],
    edges: polynomials?.edges
      ? sumOf(coefficientsOf(polynomials.edges[0], polynomials.bits))
      : (totals.edges?.[0] ?? 0n),
  };
}

/** Passes weights along links, under the rules of a model and within the room of a diagram. It changes none that it is given. */
export class StepWeights {
  /** The level that the traversal is on. By level, its additions, each times the mean number of terms of the polynomials. */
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
      lowest: Float64Array.of(0),
      highest: Float64Array.of(0),
      totals: { bits: 0, steps: [1n], edges },
      shape: { count: 1, terms: 1, bits: 4 },
      polynomials:
        distinct && !isCut ? undefined : { bits: 64, steps: [1n], edges: isCut ? edges : undefined },
      deferred: [],
      deferredBytes: 0,
    };
  }

  /** Each pair starts one more copy of a transition. Pairs are in topological order, and may add nodes up to `size`. */
  started(before: Weighed, pairs: readonly [from: number, to: number][], size: number): Weighed {
    const links: number[] = [];
    // Backwards, a node passes on only what it had before: at most one copy.
    for (const [from, to] of this.model.rules.autoconcurrency ? pairs : pairs.toReversed())
      links.push(from, to);
    return this.passed(before, { links, copies: pairs.map(() => 1), firstResult: 0, size });
  }

  /** Gives each weight so many copies of one transition, and then sums them up by their `targets`, of which there are `size`. */
  raisedInto(before: Weighed, copies: readonly number[], targets: readonly number[], size: number): Weighed {
    const links: number[] = [];
    targets.forEach((target, from) => links.push(from, targets.length + target));
    return this.passed(before, { links, copies, firstResult: targets.length, size });
  }

  /** Makes sure of the memory for the new weights, and puts their work on the clock. */
  passed(before: Weighed, flow: Flow): Weighed {
    const { diagram, model } = this;
    const { maxDim } = model;
    const otherBytes = before.deferredBytes + NODE_BYTES * flow.size;
    diagram.needRoom(otherBytes / 8);
    this.collectBefore(NODE_BYTES * flow.size);
    diagram.work += flow.links.length;
    const ranges = rangesAlong(before, flow, maxDim);
    if (ranges.highest.some((highest) => highest > LIMITS.dimension)) throw tooManyEvents(model);
    const totals = passedAlong(before.totals, flow);
    const terms = 1 + ranges.highest.reduce((a, b) => a + b, 0) / flow.size;
    const shape = {
      count: flow.size,
      terms,
      bits: bitsFor(totals.steps, before.polynomials?.edges && totals.edges),
    };
    this.additions[this.level] = (this.additions[this.level] ?? 0) + (terms * flow.links.length) / 2;
    const after = { ...before, ...ranges, totals, shape };
    if (before.polynomials === undefined) return after;
    if (maxDim === Infinity && (before.deferred.length > 0 || bytesOfEach(shape) > LARGE_POLYNOMIAL))
      return this.deferring(after, { flow: compact(flow), before: before.shape, after: shape });
    return {
      ...after,
      polynomials: this.through(before.polynomials, { flow, after: shape }, otherBytes),
    };
  }

  bytesOf({ polynomials, shape, deferred, deferredBytes }: Weighed): number {
    const { count, terms } = deferred.at(0)?.before ?? shape;
    const each = polynomials
      ? bytesOfEach({ terms, bits: polynomials.bits }) * (polynomials.edges ? 2 : 1)
      : 0;
    return deferredBytes + NODE_BYTES * shape.count + 2 * count * each;
  }

  /** Takes polynomials through a flow. It makes sure of their memory beside `otherBytes`, and puts the work on the clock. */
  private through(
    polynomials: Weights,
    { flow, after }: Omit<Passage, 'before'>,
    otherBytes: number,
  ): Weights {
    const { diagram, model } = this;
    const bytesWith = (bits: number): number => bytesOfEach({ ...after, bits }) * (polynomials.edges ? 2 : 1);
    const bits = roomyBits(polynomials, after.bits);
    const narrower = bits > polynomials.bits ? polynomials.steps.length * bytesWith(polynomials.bits) : 0;
    const bytes = narrower + 2 * after.count * bytesWith(bits);
    diagram.needRoom((otherBytes + bytes) / 8);
    this.collectBefore(bytes);
    diagram.work += Math.ceil(((flow.links.length / 2) * bytesWith(bits)) / BYTES_PER_WORK);
    return passedAlong(withBits(polynomials, bits), flow, model.maxDim);
  }

  /** Left alone, V8 would keep the lists of several earlier flows beside one that takes so many bytes. */
  private collectBefore(bytes: number): void {
    if (bytes > GARBAGE_SHARE * 8 * this.diagram.spareWords) dropped(bytes);
  }

  /** Where the flows take much of the room, the polynomials go through the oldest. */
  private deferring(weighed: Weighed, latest: Passage): Weighed {
    const { diagram } = this;
    const deferred = [...weighed.deferred, latest];
    let [polynomials, deferredBytes] = [
      weighed.polynomials!,
      weighed.deferredBytes + bytesOfCompact(latest.flow),
    ];
    while (deferred.length > (deferredBytes > 2 * diagram.spareWords ? 0 : MOST_DEFERRED)) {
      const oldest = deferred.shift()!;
      polynomials = this.through(polynomials, oldest, deferredBytes);
      deferredBytes -= bytesOfCompact(oldest.flow);
    }
    return { ...weighed, polynomials, deferred, deferredBytes };
  }
}
