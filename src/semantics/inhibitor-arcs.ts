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
  const { lastingTests } = definition;
  for (let blocked = 0; blocked < conclist.length && lastingTests !== 'none'; blocked++) {
    const { event, after } = conclist[blocked];
    if (after === 0) continue;
    for (const { 0: place, 1: threshold } of event.inhibitors) {
      if (tokens[place] + shift(definition, conclist, event, place, -1) >= threshold)
        return { blocked, place, wanted: -1 };
    }
    if (lastingTests !== 'all') continue;
    for (const { 0: place, 1: needed } of event.reads) {
      if (tokens[place] + shift(definition, conclist, event, place, 1) < needed)
        return { blocked, place, wanted: 1 };
    }
  }
  return undefined;
}

/** How many more tokens a test of `own` sees in a place than the source of the edge has free there. */
function shift(
  { testedIn, interference }: Definition,
  conclist: readonly Copies[],
  own: Event,
  place: number,
  wanted: number,
): number {
  let tokens = 0;
  for (const { event, before, after } of conclist) {
    const consumed = tokensAt(event.pre, place);
    const produced = tokensAt(event.post, place);
    tokens += (before - after) * (after < before ? produced : consumed);
    if (testedIn === 'corner') tokens += after * consumed;
    // The worst case: for a read arc the others have only consumed, and for an inhibitor arc only produced.
    if (interference) tokens += (event === own ? after - 1 : after) * (wanted > 0 ? -consumed : produced);
  }
  return tokens;
}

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
