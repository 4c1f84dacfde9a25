import { multiset, tokensAt, type Multiset } from '../net/multiset.js';
import type { Model } from '../semantics/model.js';
import { and, atLeast, atMost, enabled, FALSE, junction, not, type Formula } from './formula.js';
import { constantTerm, DIM, tokensOn, ZERO, type Term } from './terms.js';

// Conditions that say what kind of cell a state is.

/** A higher cell always has a terminator. */
export const deadlockOf = (events: readonly number[]): Formula => and(atMost(DIM), not(enabled(events)));

/** All tokens and all running events. */
export const totalOf = (placeCount: number): Term => ({
  ...DIM,
  places: Array.from({ length: placeCount }, (_, place) => [place, 1] as const),
});

const covering = (marking: Multiset): Formula[] =>
  marking.map(([place, tokens]) => atLeast(tokensOn(place), tokens));
const sizeOf = (marking: Multiset): number => marking.reduce((sum, [, tokens]) => sum + tokens, 0);

/** The 0-cell with exactly these tokens. */
export const isMarking = (marking: Multiset, placeCount: number): Formula =>
  junction('and', [...covering(marking), atMost(totalOf(placeCount), constantTerm(sizeOf(marking)))]);

export const isAnyOf = (markings: readonly Multiset[], placeCount: number, test = isMarking): Formula =>
  junction(
    'or',
    markings.map((marking) => test(marking, placeCount)),
  );

/** A 0-cell with these tokens and more. */
export const isAbove = (marking: Multiset, placeCount: number): Formula =>
  junction('and', [...covering(marking), atMost(DIM), atLeast(totalOf(placeCount), sizeOf(marking) + 1)]);

/** At least these events run. One that is listed twice runs twice. */
export function allRunning(events: readonly number[]): Formula {
  const copies = multiset(events.map((event) => [event, 1]));
  return junction(
    'and',
    copies.map(([event, least]) => atLeast({ ...ZERO, events: [[event, 1]] }, least)),
  );
}

/** In an HDA, the marking is the corner of a cell with these events: the a-posteriori rules of `semantics/inhibitor-arcs.ts`. */
export function mayRunTogether(step: readonly number[], { events, capacity, maxDim, rules }: Model): Formula {
  if (step.length > maxDim || (!rules.autoconcurrency && new Set(step).size < step.length)) return FALSE;
  const all = step.map((event) => events[event]);
  const [pre, post] = [multiset(all.flatMap((each) => each.pre)), multiset(all.flatMap((each) => each.post))];
  const gains = multiset(all.flatMap(({ effect }) => effect.filter(([, gain]) => gain > 0)));
  const below = (place: number, most: number): Formula => atMost(tokensOn(place), constantTerm(most));
  return junction('and', [
    ...covering(pre),
    ...gains
      .filter(([place]) => capacity[place] < Infinity)
      .map(([place, gain]) => below(place, capacity[place] - gain)),
    ...all.flatMap((own) => [
      ...own.inhibitors.map(([place, limit]) =>
        below(place, limit - 1 - tokensAt(post, place) + tokensAt(own.post, place)),
      ),
      ...own.reads.map(([place, needed]) =>
        atLeast(tokensOn(place), needed + tokensAt(pre, place) - tokensAt(own.pre, place)),
      ),
    ]),
  ]);
}
