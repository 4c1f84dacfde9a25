// The rules that drop guards and places. They keep every edge, and so serve every formula.
import type { Task } from '../../base/task.js';
import type { Guard } from '../../semantics/enabled.js';
import { gainOn, guardOn, merged, shifted, type Draft, type DraftTransition } from './draft.js';

/** Gives a transition another guard in place of the one that it has on a place. */
const reguarded = ({ guards }: DraftTransition, place: number, guard: Guard): Guard[] =>
  merged([...guards.filter((other) => other.place !== place), guard]);

/** A place that nothing lowers always has its first tokens, and one that nothing raises never has more. A guard need not ask for that. */
export function* dropIdleGuards(draft: Draft): Task<void> {
  for (const place of draft.places) {
    const [around, tokens] = [draft.around(place), draft.initial[place]];
    const [falls, rises] = [-1, 1].map((sign) => around.some((each) => sign * gainOn(each, place) > 0));
    for (const transition of falls && rises ? [] : around) {
      const guard = guardOn(transition, place);
      if (guard === undefined) continue;
      const least = !falls && guard.least <= tokens ? 0 : guard.least;
      const most = !rises && guard.most >= tokens ? Infinity : guard.most;
      if (least !== guard.least || most !== guard.most)
        draft.replace(transition, { guards: reguarded(transition, place, { place, least, most }) });
    }
    yield;
  }
}

/** A place that no guard and no formula looks at makes no difference. */
export function* dropUnread(draft: Draft): Task<void> {
  for (const place of draft.places) {
    const around = draft.around(place);
    if (!draft.observed.has(place) && !around.some((transition) => guardOn(transition, place)))
      for (const transition of around)
        draft.replace(transition, { effect: transition.effect.filter(([other]) => other !== place) });
    yield;
  }
}

/** Two places on which each transition has one effect always differ by the same tokens. So the guards on one can ask the other. */
export function* mergeTwins(draft: Draft): Task<void> {
  const numbers = new Map([...draft.transitions].map((transition, number) => [transition, number]));
  const alike = new Map<string, number[]>();
  for (const place of draft.places) {
    const gains = draft.around(place).map((each) => [numbers.get(each)!, gainOn(each, place)]);
    const key = gains
      .filter(([, gain]) => gain !== 0)
      .sort(([a], [b]) => a - b)
      .join();
    if (!alike.get(key)?.push(place)) alike.set(key, [place]);
    yield;
  }
  for (const twins of alike.values()) {
    const kept = twins.find((place) => draft.observed.has(place)) ?? twins[0];
    for (const place of twins.filter((each) => each !== kept && !draft.observed.has(each)))
      for (const transition of draft.around(place)) {
        const guard = guardOn(transition, place) ?? { place, least: 0, most: Infinity };
        const effect = transition.effect.filter(([other]) => other !== place);
        const moved = { ...shifted(guard, draft.initial[kept] - draft.initial[place]), place: kept };
        yield draft.replace(transition, { guards: reguarded(transition, place, moved), effect });
      }
  }
}
