import { LIMITS } from '../base/limits.js';
import { labelNet, type Labels } from '../net/labels.js';
import { type Multiset, multiset, negated, type Term } from '../net/multiset.js';
import { type Arc, dependsOnMarking, hasTestArcs, type Net } from '../net/net.js';
import { placeLookup } from '../net/place-lookup.js';
import { type Definition, DEFINITIONS } from './four-semantics.js';
import { MarkingDependentArcs, type Memory } from './memory.js';
import type { Rules } from './options.js';
import { Timing } from './time.js';

const SMALL_NET = 200;
const NONE: Multiset = [];

/** A transition with its places numbered. `pre` and `post` hold the arcs of constant weight. */
export interface Event extends Memory {
  readonly id: string;
  readonly effect: Multiset;
  readonly inhibitors: Multiset;
  readonly reads: Multiset;
  /** Only where the weights depend on the marking. */
  readonly weights?: MarkingDependentArcs;
}

/** A net under a set of rules. Places are numbered in document order, events in event order. */
export class Model {
  readonly definition: Definition;
  readonly labels: Labels;
  readonly events: readonly Event[];
  readonly initial: Multiset;
  readonly capacity: Float64Array;
  readonly placeCount: number;
  /** Infinity unless the user's bound is within the limit on dimension. */
  readonly maxDim: number;
  readonly hasMemory: boolean;
  readonly hasTests: boolean;
  readonly hasCapacities: boolean;
  /** Whether a terminator can lead to no cell, as in the partial HDAs of Section 6.2. */
  readonly isPartial: boolean;
  /** Set under time. */
  readonly timing: Timing | undefined;

  /** It shares its events with a model that it is `like`: one of the same net, with the same labels in the same order. */
  constructor(
    readonly net: Net,
    readonly rules: Rules,
    like?: Model,
  ) {
    const { places, transitions } = net;
    const numbers = new Map(places.map(({ id }, index) => [id, index]));
    const lookUp = placeLookup(places);
    const constant = (arcs?: Arc[]): Multiset =>
      arcs === undefined
        ? NONE
        : multiset(
            arcs.flatMap(({ place, weight }): Term[] =>
              typeof weight === 'number' ? [[numbers.get(place)!, weight]] : [],
            ),
          );
    this.definition = DEFINITIONS[rules.semantics];
    this.labels = like?.labels ?? labelNet(net, rules.labels, rules.order);
    this.events =
      like?.events ??
      this.labels.documentIndex.map((index): Event => {
        const transition = transitions[index];
        const [pre, post] = [constant(transition.inputs), constant(transition.outputs)];
        return {
          id: transition.id,
          pre,
          post,
          effect: multiset([...negated(pre), ...post]),
          inhibitors: constant(transition.inhibitors),
          reads: constant(transition.reads),
          weights: dependsOnMarking(transition) ? new MarkingDependentArcs(transition, lookUp) : undefined,
        };
      });
    this.initial = multiset(places.map(({ tokens }, place) => [place, tokens]));
    this.capacity = Float64Array.from(places, ({ capacity }) => capacity ?? Infinity);
    this.placeCount = places.length;
    this.maxDim = rules.maxDim !== undefined && rules.maxDim <= LIMITS.dimension ? rules.maxDim : Infinity;
    this.hasMemory = transitions.some(dependsOnMarking);
    this.hasTests = transitions.some(hasTestArcs);
    this.hasCapacities = places.some(({ capacity }) => capacity !== undefined);
    const { lastingTests, interference } = this.definition;
    this.isPartial = this.hasTests && this.maxDim > 1 && lastingTests !== 'none' && !interference;
    this.timing = rules.time
      ? (like?.timing ?? new Timing(this.labels.documentIndex.map((index) => transitions[index])))
      : undefined;
  }

  /** The same, truncated at the limit on dimension. A search that is finite anyway can then start events that consume nothing. */
  get truncated(): Model {
    return this.maxDim === Infinity
      ? new Model(this.net, { ...this.rules, maxDim: LIMITS.dimension }, this)
      : this;
  }

  /** Under time, the model whose starters are the waiting transitions. */
  get untimed(): Model {
    return new Model(
      this.net,
      { ...this.rules, maxDim: LIMITS.dimension, time: false, classes: false },
      this,
    );
  }

  /** Whether it has so few places and transitions that a state is quickly expanded. It may still have many states. */
  get isSmall(): boolean {
    return this.placeCount + this.events.length < SMALL_NET;
  }

  /** Whether the cells are exactly the steps over the reachable markings, so that only those need storing. */
  get hasCorners(): boolean {
    if (this.timing) return false;
    if (this.definition.testedIn === 'corner') return true;
    return !this.hasMemory && (!this.hasTests || this.maxDim === 1);
  }

  /** Whether, moreover, no face is missing, so that single firings reach all those markings. */
  get isOverMarkings(): boolean {
    return this.hasCorners && !this.isPartial;
  }
}
