import { hash } from 'node:crypto';
import type { Memory, Multiset } from '../net/multiset.js';
import type { Cell } from './cell.js';
import type { Model } from './model.js';

/** The five largest primes below 2^20. Each lane becomes four characters. */
const [P0, P1, P2, P3, P4] = [1048573, 1048571, 1048559, 1048549, 1048517];
const PRIMES = Int32Array.of(P0, P1, P2, P3, P4);
const LANES = 5;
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
  private readonly origin = Float64Array.from(randomVector('cell'));
  private readonly sums = new Float64Array(LANES);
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
    const { places, lanes, origin, sums } = this;
    // One pass with a variable for each lane reads each place once, not five times.
    let a = origin[0],
      b = origin[1],
      c = origin[2],
      d = origin[3],
      e = origin[4];
    for (let i = 0; i < size; i++) {
      const held = tokens[marked[i]];
      const row = LANES * marked[i];
      // Below 512 tokens, even millions of terms add up exactly.
      if (held >= 512) {
        for (let lane = 0; lane < LANES; lane++) sums[lane] += this.weigh([[marked[i], held]], lane);
        continue;
      }
      a += held * places[row];
      b += held * places[row + 1];
      c += held * places[row + 2];
      d += held * places[row + 3];
      e += held * places[row + 4];
    }
    sums[0] += a;
    sums[1] += b;
    sums[2] += c;
    sums[3] += d;
    sums[4] += e;
    for (let lane = 0; lane < LANES; lane++) {
      const prime = PRIMES[lane];
      let sum = sums[lane];
      if (this.model.hasMemory) {
        for (let at = 0; at < dimension; at++) sum += this.vectorOf(events[at], memories[at])[lane];
      } else {
        for (let at = 0; at < dimension; at++) sum += this.events[LANES * events[at] + lane];
      }
      lanes[lane] = sum - Math.floor(sum / prime) * prime;
      sums[lane] = 0;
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

  /** Like `write`, for the other end of an edge that adds row `row` of `steps`. Unrolled, as it runs for every edge. */
  writeTarget(words: Int32Array, at: number, steps: Int32Array, row: number): number {
    const { lanes } = this;
    const first = LANES * row;
    words[at] = LANES;
    words[at + 1] = spellSum(lanes[0] + steps[first], P0);
    words[at + 2] = spellSum(lanes[1] + steps[first + 1], P1);
    words[at + 3] = spellSum(lanes[2] + steps[first + 2], P2);
    words[at + 4] = spellSum(lanes[3] + steps[first + 3], P3);
    words[at + 5] = spellSum(lanes[4] + steps[first + 4], P4);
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

/** Twenty bits as four characters of a-z and 2-7, all at once. */
function spell(lane: number): number {
  const digits = (lane >>> 15) | ((lane >>> 2) & 0x1f00) | ((lane << 11) & 0x1f0000) | ((lane & 31) << 24);
  const beyondZ = ((digits + 0x06060606) >>> 5) & 0x01010101;
  return (digits + 0x61616161 - Math.imul(beyondZ, 0x61 + 26 - 0x32)) | 0;
}

/** Spells the sum of two residues, reduced without a branch. */
function spellSum(sum: number, prime: number): number {
  return spell(sum - prime + (((sum - prime) >> 31) & prime));
}
