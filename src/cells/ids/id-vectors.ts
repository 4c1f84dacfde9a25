import { hash } from 'node:crypto';
import type { Multiset } from '../../net/multiset.js';
import type { Memory } from '../../semantics/memory.js';
import type { Model } from '../../semantics/model.js';
import { LANES, PRIMES } from './lanes.js';

const MOST_REMEMBERED = 10_000;

function randomVector(...name: unknown[]): number[] {
  const digest = hash('sha256', JSON.stringify(name), 'buffer');
  return Array.from(PRIMES, (prime, lane) => digest.readUIntBE(6 * lane, 6) % prime);
}

/**
 * A cell's id is a 100-bit hash that is linear in its tokens and running events. These are the coefficients,
 * drawn from the ids of the nodes. An edge changes the hash by a constant, so naming its target takes no look-up.
 */
export class IdVectors {
  /** The id of the cell with no tokens and no events. */
  readonly origin = Float64Array.from(randomVector('cell'));
  /** `LANES` numbers for each place, and for each event. */
  readonly places: Float64Array;
  readonly events: Float64Array;
  private readonly remembered = new Map<string, number[]>();

  /** A memory belongs to one event. */
  private readonly byMemory = new WeakMap<Memory, number[]>();

  constructor(private readonly model: Model) {
    this.places = Float64Array.from(model.net.places.flatMap(({ id }) => randomVector('place', id)));
    this.events = Float64Array.from(model.events.flatMap(({ id }) => randomVector('event', id)));
  }

  /** The id of a 0-cell. */
  ofMarking(marking: Multiset): Int32Array {
    return PRIMES.map((prime, lane) => (this.origin[lane] + this.weigh(marking, lane)) % prime);
  }

  ofCell(marking: Multiset, running: readonly (readonly [event: number, memory: Memory])[]): Int32Array {
    return this.ofMarking(marking).map((sum, lane) =>
      running.reduce(
        (all, [event, memory]) => (all + this.ofRunning(event, memory)[lane]) % PRIMES[lane],
        sum,
      ),
    );
  }

  /** What a starter adds. */
  startOf(event: number, memory: Memory): Int32Array {
    const running = this.ofRunning(event, memory);
    return PRIMES.map((prime, lane) => (running[lane] + prime - this.weigh(memory.pre, lane)) % prime);
  }

  /** What a terminator adds. */
  endOf(ended: readonly (readonly [event: number, memory: Memory])[]): Int32Array {
    return PRIMES.map((prime, lane) =>
      ended.reduce(
        (sum, [event, memory]) =>
          (sum + prime - this.ofRunning(event, memory)[lane] + this.weigh(memory.post, lane)) % prime,
        0,
      ),
    );
  }

  /** What tokens add to one lane. */
  weigh(terms: Multiset, lane: number): number {
    const prime = PRIMES[lane];
    return terms.reduce(
      (sum, [place, tokens]) => (sum + (tokens % prime) * this.places[LANES * place + lane]) % prime,
      0,
    );
  }

  /** What a running event adds. */
  ofRunning(event: number, memory: Memory): ArrayLike<number> {
    const { id, weights } = this.model.events[event];
    if (weights === undefined) return this.events.subarray(LANES * event, LANES * (event + 1));
    const known = this.byMemory.get(memory);
    if (known) return known;
    const { pre, post } = memory;
    const name = `${event};${pre.join()};${post.join()}`;
    if (!this.remembered.has(name)) {
      if (this.remembered.size === MOST_REMEMBERED) this.remembered.clear();
      const byId = (terms: Multiset): unknown =>
        terms.map(([place, tokens]) => [this.model.net.places[place].id, tokens]);
      this.remembered.set(name, randomVector('event', id, byId(pre), byId(post)));
    }
    return this.byMemory.set(memory, this.remembered.get(name)!).get(memory)!;
  }
}
