import type { Integer } from './integers.js';
import type { Atom } from './sorts.js';
import { UNBOUND, type Binding, type Value } from './values.js';

/** All colours of an atom, or some of them. */
export interface Spread {
  atom: Atom;
  colours?: number[];
}

/** Some copies of every colour that its components give. */
export interface Monomial {
  count: number;
  components: (Value | Spread)[];
}

/** A term that gives a multiset of colours. A difference never goes below zero. */
export type Bag = Monomial | { sum: Bag[] } | { left: Bag; minus: Bag } | { times: Integer; of: Bag };

/** Copies by colour. */
export type Content = ReadonlyMap<number, number>;

/** The tuples of two bags. With a monomial that has no component, it is the scalar product. */
export function bagProduct(a: Bag, b: Bag): Bag {
  if ('sum' in a) return { sum: a.sum.map((part) => bagProduct(part, b)) };
  if ('minus' in a) return { left: bagProduct(a.left, b), minus: bagProduct(a.minus, b) };
  if ('times' in a) return { times: a.times, of: bagProduct(a.of, b) };
  if ('times' in b) return { times: b.times, of: bagProduct(a, b.of) };
  if ('sum' in b) return { sum: b.sum.map((part) => bagProduct(a, part)) };
  if ('minus' in b) return { left: bagProduct(a, b.left), minus: bagProduct(a, b.minus) };
  return { count: a.count * b.count, components: [...a.components, ...b.components] };
}

/** The monomials that a bag is sure to hold. With `all`, also those of its differences and of its varying multiples. */
export function monomialsOf(bag: Bag, all = false): Monomial[] {
  if ('sum' in bag) return bag.sum.flatMap((part) => monomialsOf(part, all));
  if ('minus' in bag) return all ? [...monomialsOf(bag.left, all), ...monomialsOf(bag.minus, all)] : [];
  if ('times' in bag) return all ? monomialsOf(bag.of, all) : [];
  return bag.count > 0 ? [bag] : [];
}

/** The most colours that a bag can hold. */
export function widthOf(bag: Bag): number {
  const width = (component: Value | Spread): number =>
    'at' in component ? 1 : (component.colours?.length ?? component.atom.size);
  return monomialsOf(bag, true).reduce(
    (sum, { components }) => sum + components.reduce((product, component) => product * width(component), 1),
    0,
  );
}

/** Calls `visit` for the colours of a bag under a whole binding. A colour may come several times. */
export function eachColour(bag: Bag, binding: Binding, visit: (colour: number, count: number) => void): void {
  if ('sum' in bag) {
    for (const part of bag.sum) eachColour(part, binding, visit);
  } else if ('minus' in bag) {
    const counts = new Map<number, number>();
    eachColour(bag.left, binding, (colour, count) => counts.set(colour, (counts.get(colour) ?? 0) + count));
    eachColour(bag.minus, binding, (colour, count) => counts.set(colour, (counts.get(colour) ?? 0) - count));
    for (const [colour, count] of counts) if (count > 0) visit(colour, count);
  } else if ('times' in bag) {
    const factor = bag.times(binding)!;
    if (factor > 0) eachColour(bag.of, binding, (colour, count) => visit(colour, factor * count));
  } else if (bag.count > 0) {
    spread(bag, 0, 0, binding, visit);
  }
}

function isDecided(bag: Bag, binding: Binding): boolean {
  if ('sum' in bag) return bag.sum.every((part) => isDecided(part, binding));
  if ('minus' in bag) return isDecided(bag.left, binding) && isDecided(bag.minus, binding);
  if ('times' in bag) return bag.times(binding) !== undefined && isDecided(bag.of, binding);
  return bag.components.every((component) => !('at' in component) || component.at(binding) !== UNBOUND);
}

/** What a bag holds, or nothing while the binding does not decide it. */
export function contentOf(bag: Bag): (binding: Binding) => Content | undefined {
  return (binding) => {
    if (!isDecided(bag, binding)) return undefined;
    const content = new Map<number, number>();
    eachColour(bag, binding, (colour, count) => content.set(colour, (content.get(colour) ?? 0) + count));
    return content;
  };
}

export function cardinalityOf(bag: Bag): Integer {
  return (binding) => {
    if (!isDecided(bag, binding)) return undefined;
    let total = 0;
    eachColour(bag, binding, (_, count) => (total += count));
    return total;
  };
}

export function contains(whole: Content, part: Content): boolean {
  return [...part].every(([colour, count]) => (whole.get(colour) ?? 0) >= count);
}

function spread(
  monomial: Monomial,
  from: number,
  prefix: number,
  binding: Binding,
  visit: (colour: number, count: number) => void,
): void {
  if (from === monomial.components.length) return visit(prefix, monomial.count);
  const component = monomial.components[from];
  const first = prefix * component.atom.size;
  if ('at' in component) return spread(monomial, from + 1, first + component.at(binding), binding, visit);
  const { colours, atom } = component;
  for (let i = 0; i < (colours?.length ?? atom.size); i++)
    spread(monomial, from + 1, first + (colours?.[i] ?? i), binding, visit);
}
