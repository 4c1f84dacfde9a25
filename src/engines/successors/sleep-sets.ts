import { TAG_SHIFT, type KeyBuffer } from '../../base/keys/key-buffer.js';
import { negated, type Multiset, type Term } from '../../net/multiset.js';
import { guardsOf, type Guard } from '../../semantics/enabled.js';
import type { Model } from '../../semantics/model.js';

const TAGS = 255;

/** Something that adds a constant to a vector of counters, if they pass its guards. */
interface Move {
  effect: Multiset;
  guards: Guard[];
}

/** Between markings, the moves are the firings. */
export function firings(model: Model): Move[] {
  return model.events.map((event) => ({ effect: event.effect, guards: guardsOf(model, event) }));
}

/**
 * Between cells, the moves are the terminators and then the starters, and each event has a counter of running
 * copies after the places. That describes the automaton only if nothing but the free marking restrains an event.
 * Only the signs matter here. So a weight that varies counts as 1, and a place that it looks at as bounded on both sides.
 */
export function startsAndEnds(model: Model): Move[] | undefined {
  const { events, placeCount, rules, hasCapacities, hasTests, maxDim } = model;
  const isFree = rules.autoconcurrency && maxDim === Infinity && !hasCapacities;
  if (!isFree || (hasTests && model.definition.lastingTests !== 'none')) return undefined;
  return [
    ...events.map(({ post, weights }, event): Move => ({
      effect: [
        ...post,
        ...(weights?.varyingOutputs ?? []).map((place): Term => [place, 1]),
        [placeCount + event, -1],
      ],
      guards: [{ place: placeCount + event, least: 1, most: Infinity }],
    })),
    ...events.map((rule, event): Move => ({
      effect: [
        ...negated(rule.pre),
        ...(rule.weights?.varyingInputs ?? []).map((place): Term => [place, -1]),
        [placeCount + event, 1],
      ],
      guards: [
        ...guardsOf(model, rule),
        ...[...(rule.weights?.observed ?? []), ...(rule.weights?.varyingInputs ?? [])].map((place) => ({
          place,
          least: 1,
          most: 0,
        })),
      ],
    })),
  ];
}

/**
 * Sleep sets: of two commuting events, only one order is fired. If a marking was first reached by firing `a`, and `b` comes before `a` in
 * event order and is independent of it, then firing `b` now leads where `b` then `a` leads from the parent.
 * So it is skipped. That loses no marking, in whatever order they are expanded: the detour needs `b` at an
 * older marking and a later event at another, and neither can go on for ever. The same holds for
 * cells, with moves in place of events.
 *
 * A marking's key carries `a` as its tag. With more events than tags, neighbours in event order share one,
 * and 0 skips nothing. Stores keep tags, so `tagOf` is part of their format.
 */
export class SleepSets {
  readonly tagOf: Int32Array;
  /** For each tag, one bit for each event. */
  private readonly skipped: Int32Array;
  private readonly stride: number;

  constructor(moves: readonly Move[]) {
    const { length } = moves;
    const sharing = Math.ceil(length / TAGS);
    const dependents = dependence(moves);
    this.tagOf = Int32Array.from(moves, (_, event) => 1 + Math.floor(event / sharing));
    this.stride = (length + 31) >>> 5;
    this.skipped = new Int32Array((1 + TAGS) * this.stride);
    for (let first = 0; first < length; first += sharing) {
      const row = this.skipped.subarray(this.tagOf[first] * this.stride);
      row.fill(-1, 0, first >>> 5);
      row[first >>> 5] = ~(-1 << first);
      const lists = new Set<number[]>();
      for (let event = first; event < Math.min(first + sharing, length); event++) {
        for (const list of dependents(event)) lists.add(list);
      }
      for (const list of lists) for (const event of list) row[event >>> 5] &= ~(1 << event);
    }
  }

  /** Notes in the key at `at` that this event led to it. */
  mark({ words }: KeyBuffer, at: number, event: number): void {
    words[at] |= this.tagOf[event] << TAG_SHIFT;
  }

  skips(tag: number, event: number): boolean {
    return ((this.skippedBits(tag, event >>> 5) >>> event) & 1) === 1;
  }

  /** The same for the 32 events from `32 * word` on. */
  skippedBits(tag: number, word: number): number {
    return this.skipped[tag * this.stride + word];
  }
}

/** For an event, lists of those that it may enable, and of those that may disable it. */
function dependence(moves: readonly Move[]): (event: number) => number[][] {
  const [needing, fearing, raising, lowering] = Array.from({ length: 4 }, (): number[][] => []);
  moves.forEach(({ effect, guards }, event) => {
    for (const [place, gain] of effect) ((gain > 0 ? raising : lowering)[place] ??= []).push(event);
    for (const { place, least, most } of guards) {
      if (least > 0) (needing[place] ??= []).push(event);
      if (most < Infinity) (fearing[place] ??= []).push(event);
    }
  });
  return (event) => [
    ...moves[event].effect.map(([place, gain]) => (gain > 0 ? needing : fearing)[place] ?? []),
    ...moves[event].guards.filter(({ least }) => least > 0).map(({ place }) => lowering[place] ?? []),
    ...moves[event].guards.filter(({ most }) => most < Infinity).map(({ place }) => raising[place] ?? []),
  ];
}
