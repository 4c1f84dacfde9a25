import { elementsOf } from '../base/budget.js';
import { remembered } from '../base/remembered.js';
import { Halt } from '../base/stop.js';
import { SharedTask, type Task } from '../base/task.js';
import { sizeOf, type GuardedNet } from '../guarded/net.js';
import { isAboutTokens, observedBy, type Observed } from '../guarded/observed.js';
import { STEPS } from '../guarded/reductions/draft.js';
import { reduce, type Reduction, type Rule } from '../guarded/reductions/reduce.js';
import { Translation } from '../guarded/translation.js';
import { View } from '../guarded/view.js';
import { digest, type Over } from '../logic/formula.js';
import type { BasicQuery } from '../logic/queries.js';
import type { Model } from '../semantics/model.js';

/** For each place, transition and arc: of a guarded net with the tables of a search, and of one that is being reduced. */
const [NET_BYTES, DRAFT_BYTES] = [200, 300];
/** Reducing a net takes about as long as so much work of a search, for each place, transition and arc. */
const WORK_TO_REDUCE = 200;
/** There is no use in more room than for so many nets of the whole size. */
const MOST_NETS = 32;

/** The split net has twice the arcs, and a place more for each transition. */
const wholeBytes = ({ net, events }: Model, over: Over): number =>
  NET_BYTES * (2 * elementsOf(net) + (over === 'cells' ? 6 * events.length : 0));

/** The guarded nets for the queries about some states. Methods share them, and whichever needs one first makes it. */
export class Views {
  /** The memory that they may take. */
  readonly bytes: number;
  private readonly translating: SharedTask<Translation | undefined>;
  /** By what they keep, with the one that was used last at the end. */
  private readonly reduced = new Map<string, SharedTask<Reduction>>();
  private common: SharedTask<Set<number>> | undefined;
  private readonly observed = new WeakMap<BasicQuery, Observed | undefined>();

  constructor(
    private readonly model: Model,
    private readonly over: Over,
    private readonly queries: readonly BasicQuery[],
    available: number,
    private readonly rules: Rule[],
  ) {
    const whole = wholeBytes(model, over);
    this.bytes = whole > available ? 0 : Math.min(available, MOST_NETS * whole);
    this.translating = new SharedTask(Translation.of(model, over));
  }

  get fit(): boolean {
    return this.bytes > 0;
  }

  /** Whether their runs are exactly those of the net. */
  get areExact(): boolean {
    return this.fit && Translation.isExact(this.model, this.over);
  }

  /** It halts if the numbers of the net or the query are too large. */
  *wholeFor(query: BasicQuery): Task<View> {
    const whole = yield* this.translating.result();
    if (whole && !this.observed.has(query)) this.observed.set(query, observedBy(query, whole));
    if (whole && this.observed.get(query)) return new View(whole);
    throw new Halt('token-limit', 'the numbers are too large for this method');
  }

  /** The smallest that is worth making, for a search that will do so much work on it. */
  *forWork(query: BasicQuery, work: number): Task<View> {
    const view = yield* this.wholeFor(query);
    const [{ whole }, own] = [view, this.observed.get(query)!];
    const isAffordable = ({ net }: View, times: number): boolean =>
      times * work >= WORK_TO_REDUCE * sizeOf(net);
    if (this.reduced.get(keyOf(own))?.value) return yield* this.reducedFor([query]);
    if (!isAffordable(view, Math.min(this.queries.length, MOST_NETS)) || !this.mayReduce(whole)) return view;
    const common = new View(whole, yield* this.reduction(whole, yield* this.withOthers(whole, own)));
    return isAffordable(common, 1) ? yield* this.reducedFor([query]) : common;
  }

  /** For some queries at once. It is the whole net if there is no room to reduce that. */
  *reducedFor(queries: readonly BasicQuery[]): Task<View> {
    const view = yield* this.wholeFor(queries[0]);
    for (const query of queries) yield* this.wholeFor(query);
    if (!this.mayReduce(view.whole)) return view;
    const wanted = together(queries.map((query) => this.observed.get(query)!));
    return new View(view.whole, yield* this.reduction(view.whole, wanted));
  }

  private mayReduce({ net }: Translation): boolean {
    return this.roomBeside(net) >= 0 && this.rules.length > 0;
  }

  private roomBeside(whole: GuardedNet): number {
    return this.bytes - (NET_BYTES + DRAFT_BYTES) * sizeOf(whole);
  }

  private reduction(whole: Translation, wanted: Observed): Task<Reduction> {
    const { reduced } = this;
    const key = keyOf(wanted);
    const task = reduced.get(key) ?? new SharedTask(this.reducing(whole, wanted));
    reduced.delete(key);
    let spare = this.roomBeside(whole.net);
    for (const [other, { value }] of [...reduced].reverse())
      if ((spare -= value ? NET_BYTES * sizeOf(value.net) : DRAFT_BYTES * sizeOf(whole.net)) < 0)
        reduced.delete(other);
    reduced.set(key, task);
    return task.result();
  }

  /** Most of what goes for one query goes for all, so that is done first, and once. */
  private *reducing(whole: Translation, own: Observed): Task<Reduction> {
    const [{ places, keeps }, common] = [own, yield* this.withOthers(whole, own)];
    const first = common.places.size > places.size ? yield* this.reduction(whole, common) : undefined;
    const isInVain = first && keeps === STEPS && sizeOf(first.net) === sizeOf(whole.net);
    return isInVain ? first : yield* reduce(first ?? whole.net, places, keeps, this.rules);
  }

  /** The places that any query observes, if those include its own. */
  private *withOthers(whole: Translation, own: Observed): Task<Observed> {
    const places = yield* (this.common ??= new SharedTask(this.placesOfAll(whole))).result();
    return [...own.places].every((place) => places.has(place)) ? { places, keeps: own.keeps } : own;
  }

  private *placesOfAll(whole: Translation): Task<Set<number>> {
    const places = new Set<number>();
    for (const query of this.queries.filter(isAboutTokens))
      yield observedBy(query, whole)?.places.forEach((place) => places.add(place));
    return places;
  }
}

const keyOf = remembered(({ keeps, places }: Observed): string => digest(keeps, [...places].sort()));

const together = (all: readonly Observed[]): Observed => ({
  places: new Set(all.flatMap(({ places }) => [...places])),
  keeps: Math.max(...new Set(all.map(({ keeps }) => keeps))),
});
