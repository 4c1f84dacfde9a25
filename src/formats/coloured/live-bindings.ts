import { netTooLarge } from '../../base/budget.js';
import { abbreviated, grouped } from '../../base/count.js';
import { badInput, quote } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { Reading } from '../reading.js';
import { eachColour, monomialsOf, widthOf, type Monomial } from './bags.js';
import { BindingSearch } from './binding-search.js';
import { BindingSet } from './binding-set.js';
import { ColourSet } from './colour-set.js';
import { digitsOfColour, sizeOfSort, type Sort } from './sorts.js';
import {
  tooLargeUnfolded,
  type ColouredPlace,
  type ColouredTransition,
  type SymmetricNet,
} from './symmetric-net.js';

/** Bindings that are looked at in vain, beyond which a net is refused. */
const MOST_STEPS = 300_000_000;

/**
 * The bindings that may fire, and the colours that may reach each place. Each new colour is tried on the transitions
 * that need one of its place, and their new bindings give further colours. Numbers of tokens play no part, so this
 * leaves out only bindings that can never fire, and the time follows what it keeps.
 */
export class LiveBindings {
  readonly bindings = new Map<ColouredTransition, BindingSet>();
  readonly colours = new Map<ColouredPlace, Set<number>>();
  private readonly sets = new Map<ColouredPlace, ColourSet>();
  private readonly waiting: [ColouredPlace, number][] = [];
  private nodes = 0;
  private arcs = 0;

  constructor(
    private readonly net: SymmetricNet,
    private readonly reading: Reading,
  ) {
    for (const place of net.places) {
      this.colours.set(place, new Set());
      this.sets.set(place, new ColourSet(place.sort));
    }
  }

  *find(): Generator<void> {
    const { net, reading } = this;
    for (const place of net.places) {
      const size = reading.isRemarked ? sizeOfSort(place.sort) : 0;
      if (size > LIMITS.nodes)
        throw tooLargeUnfolded(
          reading.file,
          place.draft.line,
          `place ${quote(place.draft.id)} has ${grouped(size)} colours`,
        );
      for (let colour = 0; colour < size; colour++) this.reach(place, colour);
      for (const colour of place.initial.keys()) this.reach(place, colour);
    }
    const users = new Map(
      [...this.sets.values()].map((set) => [set, [] as [ColouredTransition, BindingSearch, number][]]),
    );
    for (const transition of net.transitions) {
      this.refuseEarly(transition);
      const search = this.searchFor(transition);
      search.needs.forEach(({ colours }, need) => users.get(colours)!.push([transition, search, need]));
      if (search.needs.length === 0) yield* this.bounded(transition, search, search.from());
    }
    for (const [place, colour] of this.waiting) {
      const [set, digits] = [this.sets.get(place)!, digitsOfColour(place.sort, colour)];
      set.add(digits);
      for (const [transition, search, need] of users.get(set)!)
        yield* this.bounded(transition, search, search.from(need, digits));
    }
    if (this.nodes + this.arcs > reading.mostElements)
      throw netTooLarge(reading.file, this.nodes + this.arcs);
  }

  private *bounded(
    { draft }: ColouredTransition,
    search: BindingSearch,
    work: Generator<void>,
  ): Generator<void> {
    while (!work.next().done) {
      if (search.steps > MOST_STEPS)
        throw badInput(
          { file: this.reading.file, line: draft.line },
          `transition ${quote(draft.id)}: its guard rules out more than ${grouped(MOST_STEPS)} bindings one by one. Use smaller sorts`,
        );
      yield;
    }
  }

  private reach(place: ColouredPlace, colour: number): void {
    const colours = this.colours.get(place)!;
    if (colours.size === colours.add(colour).size) return;
    this.waiting.push([place, colour]);
    if (++this.nodes > LIMITS.nodes)
      throw tooLargeUnfolded(
        this.reading.file,
        place.draft.line,
        `place ${quote(place.draft.id)} has up to ${abbreviated(sizeOfSort(place.sort))} colours`,
      );
  }

  /** A transition with no variable is kept even if it is dead, as in a plain net. */
  private searchFor(transition: ColouredTransition): BindingSearch {
    const { slots, shown, guard, arcs } = transition;
    const needs =
      slots.length === 0
        ? []
        : needsOf(transition).map(({ place, components }) => ({
            colours: this.sets.get(place)!,
            components,
          }));
    const outputs = arcs
      .filter(({ isOutput }) => isOutput)
      .map(({ place, bag }) => ({ bag, reach: (colour: number): void => this.reach(place, colour) }));
    const width = arcs.reduce((sum, { bag }) => sum + widthOf(bag), 0);
    const found = new BindingSet(slots, shown);
    this.bindings.set(transition, found);
    return new BindingSearch(slots, guard, needs, (binding) => {
      if (!found.add(binding)) return;
      if (++this.nodes > LIMITS.nodes || (this.arcs += width) > LIMITS.arcs)
        this.refuse(transition, `up to ${abbreviated(bindingsOf(slots))}`);
      for (const { bag, reach } of outputs) eachColour(bag, binding, reach);
    });
  }

  /** If no guard and no need rules anything out, the size is known without a search. */
  private refuseEarly(transition: ColouredTransition): void {
    const isFull = ({ place }: { place: ColouredPlace }): boolean =>
      this.colours.get(place)!.size === sizeOfSort(place.sort);
    const count = bindingsOf(transition.slots);
    if (!transition.guard && needsOf(transition).every(isFull) && count > LIMITS.nodes)
      this.refuse(transition, abbreviated(count));
  }

  private refuse({ draft }: ColouredTransition, size: string): never {
    throw tooLargeUnfolded(
      this.reading.file,
      draft.line,
      `transition ${quote(draft.id)} has ${size} bindings, and takes the net`,
    );
  }
}

const bindingsOf = (slots: Sort): bigint => slots.reduce((product, { size }) => product * BigInt(size), 1n);

function needsOf({ arcs }: ColouredTransition): (Monomial & { place: ColouredPlace })[] {
  return arcs
    .filter(({ isOutput, draft }) => !isOutput && (draft.kind === 'ordinary' || draft.kind === 'read'))
    .flatMap(({ place, bag }) =>
      monomialsOf(bag)
        .filter((monomial) => widthOf(monomial) > 0)
        .map((monomial) => ({ ...monomial, place })),
    );
}
