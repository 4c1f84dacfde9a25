import { tokensAt } from '../net/multiset.js';
import type { NumberedCell } from './cell.js';
import type { Definition } from './four-semantics.js';
import type { Memory } from './memory.js';
import type { Event, Model } from './model.js';

/** The running copies of one event, before and after an edge. */
export interface Copies {
  readonly event: Event;
  readonly before: number;
  after: number;
}

/** A test that the event at index `blocked` fails. */
export interface FailedTest {
  blocked: number;
  place: number;
  /** +1 if the place has too few tokens, -1 if too many. */
  wanted: number;
}

/** A conclist without memory as a multiset, with no edge taken yet. */
export function copiesIn({ events }: Model, cell: NumberedCell): Copies[] {
  const conclist: Copies[] = [];
  for (let at = 0, first = 0; at < cell.dimension; first = at) {
    while (at < cell.dimension && cell.events[at] === cell.events[first]) at++;
    conclist.push({ event: events[cell.events[first]], before: at - first, after: at - first });
  }
  return conclist;
}

/**
 * Which cells exist (Section 6): those in which every running event passes its lasting tests. With the row of
 * `four-semantics.ts` this is the a-posteriori rule, or the a-priori rule X′. It judges the target of an edge from a
 * cell with these free `tokens`, and says why that is no cell, if it is none.
 */
export function failedTest(
  definition: Definition,
  tokens: Float64Array,
  conclist: readonly Copies[],
): FailedTest | undefined {
  const { lastingTests, interference } = definition;
  if (lastingTests === 'none') return undefined;
  shifts.load(definition, conclist, tokens.length);
  for (let blocked = 0; blocked < conclist.length; blocked++) {
    const { event, after } = conclist[blocked];
    if (after === 0) continue;
    // The worst case: for an inhibitor arc the others have only produced, and for a read arc only consumed.
    for (const { 0: place, 1: threshold } of event.inhibitors) {
      const others = interference ? shifts.produced[place] - tokensAt(event.post, place) : 0;
      if (tokens[place] + shifts.seen[place] + others >= threshold) return { blocked, place, wanted: -1 };
    }
    if (lastingTests !== 'all') continue;
    for (const { 0: place, 1: needed } of event.reads) {
      const others = interference ? shifts.consumed[place] - tokensAt(event.pre, place) : 0;
      if (tokens[place] + shifts.seen[place] - others < needed) return { blocked, place, wanted: 1 };
    }
  }
  return undefined;
}

/** What the events of a conclist do to each place. Adding that up once keeps the tests of a cell linear in its dimension. */
class Shifts {
  /** How many more tokens a test sees than the source of the edge has free. */
  seen = new Float64Array(0);
  /** By the events that run in the target. */
  consumed = new Float64Array(0);
  produced = new Float64Array(0);

  /** Only the places that the conclist tests are right afterwards. */
  load({ testedIn }: Definition, conclist: readonly Copies[], places: number): void {
    if (this.seen.length < places)
      [this.seen, this.consumed, this.produced] = [0, 1, 2].map(() => new Float64Array(places));
    const { seen, consumed, produced } = this;
    for (const { event } of conclist) {
      for (const { 0: place } of event.inhibitors) seen[place] = consumed[place] = produced[place] = 0;
      for (const { 0: place } of event.reads) seen[place] = consumed[place] = produced[place] = 0;
    }
    for (const { event, before, after } of conclist) {
      const held = (testedIn === 'corner' ? after : 0) - Math.max(0, after - before);
      for (const { 0: place, 1: weight } of event.pre) {
        seen[place] += held * weight;
        consumed[place] += after * weight;
      }
      for (const { 0: place, 1: weight } of event.post) {
        seen[place] += Math.max(0, before - after) * weight;
        produced[place] += after * weight;
      }
    }
  }
}

const shifts = new Shifts();

/** Capacities, in every semantics: a running event reserves the larger of what it takes from a place and gives to it. */
export function hasRoom(model: Model, cell: NumberedCell, starting: Memory): boolean {
  return starting.post.every(([place]) => {
    if (model.capacity[place] === Infinity) return true;
    const reserved = ({ pre, post }: Memory): number => Math.max(tokensAt(pre, place), tokensAt(post, place));
    let tokens = cell.marking.tokens[place] - tokensAt(starting.pre, place) + reserved(starting);
    for (let at = 0; at < cell.dimension; at++)
      tokens += reserved(cell.memories[at] ?? model.events[cell.events[at]]);
    return tokens <= model.capacity[place];
  });
}
