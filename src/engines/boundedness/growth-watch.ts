import { grouped } from '../../base/count.js';
import { quote, type Warn } from '../../base/errors.js';
import type { Stop } from '../../base/stop.js';
import type { Multiset } from '../../net/multiset.js';
import type { Model } from '../../semantics/model.js';
import { describeSelfCovering, SelfCoveringSearch } from './self-covering.js';

const FIRST_CHECK = 4;
/** With a tick of a few milliseconds, the search takes a few percent of a run whose token counts grow. */
const WORK_PER_TICK = 3_000;
const MOST_WORK = 20_000_000;
const GROWTHS_BEFORE_WARNING = 4;

const sum = (marking: Multiset): number => marking.reduce((all, [, tokens]) => all + tokens, 0);

/** Watches for unboundedness. It goes by ticks of work rather than by time, so a run always ends the same way. */
export class GrowthWatch {
  /** Set once the net is proved unbounded. */
  proof: Stop | undefined;
  private search: SelfCoveringSearch | undefined;
  private ticks = 0;
  private nextCheck = FIRST_CHECK;
  private record: number;
  private growths = 0;
  private readonly canGain: boolean;

  constructor(
    private readonly model: Model,
    private readonly warn: Warn,
  ) {
    this.record = sum(model.initial);
    this.canGain = model.hasMemory || model.events.some(({ effect }) => sum(effect) > 0);
  }

  /** `fullest` holds each shard's marking with the most tokens. While cells are listed it lags, so `listing` says so. */
  tick(fullest: () => Multiset[], listing: boolean): void {
    if (++this.ticks < this.nextCheck || !this.canGain || this.proof) return;
    this.nextCheck = Math.min(2 * this.ticks, this.ticks + 2 * (MOST_WORK / WORK_PER_TICK));
    const marking = fullest().reduce((a, b) => (sum(b) > sum(a) ? b : a), this.model.initial);
    const grew = sum(marking) > this.record;
    this.record = Math.max(this.record, sum(marking));
    if (grew || listing) this.look(marking, Math.min(this.ticks * WORK_PER_TICK, MOST_WORK));
    this.growths = grew ? this.growths + 1 : Math.min(this.growths, listing ? this.growths : 0);
    if (grew && !this.proof && this.growths === GROWTHS_BEFORE_WARNING) this.warnOfGrowth(marking);
  }

  /** Looks once more when a run ends early, since growth is a likely cause. */
  lastLook(): void {
    if (this.canGain && !this.proof) this.look(this.model.initial, FIRST_CHECK * WORK_PER_TICK);
  }

  private look(marking: Multiset, work: number): void {
    // Time may rule out the sequence that makes the untimed net grow.
    if (this.model.timing) return;
    const sequence = (this.search ??= new SelfCoveringSearch(this.model)).find(marking, work);
    if (sequence) this.proof = { reason: 'unbounded', message: describeSelfCovering(this.model, sequence) };
  }

  private warnOfGrowth(marking: Multiset): void {
    const { events, hasMemory, timing, labels, initial } = this.model;
    if (!hasMemory && !timing && events.every(({ inhibitors }) => inhibitors.length === 0)) return;
    const atFirst = new Map(initial);
    const gain = ([place, tokens]: Multiset[number]): number => tokens - (atFirst.get(place) ?? 0);
    const [place, tokens] = marking.reduce((a, b) => (gain(b) > gain(a) ? b : a));
    // Many places with a token or two each are a net spreading out, not one that fills up.
    if (gain([place, tokens]) < 8) return void this.growths--;
    this.warn(
      `token counts keep growing: place ${quote(labels.places[place])} has reached ${grouped(tokens)}. The net may be ` +
        `unbounded, which cannot be decided ${timing ? 'under time' : 'with inhibitor arcs or marking-dependent weights'}. --max-cells or --timeout limits the run`,
    );
  }
}
