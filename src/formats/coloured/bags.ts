import type { Atom } from './sorts.js';
import type { Binding, Value } from './values.js';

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
export type Bag = Monomial | { sum: Bag[] } | { left: Bag; minus: Bag };

/** The tuples of two bags. With a monomial that has no component, it is the scalar product. */
export function bagProduct(a: Bag, b: Bag): Bag {
  if ('sum' in a) return { sum: a.sum.map((part) => bagProduct(part, b)) };
  if ('minus' in a) return { left: bagProduct(a.left, b), minus: bagProduct(a.minus, b) };
  if ('sum' in b) return { sum: b.sum.map((part) => bagProduct(a, part)) };
  if ('minus' in b) return { left: bagProduct(a, b.left), minus: bagProduct(a, b.minus) };
  return { count: a.count * b.count, components: [...a.components, ...b.components] };
}

/** The monomials that a bag is sure to hold. With `all`, also those of its differences. */
export function monomialsOf(bag: Bag, all = false): Monomial[] {
  if ('sum' in bag) return bag.sum.flatMap((part) => monomialsOf(part, all));
  if ('minus' in bag) return all ? [...monomialsOf(bag.left, all), ...monomialsOf(bag.minus, all)] : [];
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
  } else if (bag.count > 0) {
    spread(bag, 0, 0, binding, visit);
  }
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
