import { quote } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { canonicalInterval, type IntervalKind } from './intervals.js';
import type { Arc, Net, Place, Transition, Weight } from './net.js';
import { parsePolynomial } from './parse-polynomial.js';
import { type Fail, type PlaceLookup, placeLookup } from './place-lookup.js';
import { evaluate, placesIn, printPolynomial } from './polynomial.js';

const SURROGATE = /\p{Surrogate}/u;

export type TransitionHead = Pick<Transition, 'id' | 'name' | 'label' | 'invisible' | 'fair' | IntervalKind>;

export type WeightedKind = 'inputs' | 'outputs' | 'inhibitors' | 'reads';

/**
 * The one way to a valid net in canonical form, whatever it is read from.
 * Add all places and transitions first, then the arcs.
 */
export class NetBuilder {
  private readonly places = new Map<string, Place>();
  private readonly transitions = new Map<string, Transition>();
  private placeIds: string[] = [];
  private lookUp: PlaceLookup | undefined;

  private arcs = 0;

  addPlace({ id, name, label, tokens, capacity }: Place, fail: Fail): void {
    this.checkNode(id, name, label, fail);
    if (capacity !== undefined && tokens > capacity) {
      fail(`its ${tokens} tokens exceed its capacity of ${capacity}. Lower the one or raise the other`);
    }
    const isBare = !name && !label && capacity === undefined;
    this.places.set(
      id,
      isBare
        ? { id, tokens }
        : {
            id,
            ...named(name),
            ...(label && { label }),
            tokens,
            ...(capacity !== undefined && { capacity }),
          },
    );
  }

  addTransition(head: TransitionHead, fail: Fail): void {
    const { id, name, label, invisible, fair } = head;
    this.checkNode(id, name, label, fail);
    const wait = canonicalInterval('wait', head.wait, fail);
    const duration = canonicalInterval('duration', head.duration, fail);
    const isBare = !name && !label && !invisible && !fair && !wait && !duration;
    const transition = isBare
      ? { id, inputs: [], outputs: [] }
      : {
          id,
          ...named(name),
          ...(label && { label }),
          ...(invisible && { invisible }),
          ...(fair && { fair }),
          ...(wait && { wait }),
          ...(duration && { duration }),
          inputs: [],
          outputs: [],
        };
    this.transitions.set(id, transition);
  }

  kindOf(id: string): 'place' | 'transition' | undefined {
    if (this.places.has(id)) return 'place';
    return this.transitions.has(id) ? 'transition' : undefined;
  }

  /** A weight as a number if it names no place, else as a polynomial in canonical spelling. */
  weigh(weight: Weight, fail: Fail): Weight {
    if (typeof weight === 'number') return weight;
    if (this.lookUp === undefined) {
      this.lookUp = placeLookup([...this.places.values()]);
      this.placeIds = [...this.places.keys()];
    }
    const polynomial = parsePolynomial(weight, this.lookUp, fail);
    if (placesIn(polynomial).length > 0) return printPolynomial(polynomial, (place) => this.placeIds[place]);
    return withinLimit(evaluate(polynomial, []), fail);
  }

  addArc(kind: WeightedKind, transition: string, place: string, written: Weight, fail: Fail): void {
    const owner = this.owner(transition, place, fail);
    const arc = { place: this.places.get(place)!.id, weight: this.weigh(written, fail) };
    if (kind === 'inputs' || kind === 'outputs') {
      if (arc.weight !== 0) owner[kind] = appended(owner[kind], arc);
      return;
    }
    if (typeof arc.weight !== 'number')
      fail('an inhibitor or read arc needs a constant weight. Write a number');
    if (arc.weight === 0)
      fail('an inhibitor or read arc needs a weight of at least 1. Raise it, or remove the arc');
    (owner[kind] ??= []).push({ place: arc.place, weight: arc.weight });
  }

  /** For a reader that knows both nodes to exist, and has counted its arcs. */
  addUnitArc(kind: 'inputs' | 'outputs', transition: string, place: string): void {
    const owner = this.transitions.get(transition)!;
    owner[kind] = appended(owner[kind], { place, weight: 1 });
  }

  addReset(transition: string, place: string, fail: Fail): void {
    (this.owner(transition, place, fail).resets ??= []).push(place);
  }

  addTransfer(transition: string, from: string, to: string, fail: Fail): void {
    this.owner(transition, to, fail);
    (this.owner(transition, from, fail).transfers ??= []).push({ from, to });
  }

  /** `failFor` reports a problem of the transition with this id and position. */
  build(id: string, name: string | undefined, failFor: (transition: string, index: number) => Fail): Net {
    const transitions = [...this.transitions.values()].map((transition, index) =>
      this.merged(transition, () => failFor(transition.id, index)),
    );
    return { id, ...named(name), places: [...this.places.values()], transitions };
  }

  /** Parallel arcs become one: weights add up, and the strictest test wins. */
  private merged(transition: Transition, failFor: () => Fail): Transition {
    const sum = (weights: Weight[]): Weight => this.weigh(weights.join(' + '), failFor());
    transition.inputs = mergeParallel(transition.inputs, sum);
    transition.outputs = mergeParallel(transition.outputs, sum);
    if (!(transition.inhibitors ?? transition.reads ?? transition.resets ?? transition.transfers))
      return transition;
    const { inhibitors, reads, resets, transfers, ...plain } = transition;
    return {
      ...plain,
      ...(inhibitors && {
        inhibitors: mergeParallel(inhibitors, (all) => all.reduce((a, b) => Math.min(a, b))),
      }),
      ...(reads && { reads: mergeParallel(reads, (all) => all.reduce((a, b) => Math.max(a, b))) }),
      ...(resets && { resets: [...new Set(resets)] }),
      ...(transfers && { transfers }),
    };
  }

  private owner(transition: string, place: string, fail: Fail): Transition {
    if (++this.arcs > LIMITS.arcs)
      fail(`the net exceeds the limit of ${LIMITS.arcs} arcs. Use a smaller net`);
    if (!this.places.has(place)) fail(`there is no place ${quote(place)}. Add it, or correct the id`);
    return this.transitions.get(transition)!;
  }

  private checkNode(id: string, name = '', label = '', fail: Fail): void {
    if (this.kindOf(id)) fail('another node has the same id. Give each node its own');
    if (Math.max(id.length, name.length, label.length) > LIMITS.text) {
      fail(`its id or name exceeds the limit of ${LIMITS.text} characters. Shorten it`);
    }
    if (SURROGATE.test(id) || SURROGATE.test(name) || SURROGATE.test(label))
      fail('its id or name is not valid Unicode. Retype it');
    if (this.places.size + this.transitions.size >= LIMITS.nodes) {
      fail(`the net exceeds the limit of ${LIMITS.nodes} nodes. Use a smaller net`);
    }
  }
}

/** Pushing reserves room for 16 more, which most lists never need. */
function appended(arcs: Arc[], arc: Arc): Arc[] {
  if (arcs.length < 3)
    return arcs.length === 0 ? [arc] : arcs.length === 1 ? [arcs[0], arc] : [arcs[0], arcs[1], arc];
  arcs.push(arc);
  return arcs;
}

function named(name: string | undefined): { name?: string } {
  const trimmed = name?.trim();
  return trimmed ? { name: trimmed } : {};
}

function withinLimit(weight: number, fail: Fail): number {
  return weight <= LIMITS.tokens ? weight : fail('a weight exceeds the limit of 2^53 - 1. Lower it');
}

function mergeParallel<W extends Weight>(arcs: Arc<W>[], merge: (weights: W[]) => W): Arc<W>[] {
  if (arcs.length < 8 && arcs.every((arc, i) => arcs.findIndex(({ place }) => place === arc.place) === i))
    return arcs;
  const byPlace = new Map<string, W[]>();
  for (const { place, weight } of arcs) {
    if (!byPlace.get(place)?.push(weight)) byPlace.set(place, [weight]);
  }
  if (byPlace.size === arcs.length) return arcs;
  return [...byPlace].map(([place, weights]) => ({
    place,
    weight: weights.length === 1 ? weights[0] : merge(weights),
  }));
}
