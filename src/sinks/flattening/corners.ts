import { badUsage } from '../../base/errors.js';
import { sortPrefix } from '../../base/keys/words.js';
import { remembered } from '../../base/remembered.js';
import { CellBatch } from '../../cells/batch.js';
import { idOfMarking, type Header } from '../../cells/header.js';
import { FEW_TOKENS, writeId } from '../../cells/ids/cell-ids.js';
import { IdVectors } from '../../cells/ids/id-vectors.js';
import { LANES, PRIMES } from '../../cells/ids/lanes.js';
import { hasFlattening } from '../../semantics/flattening.js';
import { Marking } from '../../semantics/marking.js';
import type { Memory } from '../../semantics/memory.js';
import { Model } from '../../semantics/model.js';
import type { SinkContext } from '../sink.js';
import type { Bytes } from '../text/bytes.js';
import { PLUS, sumPieces, type Dialect } from '../text/notation.js';
import { COUNTS, termPiece, type Pieces } from '../text/pieces.js';

export function checkFlattening({ net, rules, symmetric, filtered }: Header): void {
  if (rules.classes)
    throw badUsage(
      'a state class has no corners, so classes have no step graph. "hdaflow aut" and "hdaflow dot" write their graph',
    );
  if (rules.time && (rules.maxDim !== 1 || net.transitions.some(({ duration }) => duration)))
    throw badUsage(
      'under time a cell need not be a step between markings. Only --max-dim 1 with no durations gives a graph of firings',
    );
  if (symmetric)
    throw badUsage('a symmetrized stream has each step many times. Flatten it before symmetrize');
  if (hasFlattening(filtered ? { semantics: rules.semantics } : rules)) return;
  throw badUsage(
    `under the ${rules.semantics} semantics a cell need not be a step between reachable markings, so there is no step graph. ` +
      'Use --semantics a-posteriori or a-priori-step, or explore with --max-dim 1 for the reachability graph',
  );
}

/**
 * The flattening: a 0-cell is a vertex, and any other cell an edge from its lowest to its highest corner. This gives
 * both, m + pre(U) and m + post(U), for cell after cell. Ids are linear in markings, so an edge names its ends
 * without having met them.
 */
export class Corners {
  readonly initial: string;
  /** After `name`: the ids of the two corners, at SOURCE_ID and TARGET_ID. */
  readonly ids = new Int32Array(2 * (1 + LANES));
  /** After `fill`: two cells, with the markings of the corners. */
  readonly markings: CellBatch;
  private readonly model: Model;
  private readonly vectors: IdVectors;
  private readonly sums = new Float64Array(2 * LANES);
  /** What a running event adds to the lanes of both corners. */
  private readonly lanesOf = remembered(({ pre, post }: Memory) =>
    Float64Array.from(
      [pre, post].flatMap((terms) => [...PRIMES.keys()].map((lane) => this.vectors.weigh(terms, lane))),
    ),
  );
  private readonly constantLanes: Float64Array[];
  private readonly marking: Marking;

  constructor({ header, vocabulary }: SinkContext) {
    this.model = new Model(header.net, header.rules);
    this.vectors = new IdVectors(this.model);
    this.initial = idOfMarking(this.vectors, this.model.initial);
    this.constantLanes = this.model.events.map(this.lanesOf);
    this.markings = new CellBatch(vocabulary);
    this.marking = new Marking(this.model.placeCount);
  }

  name(batch: CellBatch, cell: number): void {
    const { vectors, sums, ids } = this;
    const { place, tokens } = batch;
    for (let lane = 0; lane < LANES; lane++) {
      let sum = vectors.origin[lane];
      for (let i = batch.markingStart[cell], last = batch.markingStart[cell + 1]; i < last; i++)
        sum +=
          tokens[i] < FEW_TOKENS
            ? tokens[i] * vectors.places[LANES * place[i] + lane]
            : vectors.weigh([[place[i], tokens[i]]], lane);
      sums[lane] = sums[LANES + lane] = sum;
    }
    for (let i = batch.eventStart[cell]; i < batch.eventStart[cell + 1]; i++) {
      const lanes = this.model.hasMemory ? this.lanesOf(batch.memory[i]) : this.constantLanes[batch.event[i]];
      for (let lane = 0; lane < 2 * LANES; lane++) sums[lane] += lanes[lane];
    }
    writeId(ids, SOURCE_ID, sums, 0);
    writeId(ids, TARGET_ID, sums, LANES);
  }

  fill(batch: CellBatch, cell: number): void {
    const { markings, marking } = this;
    const { tokens, marked } = marking;
    const add = (place: number, count: number): void => {
      if (tokens[place] === 0) marked[marking.size++] = place;
      tokens[place] += count;
    };
    markings.clear();
    for (const side of ['pre', 'post'] as const) {
      marking.clear();
      for (let i = batch.markingStart[cell]; i < batch.markingStart[cell + 1]; i++)
        add(batch.place[i], batch.tokens[i]);
      for (let i = batch.eventStart[cell]; i < batch.eventStart[cell + 1]; i++)
        for (const term of (this.model.hasMemory ? batch.memory[i] : this.model.events[batch.event[i]])[side])
          add(term[0], term[1]);
      sortPrefix(marked, marking.size);
      markings.reserve(marking.size, 0, 0);
      for (let i = 0, next = markings.markingStart[markings.size]; i < marking.size; i++, next++)
        markings.tokens[next] = tokens[(markings.place[next] = marked[i])];
      markings.finishCell(marking.size, 0, 0);
    }
  }
}

export const [SOURCE_ID, TARGET_ID] = [0, 1 + LANES];

/** Writes a sorted list of events as a multiset, such as `2a + b`. */
export class StepText {
  private readonly terms: Pieces;

  constructor(
    private readonly out: Bytes,
    labels: readonly string[],
    dialect: Dialect,
  ) {
    this.terms = sumPieces(labels, dialect);
  }

  write(events: Int32Array, from: number, to: number): void {
    for (let i = from, first = from; i < to; first = i) {
      while (++i < to && events[i] === events[first]);
      if (i - first >= COUNTS) this.out.natural(i - first);
      this.out.piece(this.terms, termPiece(events[first], i - first));
    }
    this.out.end -= PLUS.length;
  }
}
