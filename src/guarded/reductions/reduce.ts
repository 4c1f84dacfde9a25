import type { Task } from '../../base/task.js';
import { composed, projected, type GuardedNet } from '../net.js';
import { postAgglomerate, preAgglomerate } from './agglomeration.js';
import { Draft, type Origin } from './draft.js';
import { dropIdleGuards, dropUnread, mergeTwins } from './place-rules.js';
import { dropCovered, dropDead, dropIrrelevant } from './transition-rules.js';

export type Rule = (draft: Draft) => Task<void>;

export const RULES: Rule[] = [
  dropDead,
  dropIrrelevant,
  dropIdleGuards,
  mergeTwins,
  dropUnread,
  postAgglomerate,
  preAgglomerate,
  dropCovered,
];

/** Each round goes through the whole net. So they end once one changes less than this share of it, unless the net is small. */
const LEAST_PROGRESS = 1 / 200;

export interface Reduction {
  net: GuardedNet;
  /** The new numbers of the places that stay. */
  numbers: Map<number, number>;
  /** By transition, what it stands for; and what has fired before the initial marking. */
  origins: Origin[];
  prefix: Draft['prefix'];
}

/** A smaller net in which the `observed` places behave the same, as far as `keeps` asks. It may go on from a reduction that has kept them. */
export function* reduce(
  from: GuardedNet | Reduction,
  observed: ReadonlySet<number>,
  keeps: number,
  rules = RULES,
): Task<Reduction> {
  const [net, earlier] = 'net' in from ? [from.net, from] : [from];
  const draft = new Draft(
    net,
    new Set([...observed].map((place) => earlier?.numbers.get(place) ?? place)),
    keeps,
  );
  for (const [at, { guards, effect }] of net.transitions.entries())
    yield draft.add({ guards, effect, origin: earlier?.origins[at] ?? at });
  do {
    draft.changes = 0;
    for (const rule of rules) yield* rule(draft);
  } while (draft.changes > LEAST_PROGRESS * draft.transitions.size);
  const places = [...new Set([...draft.places, ...draft.observed])].sort((a, b) => a - b);
  const [numbers, transitions] = [new Map(places.map((place, at) => [place, at])), [...draft.transitions]];
  return {
    net: projected(draft.initial, transitions, numbers),
    numbers: composed(earlier?.numbers, numbers),
    origins: transitions.map(({ origin }) => origin),
    prefix: [...(earlier?.prefix ?? []), ...draft.prefix],
  };
}

/** The transitions of an origin, in order. It may be nested as deep as the net is long. */
export function flattened(origin: Origin): number[] {
  const [transitions, rest] = [[] as number[], [origin]];
  for (let next; (next = rest.pop()) !== undefined;)
    if (typeof next === 'number') transitions.push(next);
    else rest.push(next.second, next.first);
  return transitions;
}
