// Berthelot's agglomerations. Each removes a place between two sets of transitions, and joins those in pairs.
import type { Task } from '../../base/task.js';
import { isModest, LARGEST_WEIGHT } from '../net.js';
import {
  BRANCHING,
  gainOn,
  guardOn,
  inSequence,
  lengthOf,
  REACHABILITY,
  STEPS,
  type Draft,
  type DraftTransition,
} from './draft.js';

/** A place may go even if that makes so many more transitions. */
const MOST_ADDED = 4;
const MOST_REPEATED = 16;
/** Repeats multiply, and a path must be followed firing by firing. So one transition stands for at most so many. */
const LONGEST_ORIGIN = 4096;

/** The transitions around a hidden place, if each either only gives to it or takes exactly one token. */
function sidesOf(
  draft: Draft,
  place: number,
): [givers: DraftTransition[], takers: DraftTransition[]] | undefined {
  if (draft.keeps === STEPS || !draft.isHidden(place)) return undefined;
  const around = draft.around(place);
  const [givers, takers] = [
    around.filter((t) => !guardOn(t, place)),
    around.filter((t) => guardOn(t, place)),
  ];
  const takeOne = takers.every((taker) => guardOn(taker, place)!.least === 1 && gainOn(taker, place) === -1);
  const isWorthIt = givers.length * takers.length <= around.length + MOST_ADDED;
  return takers.length > 0 && takeOne && isWorthIt ? [givers, takers] : undefined;
}

function join(draft: Draft, place: number, givers: DraftTransition[], takers: DraftTransition[]): boolean {
  const pairs = givers.flatMap((giver) =>
    takers.map((taker) => Array<DraftTransition>(gainOn(giver, place)).fill(taker).reduce(inSequence, giver)),
  );
  if (!pairs.every((pair) => isModest(pair) && lengthOf(pair.origin) <= LONGEST_ORIGIN)) return false;
  for (const transition of [...givers, ...takers]) draft.remove(transition);
  for (const pair of pairs) draft.add(pair);
  return true;
}

/**
 * If the takers need nothing but this place, and change only hidden places, a token may as well move on at once: that disables
 * nothing, and no formula sees it. With several takers the choice among them comes earlier, which changes the branching.
 */
export function* postAgglomerate(draft: Draft): Task<void> {
  for (const place of draft.places) {
    yield;
    const [givers, takers] = sidesOf(draft, place) ?? [];
    if (!givers || !takers?.every(({ guards }) => guards.length === 1)) continue;
    if (!takers.every(({ effect }) => effect.every(([other]) => draft.isHidden(other)))) continue;
    const [tokens, [{ effect, origin }]] = [draft.initial[place], takers];
    const hasChoice = takers.length > 1;
    if (hasChoice && (draft.keeps >= BRANCHING || tokens > 0)) continue;
    if (givers.some((giver) => gainOn(giver, place) > (hasChoice ? 1 : MOST_REPEATED))) continue;
    if (effect.some(([other, gain]) => draft.initial[other] + tokens * gain > LARGEST_WEIGHT)) continue;
    if (!join(draft, place, givers, takers) || tokens === 0) continue;
    for (const [other, gain] of effect) draft.initial[other] += tokens * gain;
    draft.prefix.push([origin, tokens]);
  }
}

/**
 * If the givers only turn tokens of hidden places into one on this empty place, they may as well wait until a taker needs that token.
 * If others want those tokens too, waiting may avoid a deadlock or keep a choice open, so then only reachability is kept.
 */
export function* preAgglomerate(draft: Draft): Task<void> {
  for (const place of draft.places) {
    const isAlone = (giver: DraftTransition): boolean =>
      giver.guards.length > 0 &&
      giver.guards.every(({ place: input }) =>
        draft.around(input).every((other) => other === giver || !guardOn(other, input)),
      );
    const mayWait = (giver: DraftTransition): boolean =>
      giver.effect.every(([other, gain]) => (other === place ? gain === 1 : gain < 0)) &&
      giver.guards.every(
        ({ place: input, least }) => draft.isHidden(input) && least === -gainOn(giver, input),
      ) &&
      (draft.keeps === REACHABILITY || isAlone(giver));
    const sides = draft.initial[place] === 0 ? sidesOf(draft, place) : undefined;
    if (sides?.[0].every(mayWait)) join(draft, place, ...sides);
    yield;
  }
}
