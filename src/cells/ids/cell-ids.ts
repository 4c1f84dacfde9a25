import { LIMITS } from '../../base/limits.js';
import type { NumberedCell } from '../../semantics/cell.js';
import type { Model } from '../../semantics/model.js';
import { IdVectors } from './id-vectors.js';
import { LANES, P0, P1, P2, P3, P4, PRIMES } from './lanes.js';

/** Below this many tokens in a place, even millions of terms add up exactly. */
export const FEW_TOKENS = 512;
/** Each lane becomes four characters. */
export const ID_WORDS = LANES;
const ALPHABET = 'abcdefghijklmnopqrstuvwxyz234567';
/** Ten bits as two characters. */
const PAIRS = Uint16Array.from(
  { length: 1024 },
  (_, bits) => ALPHABET.charCodeAt(bits >>> 5) | (ALPHABET.charCodeAt(bits & 31) << 8),
);

function spell(pairs: Uint16Array, lane: number): number {
  return pairs[lane >>> 10] | (pairs[lane & 1023] << 16);
}

/** Reduces the sum of two residues, without a branch. */
function reduced(sum: number, prime: number): number {
  return sum - (((prime - 1 - sum) >> 31) & prime);
}

/** An id as a key of characters. */
export function idKey(lanes: Int32Array): Int32Array {
  return Int32Array.of(LANES, ...lanes.map((lane) => spell(PAIRS, lane)));
}

/** Writes the id whose lanes are the residues of some sums. */
export function writeId(words: Int32Array, at: number, sums: Float64Array, from: number): void {
  words[at] = LANES;
  for (let lane = 0; lane < LANES; lane++)
    words[at + 1 + lane] = spell(
      PAIRS,
      sums[from + lane] - Math.floor(sums[from + lane] / PRIMES[lane]) * PRIMES[lane],
    );
}

/** Names the cell that a walk stands on, and the targets of its edges. */
export class CellIds {
  readonly vectors: IdVectors;
  /** Rows of `LANES` numbers: what each event's starter adds, then each terminator; a row of zeros; a spare. */
  private readonly steps: Int32Array;
  private readonly eventCount: number;
  private readonly pairs = PAIRS;
  /** A row for each dimension: the id of the cell, and from dimension `known` up, those of the faces it came from. */
  private readonly lanes = new Int32Array(LANES * (LIMITS.dimension + 1));
  private known: number = LIMITS.dimension;
  private moves = 0;

  constructor(
    private readonly model: Model,
    private readonly cell: NumberedCell,
  ) {
    const vectors = (this.vectors = new IdVectors(model));
    this.eventCount = model.events.length;
    this.steps = new Int32Array(LANES * (2 * this.eventCount + 2));
    model.events.forEach((rule, event) => {
      this.steps.set(vectors.startOf(event, rule), LANES * event);
      this.steps.set(vectors.endOf([[event, rule]]), LANES * (this.eventCount + event));
    });
  }

  /** Follows the walk to its cell: by one starter if it has seen the face below, and else from the content. */
  readonly load = (): void => {
    const { cell, lanes, steps } = this;
    const { dimension, moves } = cell;
    const follows = moves === this.moves + 1 && dimension > this.known;
    this.moves = moves;
    if (!follows) return this.loadAfresh();
    const face = LANES * (dimension - 1);
    const row = LANES * cell.events[dimension - 1];
    lanes[face + LANES] = reduced(lanes[face] + steps[row], P0);
    lanes[face + LANES + 1] = reduced(lanes[face + 1] + steps[row + 1], P1);
    lanes[face + LANES + 2] = reduced(lanes[face + 2] + steps[row + 2], P2);
    lanes[face + LANES + 3] = reduced(lanes[face + 3] + steps[row + 3], P3);
    lanes[face + LANES + 4] = reduced(lanes[face + 4] + steps[row + 4], P4);
  };

  /** Like the next three, it writes an id as a key of characters and returns the offset after it. */
  writeOwn(words: Int32Array, at: number): number {
    return this.write(words, at, 2 * this.eventCount);
  }

  writeStarted(words: Int32Array, at: number, event: number): number {
    return this.write(words, at, event);
  }

  writeEnded(words: Int32Array, at: number, event: number): number {
    return this.write(words, at, this.eventCount + event);
  }

  /** For an edge that depends on memory, or ends several events. */
  writeAfter(words: Int32Array, at: number, step: Int32Array): number {
    const spare = 2 * this.eventCount + 1;
    this.steps.set(step, LANES * spare);
    return this.write(words, at, spare);
  }

  /** Unrolled, as it runs for every edge. */
  private readonly write = (words: Int32Array, at: number, step: number): number => {
    const { lanes, steps, pairs } = this;
    const own = LANES * this.cell.dimension;
    const row = LANES * step;
    const a = spell(pairs, reduced(lanes[own] + steps[row], P0));
    const b = spell(pairs, reduced(lanes[own + 1] + steps[row + 1], P1));
    const c = spell(pairs, reduced(lanes[own + 2] + steps[row + 2], P2));
    const d = spell(pairs, reduced(lanes[own + 3] + steps[row + 3], P3));
    const e = spell(pairs, reduced(lanes[own + 4] + steps[row + 4], P4));
    words[at] = LANES;
    words[at + 1] = a;
    words[at + 2] = b;
    words[at + 3] = c;
    words[at + 4] = d;
    words[at + 5] = e;
    return at + 1 + LANES;
  };

  private readonly loadAfresh = (): void => {
    const { vectors, lanes, model } = this;
    const { marking, events, memories, dimension } = this.cell;
    const { tokens, marked, size } = marking;
    for (let lane = 0; lane < LANES; lane++) {
      let sum = vectors.origin[lane];
      for (let i = 0; i < size; i++) {
        const place = marked[i];
        if (tokens[place] < FEW_TOKENS) sum += tokens[place] * vectors.places[LANES * place + lane];
        else sum += vectors.weigh([[place, tokens[place]]], lane);
      }
      for (let at = 0; at < dimension; at++) {
        if (model.hasMemory) sum += vectors.ofRunning(events[at], memories[at])[lane];
        else sum += vectors.events[LANES * events[at] + lane];
      }
      lanes[LANES * dimension + lane] = sum - Math.floor(sum / PRIMES[lane]) * PRIMES[lane];
    }
    this.known = dimension;
  };
}
