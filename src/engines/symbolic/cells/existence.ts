import { tokensAt } from '../../../net/multiset.js';
import { DEFINITIONS } from '../../../semantics/four-semantics.js';
import type { Model } from '../../../semantics/model.js';
import type { BoundedSum } from '../diagrams/bounded-sums.js';
import type { LiveEvent } from '../../../structure/skeleton.js';
import type { CellLevels } from './cell-levels.js';

type Bound = BoundedSum['bounds'][number];

/** Whether a transition that starts once can start without end. */
export function isEndless(
  { rules, maxDim, capacity, definition }: Model,
  { pre, post, inhibitors }: LiveEvent,
): boolean {
  const isLimitedBy = (place: number): boolean =>
    capacity[place] < Infinity || (definition.interference && tokensAt(inhibitors, place) > 0);
  return (
    pre.length === 0 &&
    rules.autoconcurrency &&
    maxDim === Infinity &&
    !post.some(([place]) => isLimitedBy(place))
  );
}

/**
 * Which cells exist, as bounds on sums of levels. These are the rules of `semantics/inhibitor-arcs.ts`, for all cells at once.
 * An endless transition is held to one copy, which is enough to find out whether it starts.
 */
export function existenceRules(levels: CellLevels): BoundedSum[] {
  const { model, events } = levels.skeleton;
  // Where no face is missing, the four semantics have the same cells, and only these rules tell them from the cell alone.
  const { testedIn, lastingTests, interference } = model.isOverMarkings
    ? DEFINITIONS['a-posteriori']
    : model.definition;
  const inCorner = +(testedIn === 'corner');
  const arcs = new Map<number, LiveEvent[]>();
  const [upper, lower] = [new Map<number, Bound[]>(), new Map<number, Bound[]>()];
  const append = <T>(lists: Map<number, T[]>, place: number, item: T): unknown =>
    lists.get(place)?.push(item) ?? lists.set(place, [item]);
  for (const live of events) {
    const when = levels.running(live.event);
    for (const place of new Set([...live.pre, ...live.post].map(([place]) => place)))
      append(arcs, place, live);
    // Under interference, a test does not see what one copy of its own event does.
    for (const [place, threshold] of lastingTests === 'none' ? [] : live.inhibitors)
      append(upper, place, {
        when,
        least: 0,
        most: threshold - 1 + (interference ? tokensAt(live.post, place) : 0),
      });
    for (const [place, needed] of lastingTests === 'all' ? live.reads : [])
      append(lower, place, {
        when,
        least: needed - (interference ? tokensAt(live.pre, place) : 0),
        most: Infinity,
      });
  }
  /** The free tokens of a place, and for each running event a share of what it consumes and produces there. */
  const seen = (
    place: number,
    share: (pre: number, post: number) => number,
    bounds: Bound[],
  ): BoundedSum => ({
    terms: [
      { ...levels.slotOf(place), factor: 1 },
      ...(arcs.get(place) ?? []).map(({ event, pre, post }) => ({
        ...levels.running(event),
        factor: share(tokensAt(pre, place), tokensAt(post, place)),
      })),
    ].filter(({ factor }) => factor > 0),
    bounds,
  });
  const running = (some: readonly LiveEvent[], most: number): BoundedSum => ({
    terms: some.map(({ event }) => ({ ...levels.running(event), factor: 1 })),
    bounds: [{ least: 0, most }],
  });
  const isSingle = (live: LiveEvent): boolean => !model.rules.autoconcurrency || isEndless(model, live);
  return [
    ...[...upper].map(([place, bounds]) =>
      seen(place, (pre, post) => inCorner * pre + (interference ? post : 0), bounds),
    ),
    ...[...lower].map(([place, bounds]) => seen(place, (pre) => (interference ? 0 : inCorner * pre), bounds)),
    ...[...arcs.keys()]
      .filter((place) => model.capacity[place] < Infinity)
      .map((place) => seen(place, Math.max, [{ least: 0, most: model.capacity[place] }])),
    ...(model.maxDim < Infinity && events.length > 0 ? [running(events, model.maxDim)] : []),
    ...events.filter(isSingle).map((live) => running([live], 1)),
  ];
}
