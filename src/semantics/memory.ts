import { compareMultisets, multiset, type Multiset, type Term } from '../net/multiset.js';
import type { Arc, Transition } from '../net/net.js';
import { parsePolynomial } from '../net/parse-polynomial.js';
import type { Fail, PlaceLookup } from '../net/place-lookup.js';
import { evaluate, placesIn, type Polynomial } from '../net/polynomial.js';

/**
 * The quotient by memory equivalence (Section 7). Two markings are equivalent for a transition if its weights have
 * the same values in both. So a running event remembers only those values: what it has consumed and will produce.
 */
export interface Memory {
  readonly pre: Multiset;
  readonly post: Multiset;
}

/** 0 for equivalent memories. It also orders the running copies of a transition; without memory, all are alike. */
export function compareMemories(a: Memory | undefined, b: Memory | undefined): number {
  if (a === b || a === undefined || b === undefined) return 0;
  return compareMultisets(a.pre, b.pre) || compareMultisets(a.post, b.post);
}

type WeightedArc = readonly [place: number, weight: Polynomial];

const unchecked: Fail = (problem) => {
  throw new Error(`the net was not normalized: ${problem}`);
};

/** The arcs of a transition of a G-net, with resets and transfers spelled out. */
export class MarkingDependentArcs {
  /** The places on which some weight depends. */
  readonly observed: number[];
  /** The places from which it takes, and those to which it gives, an amount that can vary. */
  readonly varyingInputs: number[];
  readonly varyingOutputs: number[];
  private readonly inputs: WeightedArc[];
  private readonly outputs: WeightedArc[];
  private readonly emptied: Set<number>;

  constructor({ inputs, outputs, resets = [], transfers = [] }: Transition, lookUp: PlaceLookup) {
    const number = (id: string): number => lookUp(id, unchecked);
    const weigh = ({ place, weight }: Arc): WeightedArc => [
      number(place),
      typeof weight === 'number'
        ? { kind: 'constant', value: weight }
        : parsePolynomial(weight, lookUp, unchecked),
    ];
    const moved = transfers.map(({ from, to }): WeightedArc => [
      number(to),
      { kind: 'place', place: number(from) },
    ]);
    this.inputs = inputs.map(weigh);
    this.outputs = [...outputs.map(weigh), ...moved];
    this.emptied = new Set([...resets, ...transfers.map(({ from }) => from)].map(number));
    const varying = (arcs: Arc[]): number[] =>
      arcs.filter(({ weight }) => typeof weight !== 'number').map(({ place }) => number(place));
    this.varyingInputs = [...this.emptied, ...varying(inputs)];
    this.varyingOutputs = [...varying(outputs), ...moved.map(([place]) => place)];
    this.observed = [
      ...this.emptied,
      ...[...this.inputs, ...this.outputs].flatMap(([, weight]) => placesIn(weight)),
    ];
  }

  /** The tokens that each input arc needs in this marking. */
  needs(tokens: Float64Array): Term[] {
    return this.inputs.map(([place, weight]) => [place, evaluate(weight, tokens)]);
  }

  /** What the transition would consume and produce in this marking, unless it lacks tokens. */
  evaluate(tokens: Float64Array): Memory | undefined {
    const consumed: Term[] = [];
    for (const [place, weight] of this.inputs) {
      const needed = evaluate(weight, tokens);
      if (needed > tokens[place]) return undefined;
      if (!this.emptied.has(place)) consumed.push([place, needed]);
    }
    for (const place of this.emptied) consumed.push([place, tokens[place]]);
    return {
      pre: multiset(consumed),
      post: multiset(this.outputs.map(([place, weight]) => [place, evaluate(weight, tokens)])),
    };
  }
}
