import { guardsOf } from './enabling.js';
import type { Model } from './model.js';

const HINTS = 255;

/**
 * Walks one side of each diamond. If a marking was first reached by firing `a`, and `b` comes before `a` in
 * event order and is independent of it, then firing `b` now leads where `b` then `a` leads from the parent.
 * So it is skipped. That loses no marking, in whatever order they are expanded: the detour needs `b` at an
 * older marking and a later event at another, and neither can go on for ever.
 *
 * A marking's key carries `a` as its hint. With more events than hints, neighbours in event order share one,
 * and 0 skips nothing. Stores keep hints, so `hintOf` is part of their format.
 */
export class Diamonds {
  readonly hintOf: Int32Array;
  /** For each hint, one bit for each event. */
  private readonly skipped: Int32Array;
  private readonly stride: number;

  constructor(model: Model) {
    const { length } = model.events;
    const sharing = Math.ceil(length / HINTS);
    const dependents = dependence(model);
    this.hintOf = Int32Array.from(model.events, (_, event) => 1 + Math.floor(event / sharing));
    this.stride = (length + 31) >>> 5;
    this.skipped = new Int32Array((1 + HINTS) * this.stride);
    for (let first = 0; first < length; first += sharing) {
      const row = this.skipped.subarray(this.hintOf[first] * this.stride);
      row.fill(-1, 0, first >>> 5);
      row[first >>> 5] = ~(-1 << first);
      const lists = new Set<number[]>();
      for (let event = first; event < Math.min(first + sharing, length); event++) {
        for (const list of dependents(event)) lists.add(list);
      }
      for (const list of lists) for (const event of list) row[event >>> 5] &= ~(1 << event);
    }
  }

  skips(hint: number, event: number): boolean {
    return ((this.skippedBits(hint, event >>> 5) >>> event) & 1) === 1;
  }

  /** The same for the 32 events from `32 * word` on. */
  skippedBits(hint: number, word: number): number {
    return this.skipped[hint * this.stride + word];
  }
}

/** For an event, lists of those that it may enable, and of those that may disable it. */
function dependence(model: Model): (event: number) => number[][] {
  const byPlace = (): number[][] => Array.from({ length: model.placeCount }, () => []);
  const [needing, fearing, raising, lowering] = [byPlace(), byPlace(), byPlace(), byPlace()];
  const guards = model.events.map((event) => guardsOf(model, event, true));
  model.events.forEach(({ effect }, event) => {
    for (const [place, gain] of effect) (gain > 0 ? raising : lowering)[place].push(event);
    for (const { place, least, most } of guards[event]) {
      if (least > 0) needing[place].push(event);
      if (most < Infinity) fearing[place].push(event);
    }
  });
  return (event) => [
    ...model.events[event].effect.map(([place, gain]) => (gain > 0 ? needing : fearing)[place]),
    ...guards[event].filter(({ least }) => least > 0).map(({ place }) => lowering[place]),
    ...guards[event].filter(({ most }) => most < Infinity).map(({ place }) => raising[place]),
  ];
}
