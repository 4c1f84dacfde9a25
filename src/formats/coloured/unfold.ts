import { badInput, quote } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { WeightedKind } from '../../net/builder.js';
import type { Arc, ColouredNode, Net, Place, Transition } from '../../net/net.js';
import type { NetDraft } from '../pnml/draft.js';
import type { Reading } from '../reading.js';
import { eachColour } from './bags.js';
import { DistinctNames, suffixFor } from './colour-names.js';
import { LiveBindings } from './live-bindings.js';
import { digitsOfColour, sizeOfSort } from './sorts.js';
import { addTotals } from './totals.js';
import {
  tooLargeUnfolded,
  type ColouredArc,
  type ColouredPlace,
  type ColouredTransition,
  type SymmetricNet,
} from './symmetric-net.js';
import type { Binding } from './values.js';

type Identity = Pick<Place, 'id' | 'name'>;

/** Past this many arcs, equal ones are one frozen object. */
const MOST_OWN_ARCS = 500_000;

interface UnfoldedPlace {
  place: Place;
  /** By weight. */
  arcs: Arc<number>[];
  /** While a binding is unfolded: the copies on the arc in hand, and the weight of those before it. */
  copies: number;
  weight: number;
}

const KINDS = { ordinary: 'inputs', read: 'reads', inhibitor: 'inhibitors' } as const;
/** As for parallel arcs in any net. */
const MERGE = {
  inputs: (a: number, b: number) => a + b,
  outputs: (a: number, b: number) => a + b,
  reads: Math.max,
  inhibitors: Math.min,
};

class Unfolding {
  private readonly ids: DistinctNames;
  /** Names and labels. A transition that has neither goes by its id, so those are among the stems. */
  private readonly names: DistinctNames;
  private readonly suffixes: Map<ColouredPlace, (digits: number[]) => string>;
  private arcs = 0;
  private readonly places: Map<ColouredPlace, Map<number, UnfoldedPlace>>;

  constructor(
    private readonly net: SymmetricNet,
    private readonly reading: Reading,
  ) {
    const drafts = [...net.places, ...net.transitions].map(({ draft }) => draft);
    this.ids = new DistinctNames(drafts.map(({ id }) => id));
    this.names = new DistinctNames(drafts.flatMap(({ id, name, label }) => [name || id, label ?? []].flat()));
    this.suffixes = new Map(net.places.map((place) => [place, suffixFor(place.sort)]));
    this.places = new Map(net.places.map((place) => [place, new Map<number, UnfoldedPlace>()]));
  }

  *nodes(): Generator<void, Pick<Net, 'places' | 'transitions' | 'coloured'>> {
    const live = new LiveBindings(this.net, this.reading);
    yield* live.find();
    for (const place of this.net.places)
      for (const colour of place.sort.length === 0 ? [0] : live.colours.get(place)!)
        this.placeOf(place, colour);
    const transitions: Transition[] = [];
    const bindingsOf = new Map<ColouredTransition, Transition[]>();
    for (const [coloured, bindings] of live.bindings) {
      const first = transitions.length;
      const unfold = this.transitionsOf({
        ...coloured,
        arcs: coloured.arcs.map((arc) => overLiveColours(arc, live)),
      });
      for (const binding of bindings.inOrder()) if (transitions.push(unfold(binding)) % 256 === 0) yield;
      bindingsOf.set(coloured, transitions.slice(first));
    }
    const colours = [...this.places.values()].map((byColour) =>
      [...byColour].sort(([a], [b]) => a - b).map(([, { place }]) => place),
    );
    const coloured = {
      places: this.net.places.map(({ draft }, index) => colouredNode(draft, colours[index])),
      transitions: this.net.transitions.map((each) => colouredNode(each.draft, bindingsOf.get(each) ?? [])),
    };
    return { places: colours.flat(), transitions, coloured };
  }

  private identity({ id: stem, name: given }: Identity, suffix: string): Identity {
    const [id, name] = [this.ids.join(stem, suffix), this.names.join(given || stem, suffix)];
    return name === id && (suffix !== '' || !given) ? { id } : { id, name };
  }

  private placeOf(coloured: ColouredPlace, colour: number): UnfoldedPlace {
    const known = this.places.get(coloured)!;
    let unfolded = known.get(colour);
    if (unfolded === undefined) {
      const { draft, sort, initial } = coloured;
      const place = {
        ...this.identity(draft, this.suffixes.get(coloured)!(digitsOfColour(sort, colour))),
        tokens: initial.get(colour) ?? 0,
        ...(draft.capacity && { capacity: draft.capacity }),
      };
      known.set(colour, (unfolded = { place, arcs: [], copies: 0, weight: 0 }));
    }
    return unfolded;
  }

  private transitionsOf({ draft, slots, shown, arcs }: ColouredTransition): (binding: Binding) => Transition {
    const suffixOf = suffixFor(shown.map((slot) => slots[slot]));
    const kindOf = (arc: ColouredArc): WeightedKind =>
      arc.isOutput ? 'outputs' : KINDS[arc.draft.kind as keyof typeof KINDS];
    const groups = (['inputs', 'outputs', 'inhibitors', 'reads'] as const)
      .map((kind) => ({
        kind,
        arcsOf: this.arcsOf(
          arcs.filter((arc) => kindOf(arc) === kind),
          MERGE[kind],
        ),
      }))
      .filter(({ kind }) => kind.endsWith('puts') || arcs.some((arc) => kindOf(arc) === kind));
    return (binding) => {
      const suffix = suffixOf(shown.map((slot) => binding[slot]));
      const transition = this.identity(draft, suffix) as Transition;
      if (draft.label) transition.label = this.names.join(draft.label, suffix);
      if (draft.invisible) transition.invisible = true;
      if (draft.fair) transition.fair = draft.fair;
      if (draft.wait) transition.wait = draft.wait;
      if (draft.duration) transition.duration = draft.duration;
      for (const { kind, arcsOf } of groups) {
        const list = arcsOf(binding);
        if (list.length > 0 || kind === 'inputs' || kind === 'outputs') transition[kind] = list;
      }
      return transition;
    };
  }

  /** The plain arcs for some coloured ones of one kind. The copies of a colour on one arc always add up. */
  private arcsOf(
    coloured: ColouredArc[],
    merge: (a: number, b: number) => number,
  ): (binding: Binding) => Arc<number>[] {
    const touched: UnfoldedPlace[] = [];
    let size = 0;
    const visitors = coloured.map(({ place }) => {
      const known = this.places.get(place)!;
      return (colour: number, count: number): void => {
        const unfolded = known.get(colour) ?? this.placeOf(place, colour);
        if (unfolded.copies + unfolded.weight === 0) touched[size++] = unfolded;
        unfolded.copies += count;
      };
    });
    return (binding) => {
      size = 0;
      for (let i = 0; i < coloured.length; i++) {
        eachColour(coloured[i].bag, binding, visitors[i]);
        for (let at = 0; at < size; at++) {
          const { weight, copies } = touched[at];
          if (copies > 0) touched[at].weight = weight > 0 ? merge(weight, copies) : copies;
          touched[at].copies = 0;
        }
      }
      const list = new Array<Arc<number>>(size);
      for (let at = 0; at < size; at++) {
        const { place, arcs, weight } = touched[at];
        if (weight > LIMITS.tokens)
          throw badInput(
            { file: this.reading.file, line: coloured[0].draft.line },
            `a weight for ${quote(place.id)} exceeds the limit of 2^53 - 1. Lower it`,
          );
        if (++this.arcs > LIMITS.arcs)
          throw tooLargeUnfolded(this.reading.file, coloured[0].draft.line, 'this arc takes the net');
        list[at] =
          this.arcs < MOST_OWN_ARCS
            ? { place: place.id, weight }
            : (arcs[weight] ??= Object.freeze({ place: place.id, weight }));
        touched[at].weight = 0;
      }
      return list;
    };
  }
}

function colouredNode({ id, name }: Identity, nodes: readonly Identity[]): ColouredNode {
  return { id, ...(name && name !== id && { name }), nodes: nodes.map((node) => node.id) };
}

/** An arc that tests all colours of its place for zero becomes one for each colour that can get there. */
function overLiveColours(arc: ColouredArc, live: LiveBindings): ColouredArc {
  if (!arc.testsAllColours) return arc;
  const atom = { kind: 'enumeration', size: sizeOfSort(arc.place.sort), start: 0 } as const;
  const colours = [...live.colours.get(arc.place)!].sort((a, b) => a - b);
  return { ...arc, bag: { count: 1, components: [{ atom, colours }] } };
}

/** One place for each colour that matters, and one transition for each binding that may fire. */
export function* unfold(draft: NetDraft, net: SymmetricNet, reading: Reading): Generator<void, Net> {
  addTotals(net);
  draft.finals?.dropAll('they name no colours, and the net is coloured. Add them to the unfolded net');
  const unfolded = {
    id: draft.id,
    ...(draft.name && { name: draft.name }),
    ...(yield* new Unfolding(net, reading).nodes()),
  };
  return draft.finals?.addTo(unfolded) ?? unfolded;
}
