import { dropped } from '../../../base/garbage.js';
import type { Diagram } from '../diagrams/diagram.js';
import { transposed, type Flow } from './flows.js';
import { Moduli, MODULUS_BITS } from './moduli.js';
import { ResidueRows } from './residue-rows.js';
import { residuesAfter } from './residues.js';
import type { Stage, Traversal } from './traversal.js';
import { bitsFor, coefficientsOf, packed, passedAlong, type Weights } from './weights.js';

/** Adding so many bytes of polynomials is a unit of work. */
export const BYTES_PER_WORK = 150;
/** Making a byte of a bigint from residues takes as long as adding so many. */
const CONVERSION = 150;
/** A residue holds so many bytes of a coefficient. */
const RESIDUE_BYTES = MODULUS_BITS / 8;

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

/** A polynomial for each node of the cut where the ends meet. For each modulus, it has the residues of them all. */
interface End {
  bits: number;
  residues: Float64Array[];
}

/** The steps that lead to each node of that cut, the ways on from each, and the sum of their products so far. */
interface Ends {
  forward: End;
  backward: End;
  /** With the bits of the last shape. */
  sum: bigint;
}

const [BOUNDING, FORWARDS, BACKWARDS, MULTIPLYING] = [0, 1, 2, 3];
const ONE: Weights = { bits: 4, steps: [1n] };

export const bytesOfEach = ({ terms, bits }: Omit<Shape, 'count'>): number => (terms * bits) / 8;

/** One at a time, since a list of coefficients takes several times the room. */
function* unpacked({ steps, bits }: Weights): Generator<bigint[]> {
  for (const polynomial of steps) yield coefficientsOf(polynomial, bits);
}

/**
 * Both the degree and the coefficients of the polynomials grow with each flow, so the last flows cost by far the most.
 * Backwards they cost the least. So this goes through some flows from both ends, one modulus at a time, and multiplies
 * where those meet. The last flow must have one result.
 */
export class BothEnds implements Traversal<Ends, Float64Array> {
  readonly from = BOUNDING;
  readonly to = MULTIPLYING;
  readonly first: Ends;
  private readonly whole: Shape;
  /** So many flows are taken forwards. */
  private readonly meeting: number;
  private readonly moduli = new Map<number, Moduli>();
  private rows: ResidueRows | undefined;

  constructor(
    private readonly diagram: Diagram,
    private readonly start: Weights,
    private readonly passages: readonly Passage[],
    private readonly flowBytes: number,
  ) {
    this.whole = passages.at(-1)!.after;
    this.meeting = this.cheapestMeeting();
    const end = (bits: number): End => ({ bits, residues: [] });
    this.first = { forward: end(this.shapeAt(this.meeting).bits), backward: end(0), sum: 0n };
  }

  stagesAt(phase: number): number {
    return phase === MULTIPLYING ? this.shapeAt(this.meeting).count : 1;
  }

  stage(ends: Ends, phase: number, node: number): Stage<Ends, Float64Array> {
    if (phase === BOUNDING) return { finish: () => this.bounded(ends) };
    if (phase === FORWARDS) return this.byModulus(ends, 'forward', this.start, this.forwardFlows());
    if (phase === BACKWARDS) return this.byModulus(ends, 'backward', ONE, this.backwardFlows());
    return { finish: () => this.multiplied(ends, node) };
  }

  bytesOf(): number {
    return this.bytesBesideRows + (this.rows?.bytes ?? 0);
  }

  isNarrow(): boolean {
    return true;
  }

  /** The flows in both directions, and the residues of both ends. */
  private get bytesBesideRows(): number {
    const shape = this.shapeAt(this.meeting);
    const moduli = 2 + (shape.bits + this.restOf(shape).bits) / MODULUS_BITS;
    return 2 * this.flowBytes + 8 * moduli * shape.count * this.whole.terms;
  }

  private forwardFlows(): Flow[] {
    return this.passages.slice(0, this.meeting).map(({ flow }) => flow);
  }

  private backwardFlows(): Flow[] {
    return this.passages
      .slice(this.meeting)
      .map(({ flow, before }) => transposed(flow, before.count))
      .reverse();
  }

  /** The totals tell how many bits the ways on need. */
  private bounded(ends: Ends): Ends {
    let totals: Weights = { bits: 0, steps: [1n] };
    for (const flow of this.backwardFlows()) {
      totals = passedAlong(totals, flow);
      this.diagram.work += flow.links.length / 2;
    }
    return { ...ends, backward: { bits: bitsFor(totals.steps), residues: [] } };
  }

  private byModulus(
    ends: Ends,
    side: 'forward' | 'backward',
    start: Weights,
    flows: readonly Flow[],
  ): Stage<Ends, Float64Array> {
    const moduli = this.moduliOf(ends[side]).all;
    const links = flows.reduce((sum, flow) => sum + flow.links.length / 2, 0);
    const widest = flows.reduce(
      (most, flow) => Math.max(most, flow.firstResult + flow.size),
      start.steps.length,
    );
    this.dropRows();
    return {
      next: ({ length }) => {
        if (length === moduli.length) return undefined;
        const rows = (this.rows ??= this.newRows(widest + 1));
        const before = rows.work;
        rows.clear(moduli[length]);
        const residues = residuesAfter(rows, unpacked(start), flows);
        this.diagram.work += Math.ceil(links / 4 + (RESIDUE_BYTES * (rows.work - before)) / BYTES_PER_WORK);
        return residues;
      },
      finish: (residues) => {
        this.dropRows();
        return { ...ends, [side]: { ...ends[side], residues } };
      },
    };
  }

  /** As many as are `wanted`, or as fit. */
  private newRows(wanted: number): ResidueRows {
    const { diagram, bytesBesideRows } = this;
    const { terms } = this.whole;
    diagram.needRoom(bytesBesideRows / 8);
    const fitting = Math.floor(diagram.spareWords - bytesBesideRows / 8);
    return new ResidueRows(Math.min(wanted * terms, fitting), terms);
  }

  private dropRows(): void {
    const bytes = this.rows?.bytes ?? 0;
    this.rows = undefined;
    dropped(bytes);
  }

  private multiplied(ends: Ends, node: number): Ends {
    const [a, b] = [ends.forward, ends.backward].map((end) => this.polynomialOf(end, node));
    this.diagram.work += Math.ceil(this.productCost(this.shapeAt(this.meeting)) / BYTES_PER_WORK);
    return { ...ends, sum: ends.sum + a * b };
  }

  private polynomialOf(end: End, node: number): bigint {
    const { terms, bits } = this.whole;
    const [moduli, first] = [this.moduliOf(end), node * terms];
    let length = terms;
    while (length > 1 && end.residues.every((residues) => residues[first + length - 1] === 0)) length--;
    return packed(
      Array.from({ length }, (_, degree) => moduli.numberAt(end.residues, first + degree)),
      bits,
    );
  }

  private moduliOf({ bits }: End): Moduli {
    return this.moduli.get(bits) ?? this.moduli.set(bits, new Moduli(bits)).get(bits)!;
  }

  private shapeAt(cut: number): Shape {
    return this.passages[cut]?.before ?? this.whole;
  }

  /** An estimate for the polynomials that go backwards to a cut. */
  private restOf({ count, terms, bits }: Shape): Shape {
    const { whole } = this;
    return {
      count,
      terms: Math.max(1, whole.terms - terms),
      bits: Math.max(MODULUS_BITS, whole.bits - bits),
    };
  }

  /** Of one product by Karatsuba's method, in bytes added. */
  private productCost(shape: Shape): number {
    const sizes = [shape, this.restOf(shape)].map(({ terms }) =>
      bytesOfEach({ terms, bits: this.whole.bits }),
    );
    return Math.max(...sizes) * (CONVERSION + Math.min(...sizes) ** 0.6);
  }

  private cheapestMeeting(): number {
    const termsAdded = ({ flow }: Passage, { terms }: Shape): number => (flow.links.length / 2) * terms;
    const backwards = this.passages.map((passage) => termsAdded(passage, this.restOf(passage.before)));
    let [best, least, before, after] = [0, Infinity, 0, backwards.reduce((a, b) => a + b)];
    for (let cut = 0; cut <= this.passages.length; cut++) {
      const shape = this.shapeAt(cut);
      const flows = (before * shape.bits + after * this.restOf(shape).bits) / 8;
      const cost = flows + shape.count * this.productCost(shape);
      if (cost < least) [best, least] = [cut, cost];
      if (cut === this.passages.length) break;
      before += termsAdded(this.passages[cut], this.passages[cut].after);
      after -= backwards[cut];
    }
    return best;
  }
}
