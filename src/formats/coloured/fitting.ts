import { monomialsOf, type Bag, type Spread } from './bags.js';
import { isSameAtom, type Atom, type Sort } from './sorts.js';
import { constantValue, type Value } from './values.js';

/** Gives the monomials of a bag the atoms of a sort, and says whether all fit. */
export function fitInto(sort: Sort, bag: Bag): boolean {
  return monomialsOf(bag, true).every((monomial) => {
    if (monomial.components.length !== sort.length) return false;
    monomial.components = monomial.components.flatMap((component, i) => fitted(component, sort[i]) ?? []);
    return monomial.components.length === sort.length;
  });
}

/** A component for a place's atom. A constant integer may come from another range, and a part stands for its members. */
function fitted(component: Value | Spread, atom: Atom): Value | Spread | undefined {
  if (isSameAtom(component.atom, atom)) return component;
  const { divides, kind, start } = component.atom;
  const constant = 'at' in component ? component.constant : undefined;
  if (constant === undefined) return undefined;
  if (divides && isSameAtom(divides.atom, atom))
    return {
      atom,
      colours: [...divides.partOf.keys()].filter((colour) => divides.partOf[colour] === constant),
    };
  const colour = constant + start - atom.start;
  return kind === 'range' && atom.kind === 'range' && colour >= 0 && colour < atom.size
    ? constantValue(atom, colour)
    : undefined;
}
