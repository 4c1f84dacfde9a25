import type { Diagram } from '../diagrams/diagram.js';
import { transposed, type Flow } from './flows.js';
import type { Stage, Walk } from './walk.js';
import { bitsFor, passedAlong, rewritten, widened, withBits, type Weights } from './weights.js';

/** Adding so many bytes of polynomials is a unit of work. */
const BYTES_PER_WORK = 150;
/** Rewriting a byte of a polynomial takes as long as adding so many. */
const REWRITING = 60;
const MANY_MORE = 8;

/** The polynomials between two flows: how many, their mean number of terms, and the bits that a coefficient needs. */
export interface Shape {
  count: number;
  terms: number;
  bits: number;
}

/** A flow for polynomials to go through. */
export interface Passage {
  flow: Flow;
  before: Shape;
  after: Shape;
}

/** The steps that lead to each node of one cut, the ways on from each of a later one, and the sum of products so far. */
interface Ends {
  forward: Weights;
  backward: Weights;
  backwardTotals: Weights;
  /** With the bits of the last shape. */
  sum: bigint;
}

export const bytesOfEach = ({ terms, bits }: Omit<Shape, 'count'>): number => (terms * bits) / 8;

/** Takes polynomials through a flow. It makes sure of their memory beside `otherBytes`, and puts the work on the clock. */
export function through(
  diagram: Diagram,
  polynomials: Weights,
  { flow, after }: Omit<Passage, 'before'>,
  otherBytes: number,
  maxDim = Infinity,
): Weights {
  const bytes =
    bytesOfEach({ ...after, bits: Math.max(after.bits, polynomials.bits) }) * (polynomials.edges ? 2 : 1);
  diagram.needRoom((otherBytes + 2 * after.count * bytes) / 8);
  diagram.work += Math.ceil(((flow.links.length / 2) * bytes) / BYTES_PER_WORK);
  return passedAlong(widened(polynomials, after.bits), flow, maxDim);
}

/**
 * Both the degree and the coefficients of the polynomials grow with each flow, so the last flows cost by far the most.
 * Backwards they cost the least. So this goes through some flows from both ends, and multiplies where those meet. In a
 * long net that takes a quarter of the time and the memory. The last flow must have one result.
 */
export class BothEnds implements Walk<Ends, never> {
  readonly from = 0;
  readonly to: number;
  readonly first: Ends;
  private readonly whole: Shape;
  /** So many flows are taken forwards. */
  private readonly meeting: number;

  constructor(
    private readonly diagram: Diagram,
    forward: Weights,
    private readonly passages: readonly Passage[],
    private readonly flowBytes: number,
  ) {
    this.to = passages.length;
    this.whole = passages.at(-1)!.after;
    this.first = {
      forward,
      backward: { bits: 64, steps: [1n] },
      backwardTotals: { bits: 0, steps: [1n] },
      sum: 0n,
    };
    this.meeting = this.cheapestMeeting();
  }

  /** One for each flow, and then one for each product. */
  stagesAt(level: number): number {
    return level < this.to ? 1 : this.shapeAt(this.meeting).count;
  }

  stage(ends: Ends, level: number, index: number): Stage<Ends, never> {
    const { passages, meeting, to } = this;
    if (level < meeting) return { finish: () => this.forwards(ends, level) };
    if (level < to) return { finish: () => this.backwards(ends, passages[to - 1 - level + meeting]) };
    return { finish: () => this.multiplied(ends, index) };
  }

  bytesOf(): number {
    const shape = this.shapeAt(this.meeting);
    return this.flowBytes + shape.count * (bytesOfEach(shape) + bytesOfEach(this.restOf(shape)));
  }

  isNarrow(): boolean {
    return true;
  }

  private forwards(ends: Ends, cut: number): Ends {
    // Widening is slow. So a few polynomials that are about to become many get at once the bits that those will need.
    let last = cut;
    while (last < this.meeting && this.shapeAt(last + 1).count > MANY_MORE * ends.forward.steps.length)
      last++;
    const { bits } = this.shapeAt(last > cut ? Math.min(last + 1, this.meeting) : cut);
    const forward = bits > ends.forward.bits ? withBits(ends.forward, bits) : ends.forward;
    return { ...ends, forward: through(this.diagram, forward, this.passages[cut], this.flowBytes) };
  }

  private backwards(ends: Ends, passage: Passage): Ends {
    const flow = transposed(passage.flow, passage.before.count);
    const backwardTotals = passedAlong(ends.backwardTotals, flow);
    const after = { ...this.restOf(passage.before), bits: bitsFor(backwardTotals.steps) };
    const backward = through(this.diagram, ends.backward, { flow, after }, this.bytesOf());
    return { ...ends, backward, backwardTotals };
  }

  private multiplied(ends: Ends, node: number): Ends {
    const [a, b] = [ends.forward, ends.backward].map(({ steps, bits }) =>
      rewritten(steps[node], bits, this.whole.bits),
    );
    this.diagram.work += Math.ceil(this.productCost(this.shapeAt(this.meeting)) / BYTES_PER_WORK);
    return { ...ends, sum: ends.sum + a * b };
  }

  private shapeAt(cut: number): Shape {
    return this.passages[cut]?.before ?? this.whole;
  }

  /** An estimate for the polynomials that go backwards to a cut. */
  private restOf({ count, terms, bits }: Shape): Shape {
    const { whole } = this;
    return { count, terms: Math.max(1, whole.terms - terms), bits: Math.max(64, whole.bits - bits) };
  }

  /** Of one product by Karatsuba's method, in bytes added. */
  private productCost(shape: Shape): number {
    const sizes = [shape, this.restOf(shape)].map(({ terms }) =>
      bytesOfEach({ terms, bits: this.whole.bits }),
    );
    return Math.max(...sizes) * (REWRITING + Math.min(...sizes) ** 0.6);
  }

  private cheapestMeeting(): number {
    let [best, least, flows] = [0, Infinity, 0];
    for (let cut = 0; cut <= this.to; cut++) {
      const shape = this.shapeAt(cut);
      // Only differences matter, so `flows` leaves out the cost of taking them all backwards.
      const cost = flows + shape.count * this.productCost(shape);
      if (cost < least) [best, least] = [cut, cost];
      if (cut === this.to) break;
      const { flow, after } = this.passages[cut];
      flows += (flow.links.length / 2) * (bytesOfEach(after) - bytesOfEach(this.restOf(shape)));
    }
    return best;
  }
}
