import { hash } from 'node:crypto';
import type { Memory, Multiset } from '../net/multiset.js';
import type { Cell } from './cell.js';
import type { Model } from './model.js';

/** The five largest primes below 2^20. Each lane becomes four characters. */
const PRIMES = Int32Array.of(1048573, 1048571, 1048559, 1048549, 1048517);
const LANES = PRIMES.length;
const ALPHABET = 'abcdefghijklmnopqrstuvwxyz234567';
/** Ten bits as two characters. */
const PAIRS = Int32Array.from(
  { length: 1024 },
  (_, bits) => ALPHABET.charCodeAt(bits >>> 5) | (ALPHABET.charCodeAt(bits & 31) << 8),
);
const MOST_REMEMBERED = 10_000;

export const ID_WORDS = LANES;

function randomVector(...name: unknown[]): number[] {
  const digest = hash('sha256', JSON.stringify(name), 'buffer');
  return Array.from(PRIMES, (prime, lane) => digest.readUIntBE(6 * lane, 6) % prime);
}

/**
 * Names cells by a 100-bit hash that is linear in their tokens and running events, with coefficients drawn
 * from the ids of the nodes. An edge changes it by a constant, so naming its target takes no look-up.
 */
export class CellIds {
  /** By event, `LANES` numbers each: what its starter and its terminator add. Meaningless for G-nets. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  private readonly places: Float64Array;
  private readonly events: Float64Array;
  private readonly origin = randomVector('cell');
  private readonly lanes = new Int32Array(LANES);
  private readonly remembered = new Map<string, number[]>();

  constructor(private readonly model: Model) {
    const { net, events } = model;
    this.places = Float64Array.from(net.places.flatMap(({ id }) => randomVector('place', id)));
    this.events = Float64Array.from(events.flatMap(({ id }) => randomVector('event', id)));
    this.starts = Int32Array.from(events.flatMap((rule, event) => [...this.startOf(event, rule)]));
    this.ends = Int32Array.from(events.flatMap((rule, event) => [...this.endOf([[event, rule]])]));
  }

  /** Moves to a cell, for `write` and `writeTarget`. */
  load({ marking, events, memories, dimension }: Cell): void {
    const { tokens, marked, size } = marking;
    const { places, lanes, origin } = this;
    for (let lane = 0; lane < LANES; lane++) {
      const prime = PRIMES[lane];
      let sum = origin[lane];
      for (let i = 0; i < size; i++) {
        const held = tokens[marked[i]];
        // Below 512 tokens, even millions of terms add up exactly.
        const coefficient = places[LANES * marked[i] + lane];
        sum += held < 512 ? held * coefficient : ((held % prime) * coefficient) % prime;
      }
      if (this.model.hasMemory) {
        for (let at = 0; at < dimension; at++) sum += this.vectorOf(events[at], memories[at])[lane];
      } else {
        for (let at = 0; at < dimension; at++) sum += this.events[LANES * events[at] + lane];
      }
      lanes[lane] = sum - Math.floor(sum / prime) * prime;
    }
  }

  loadMarking(marking: Multiset): void {
    PRIMES.forEach(
      (prime, lane) => (this.lanes[lane] = (this.origin[lane] + this.weigh(marking, lane)) % prime),
    );
  }

  /** Writes the cell's id as a key of characters, and returns the offset after it. */
  write(words: Int32Array, at: number): number {
    words[at] = LANES;
    for (let lane = 0; lane < LANES; lane++) words[at + 1 + lane] = spell(this.lanes[lane]);
    return at + 1 + LANES;
  }

  /** Like `write`, for the other end of an edge that adds row `row` of `steps`. */
  writeTarget(words: Int32Array, at: number, steps: Int32Array, row: number): number {
    const { lanes } = this;
    words[at] = LANES;
    for (let lane = 0; lane < LANES; lane++) {
      const over = lanes[lane] + steps[LANES * row + lane] - PRIMES[lane];
      words[at + 1 + lane] = spell(over + ((over >> 31) & PRIMES[lane]));
    }
    return at + 1 + LANES;
  }

  startOf(event: number, memory: Memory): Int32Array {
    const running = this.vectorOf(event, memory);
    return PRIMES.map((prime, lane) => (running[lane] + prime - this.weigh(memory.pre, lane)) % prime);
  }

  endOf(ended: readonly (readonly [event: number, memory: Memory])[]): Int32Array {
    return PRIMES.map((prime, lane) =>
      ended.reduce(
        (sum, [event, memory]) =>
          (sum + prime - this.vectorOf(event, memory)[lane] + this.weigh(memory.post, lane)) % prime,
        0,
      ),
    );
  }

  private weigh(terms: Multiset, lane: number): number {
    const prime = PRIMES[lane];
    return terms.reduce(
      (sum, [place, tokens]) => (sum + (tokens % prime) * this.places[LANES * place + lane]) % prime,
      0,
    );
  }

  private vectorOf(event: number, { pre, post }: Memory): ArrayLike<number> {
    const { id, weights } = this.model.events[event];
    if (weights === undefined) return this.events.subarray(LANES * event, LANES * (event + 1));
    const name = `${event};${pre.join()};${post.join()}`;
    if (!this.remembered.has(name)) {
      if (this.remembered.size === MOST_REMEMBERED) this.remembered.clear();
      const byId = (terms: Multiset): unknown =>
        terms.map(([place, tokens]) => [this.model.net.places[place].id, tokens]);
      this.remembered.set(name, randomVector('event', id, byId(pre), byId(post)));
    }
    return this.remembered.get(name)!;
  }
}

function spell(lane: number): number {
  return PAIRS[lane >>> 10] | (PAIRS[lane & 1023] << 16);
}
