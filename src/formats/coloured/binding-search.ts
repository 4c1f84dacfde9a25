import type { Spread } from './bags.js';
import type { ColourSet } from './colour-set.js';
import type { Sort } from './sorts.js';
import { solve, UNBOUND, type Binding, type Value } from './values.js';

const STEPS_BETWEEN_PAUSES = 4096;

/** A token that a transition is sure to need: one of these colours must fit the components. */
export interface Need {
  colours: ColourSet;
  components: (Value | Spread)[];
}

/**
 * Finds the bindings of one transition that pass its guard and whose needs can be met. It always goes on with whatever
 * has the fewest choices, and a guard fails as soon as the variables bound so far make it false.
 */
export class BindingSearch {
  steps = 0;
  private readonly binding: Binding;
  private readonly isMet: boolean[];

  constructor(
    private readonly slots: Sort,
    private readonly guard: Value | undefined,
    readonly needs: readonly Need[],
    private readonly visit: (binding: Binding) => void,
  ) {
    this.binding = slots.map(() => UNBOUND);
    this.isMet = needs.map(() => false);
  }

  /** The bindings that meet one need by this colour, or with no arguments all bindings. */
  *from(need?: number, digits?: readonly number[]): Generator<void, void> {
    if (need === undefined) return yield* this.extend();
    const { components } = this.needs[need];
    if (this.known(components).every((digit, i) => digit === UNBOUND || digit === digits![i]))
      yield* this.meet(need, [digits!]);
  }

  private *extend(): Generator<void, void> {
    const { binding, guard, needs, slots } = this;
    if (++this.steps % STEPS_BETWEEN_PAUSES === 0) yield;
    const truth = guard?.at(binding) ?? 1;
    if (truth === 0) return;
    let need = -1;
    let matches: readonly number[][] = [];
    for (let i = 0; i < needs.length && (need < 0 || matches.length > 1); i++) {
      const found = this.isMet[i] ? undefined : needs[i].colours.matching(this.known(needs[i].components));
      if (found && (need < 0 || found.length < matches.length)) [need, matches] = [i, found];
    }
    if (need >= 0 && matches.length <= 1) return yield* this.meet(need, matches);
    for (let slot = 0; slot < slots.length && truth === UNBOUND; slot++) {
      const colours = binding[slot] === UNBOUND ? guard!.candidates?.(slot, binding) : undefined;
      if (colours && (need < 0 || colours.length < matches.length)) return yield* this.bind(slot, colours);
    }
    if (need >= 0) return yield* this.meet(need, matches);
    const free = binding.indexOf(UNBOUND);
    if (free >= 0) yield* this.bind(free);
    else this.visit(binding);
  }

  private known(components: Need['components']): number[] {
    return components.map((component) => ('at' in component ? component.at(this.binding) : UNBOUND));
  }

  private *bind(slot: number, colours?: readonly number[]): Generator<void, void> {
    for (let i = 0; i < (colours?.length ?? this.slots[slot].size); i++) {
      this.binding[slot] = colours?.[i] ?? i;
      yield* this.extend();
    }
    this.binding[slot] = UNBOUND;
  }

  private *meet(need: number, matches: readonly (readonly number[])[]): Generator<void, void> {
    const { binding } = this;
    const open = this.needs[need].components.flatMap((value, i) =>
      'at' in value && value.variable && binding[value.variable.slot] === UNBOUND
        ? [{ value, i, slot: value.variable.slot }]
        : [],
    );
    this.isMet[need] = true;
    // Most bindings are completed here, which spares each a generator.
    const isLast =
      !this.isMet.includes(false) &&
      binding.every((colour, slot) => colour !== UNBOUND || open.some((other) => other.slot === slot));
    // If it binds nothing, one match is as good as any.
    for (const digits of open.length > 0 ? matches : matches.slice(0, 1)) {
      for (const { value, i, slot } of open) binding[slot] = solve(value, digits[i]);
      // A variable may occur twice.
      if (!open.every(({ value, i }) => value.at(binding) === digits[i])) continue;
      if (!isLast) yield* this.extend();
      else if (this.guard?.at(binding) !== 0) this.visit(binding);
      if (isLast && ++this.steps % STEPS_BETWEEN_PAUSES === 0) yield;
    }
    for (const { slot } of open) binding[slot] = UNBOUND;
    this.isMet[need] = false;
  }
}
