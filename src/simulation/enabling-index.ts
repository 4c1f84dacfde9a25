import { type Guard, guardsOf } from '../semantics/enabled.js';
import type { Marking } from '../semantics/marking.js';
import type { Model } from '../semantics/model.js';
import { rowStarts } from './rows.js';

/** Finds the enabled events by looking only at those whose rarest input place is marked. */
export class EnablingIndex {
  /** The result of `find`, in no particular order. */
  readonly enabled: Int32Array;
  /** By place; one more row holds the events that need no token. */
  private readonly triggerStart: Int32Array;
  private readonly triggered: Int32Array;
  /** By position in `triggered`. */
  private readonly guardStart: Int32Array;
  private readonly place: Int32Array;
  private readonly least: Float64Array;
  private readonly most: Float64Array;

  /** `frequency` says how often each place is marked; it changes only the speed. */
  constructor(model: Model, frequency: ArrayLike<number>, withTests = true) {
    const byTrigger = Array.from(
      { length: model.placeCount + 1 },
      (): { event: number; guards: Guard[] }[] => [],
    );
    const rarity = ({ place, least }: Guard): number => (least > 0 ? frequency[place] : Number.MAX_VALUE);
    model.events.forEach((rule, event) => {
      const guards = guardsOf(model, rule, withTests).sort((a, b) => rarity(a) - rarity(b));
      const trigger = guards[0]?.least > 0 ? guards[0].place : model.placeCount;
      if (guards[0]?.least === 1 && guards[0].most === Infinity) guards.shift();
      byTrigger[trigger].push({ event, guards });
    });
    const entries = byTrigger.flat();
    const guards = entries.flatMap((entry) => entry.guards);
    this.enabled = new Int32Array(entries.length);
    this.triggerStart = rowStarts(byTrigger);
    this.triggered = Int32Array.from(entries, ({ event }) => event);
    this.guardStart = rowStarts(entries.map((entry) => entry.guards));
    this.place = Int32Array.from(guards, ({ place }) => place);
    this.least = Float64Array.from(guards, ({ least }) => least);
    this.most = Float64Array.from(guards, ({ most }) => most);
  }

  /** Fills `enabled` and returns the count. The marking must list no empty place. */
  find({ tokens, marked, size }: Marking): number {
    const { enabled, triggerStart, triggered, guardStart, place, least, most } = this;
    let count = 0;
    for (let i = 0; i <= size; i++) {
      const trigger = i < size ? marked[i] : tokens.length;
      for (let entry = triggerStart[trigger], last = triggerStart[trigger + 1]; entry < last; entry++) {
        let guard = guardStart[entry];
        const end = guardStart[entry + 1];
        for (; guard < end; guard++) {
          const held = tokens[place[guard]];
          if (held < least[guard] || held > most[guard]) break;
        }
        if (guard === end) enabled[count++] = triggered[entry];
      }
    }
    return count;
  }
}
