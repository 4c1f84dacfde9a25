// What every run satisfies, and a solution of the state equation may not.
import { tokensAt, type Multiset } from '../../net/multiset.js';
import {
  inequalitiesIn,
  isMetBy,
  joined,
  opposite,
  passing,
  rebuilt,
  sumAtLeast,
  type Condition,
} from '../conditions.js';
import { gainsOf, neighboursIn, type GuardedNet, type GuardedTransition } from '../net.js';

/** Values this close are taken for equal. That only steers the search: no proof depends on it. */
export const EPSILON = 1e-6;

const MOST_CASES = 20_000;

const ones = (indices: Iterable<number>): Multiset =>
  [...indices].sort((a, b) => a - b).map((index) => [index, 1]);

/** The places that are sure to have a token after it has fired. */
const markedBy = ({ guards, effect }: GuardedTransition): number[] => [
  ...effect.filter(([, gain]) => gain > 0).map(([place]) => place),
  ...guards.filter(({ place, least }) => least + tokensAt(effect, place) > 0).map(({ place }) => place),
];

/**
 * A trap is a set of places in which each transition that takes a token leaves one, so once marked it stays marked. This gives
 * the sum of a small one that is marked at first, and empty in a marking (Esparza and Melzer).
 */
export function emptiedTrap(net: GuardedNet, marking: Float64Array): Multiset | undefined {
  const { initial, transitions } = net;
  const neighbours = neighboursIn(net);
  const largest = new Set([...initial.keys()].filter((place) => marking[place] < EPSILON));
  const marked = new Map<number, number[]>();
  const keptBy = (transition: number): number[] =>
    marked.get(transition) ?? marked.set(transition, markedBy(transitions[transition])).get(transition)!;
  const doubtful = new Set(largest);
  for (const place of doubtful) {
    doubtful.delete(place);
    const { consumers, producers, needing } = neighbours[place];
    if (consumers.every((consumer) => keptBy(consumer).some((other) => largest.has(other)))) continue;
    largest.delete(place);
    for (const transition of [...producers, ...needing])
      for (const [other, gain] of transitions[transition].effect)
        if (gain < 0 && largest.has(other)) doubtful.add(other);
  }
  const first = [...largest].find((place) => initial[place] > 0);
  if (first === undefined) return undefined;
  const trap = new Set([first]);
  for (const place of trap)
    for (const kept of neighbours[place].consumers.map(keptBy))
      if (!kept.some((other) => trap.has(other))) trap.add(kept.find((other) => largest.has(other))!);
  return ones(trap);
}

/**
 * Some transitions may be counted though they only enable each other. They need more tokens on a set of places than those have at
 * first. So either none of them fires, or before them one that raises the set without needing it. This gives both sums of transitions.
 */
export function missingCause(
  net: GuardedNet,
  counts: Float64Array,
): [needing: Multiset, raising: Multiset] | undefined {
  const { initial, transitions } = net;
  const neighbours = neighboursIn(net);
  const lackedBy = (transition: number): number[] =>
    transitions[transition].guards
      .filter(({ place, least }) => least > initial[place])
      .map(({ place }) => place);
  const isCounted = (transition: number): boolean => counts[transition] > EPSILON;
  const waiting = new Set([...transitions.keys()].filter(isCounted));
  const [raised, ready] = [new Set<number>(), new Set(waiting)];
  for (const transition of ready) {
    ready.delete(transition);
    if (!lackedBy(transition).every((place) => raised.has(place))) continue;
    waiting.delete(transition);
    for (const [place, gain] of transitions[transition].effect) {
      if (gain < 0 || raised.has(place)) continue;
      raised.add(place);
      for (const other of neighbours[place].needing) if (waiting.has(other)) ready.add(other);
    }
  }
  const [stuck] = waiting;
  if (stuck === undefined) return undefined;
  const unraisedFor = (transition: number): number =>
    lackedBy(transition).find((place) => !raised.has(place))!;
  const places = new Set([unraisedFor(stuck)]);
  const needsThem = (transition: number): boolean => lackedBy(transition).some((place) => places.has(place));
  for (const place of places)
    for (const producer of neighbours[place].producers)
      if (isCounted(producer) && !needsThem(producer)) places.add(unraisedFor(producer));
  const around = (side: 'needing' | 'producers'): number[] => [
    ...new Set([...places].flatMap((place) => neighbours[place][side])),
  ];
  return [
    ones(around('needing').filter(needsThem)),
    ones(around('producers').filter((each) => !needsThem(each))),
  ];
}

/**
 * A run that comes to meet a condition has a last marking that does not, in which some transition is enabled and leads there. This
 * gives the condition for such a marking, unless it has too many cases or the initial marking needs no step.
 */
export function stepBefore(net: GuardedNet, goal: Condition): Condition | undefined {
  const inequalities = inequalitiesIn([goal]);
  const raisers = new Set(
    inequalities.flatMap(({ sum }) =>
      gainsOf(net, sum)
        .filter(([, gain]) => gain > 0)
        .map(([transition]) => transition),
    ),
  );
  if (raisers.size * inequalities.length > MOST_CASES || isMetBy(goal, net.initial)) return undefined;
  const steps = Array.from(raisers, (transition) => {
    const { guards, effect } = net.transitions[transition];
    const gainOf = (sum: Multiset): number =>
      effect.reduce((all, [place, gain]) => all + gain * tokensAt(sum, place), 0);
    const after = rebuilt(goal, (part) =>
      part.kind === 'atLeast' ? sumAtLeast(part.sum, part.least - gainOf(part.sum)) : part,
    );
    return joined('and', [passing(guards), after]);
  });
  return joined('and', [opposite(goal), joined('or', steps)]);
}

/** The most tokens that a place can have, if each transition that raises it has a guard against too many. */
export function capacityOf(net: GuardedNet, place: number): number {
  return neighboursIn(net)[place].producers.reduce((capacity, producer) => {
    const { guards, effect } = net.transitions[producer];
    const most = guards.find((guard) => guard.place === place)?.most ?? Infinity;
    return Math.max(capacity, most + tokensAt(effect, place));
  }, net.initial[place]);
}
