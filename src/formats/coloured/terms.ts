import { LIMITS } from '../../base/limits.js';
import type { XmlElement } from '../source/xml.js';
import { bagProduct, monomialsOf, type Bag, type Spread } from './bags.js';
import { BOOL, isSameAtom, type Atom, type Declarations, type Sort } from './sorts.js';
import {
  comparison,
  conjunction,
  constantValue,
  disjunction,
  equality,
  mappedValue,
  negation,
  shiftedValue,
  variableValue,
  type Value,
} from './values.js';

const ORDERINGS = new Map<string, (a: number, b: number) => boolean>([
  ['lessthan', (a, b) => a < b],
  ['ltp', (a, b) => a < b],
  ['lessthanorequal', (a, b) => a <= b],
  ['greaterthan', (a, b) => a > b],
  ['gtp', (a, b) => a > b],
  ['greaterthanorequal', (a, b) => a >= b],
]);

/** Compiles the terms of one transition, or an initial marking, and gives their variables slots. */
export class TermCompiler {
  /** The atom of each slot. */
  readonly slots: Atom[] = [];
  /** By declaration, the first slot of each variable. */
  readonly variables = new Map<XmlElement, number>();

  constructor(
    private readonly declarations: Declarations,
    private readonly warn: (element: XmlElement, message: string) => void,
  ) {}

  /** A multiset for a place of this sort. */
  bagFor(sort: Sort, element: XmlElement): Bag {
    const bag = this.bag(element);
    const misfit = (): never =>
      this.declarations.fail(
        element,
        "its colours are not of the place's sort. Correct the term or the sort",
      );
    for (const monomial of monomialsOf(bag, true)) {
      if (monomial.components.length !== sort.length) misfit();
      monomial.components = monomial.components.map((component, i) => fitted(component, sort[i]) ?? misfit());
    }
    return bag;
  }

  condition(element: XmlElement): Value {
    const value = this.atomic(element);
    return value.atom === BOOL
      ? value
      : this.declarations.fail(element, 'it is no condition. Compare it with something');
  }

  private bag(element: XmlElement): Bag {
    const { declarations } = this;
    switch (element.name) {
      case 'all':
        return {
          count: 1,
          components: declarations.sort(declarations.only(element)).map((atom) => ({ atom })),
        };
      case 'empty':
        return { sum: [] };
      case 'add':
        return { sum: this.operands(element, 0, Infinity).map((operand) => this.bag(operand)) };
      case 'subtract': {
        const [left, ...others] = this.operands(element, 2, Infinity).map((operand) => this.bag(operand));
        return { left, minus: { sum: others } };
      }
      case 'numberof':
      case 'scalarproduct': {
        const [first, ...others] = this.operands(element, 1, Infinity);
        if (others.length === 0) return this.bag(first);
        const count =
          first.name === 'numberconstant'
            ? declarations.integer(first, 'value')
            : declarations.unknown(first, 'multiplier');
        if (count < 0) declarations.fail(first, 'it is negative. Use <subtract>');
        return bagProduct({ count, components: [] }, { sum: others.map((operand) => this.bag(operand)) });
      }
      case 'tuple':
        return this.operands(element, 1, Infinity).reduce<Bag>(
          (product, operand) => {
            const bag = this.bag(operand);
            if (monomialsOf(product, true).length * monomialsOf(bag, true).length > LIMITS.nodes)
              declarations.fail(element, `it exceeds the limit of ${LIMITS.nodes} terms. Use a smaller net`);
            return bagProduct(product, bag);
          },
          { count: 1, components: [] },
        );
      default:
        return { count: 1, components: this.colour(element) };
    }
  }

  /** One value for each atom. */
  private colour(element: XmlElement): Value[] {
    const { declarations } = this;
    switch (element.name) {
      case 'dotconstant':
        return [];
      case 'tuple':
        return this.operands(element, 1, Infinity).flatMap((operand) => this.colour(operand));
      case 'useroperator': {
        const { sort, digits } = declarations.constant(element);
        return sort.map((atom, i) => constantValue(atom, digits[i]));
      }
      case 'variable': {
        const declaration = declarations.variable(element);
        const sort = declarations.sort(declaration);
        if (!this.variables.has(declaration))
          this.variables.set(declaration, this.slots.push(...sort) - sort.length);
        return sort.map((atom, i) => variableValue(atom, this.variables.get(declaration)! + i));
      }
      default:
        return [this.operation(element)];
    }
  }

  private operation(element: XmlElement): Value {
    const { declarations } = this;
    const { name } = element;
    const conditions = (least: number, most: number): Value[] =>
      this.operands(element, least, most).map((operand) => this.condition(operand));
    switch (name) {
      case 'booleanconstant':
        return constantValue(BOOL, +/^(true|1)$/.test(element.attributes.get('value')?.trim() ?? ''));
      case 'finiteintrangeconstant': {
        const value = declarations.integer(element, 'value');
        const [atom = { kind: 'range', start: value, size: 1 } as const] =
          element.children.length > 0 ? declarations.sort(declarations.only(element)) : [];
        if (atom.kind !== 'range' || value < atom.start || value >= atom.start + atom.size)
          declarations.fail(element, `${value} is outside its range. Correct it`);
        return constantValue(atom, value - atom.start);
      }
      case 'successor':
      case 'predecessor': {
        const value = this.atomic(this.operands(element, 1, 1)[0]);
        if (value.atom.kind !== 'cyclic')
          this.warn(element, `<${name}> is used on a sort that is not cyclic, and is taken to wrap around`);
        return shiftedValue(value, name === 'successor' ? 1 : -1);
      }
      case 'partitionelementof': {
        const [[atom], value] = [
          declarations.declared(element, 'refpartition'),
          this.atomic(this.operands(element, 1, 1)[0]),
        ];
        const { divides } = atom ?? {};
        if (!divides || !isSameAtom(divides.atom, value.atom) || divides.partOf.includes(-1))
          return declarations.fail(
            element,
            'the partition does not cover the sort of its operand. Correct it',
          );
        return mappedValue(value, atom, (colour) => divides.partOf[colour]);
      }
      case 'and':
        return conjunction(conditions(1, Infinity));
      case 'or':
        return disjunction(conditions(1, Infinity));
      case 'not':
        return negation(conditions(1, 1)[0]);
      case 'imply': {
        const [premise, conclusion] = conditions(2, 2);
        return disjunction([negation(premise), conclusion]);
      }
      case 'equality':
      case 'inequality': {
        const equal = conjunction(this.pairs(element).map(([a, b]) => equality(a, b)));
        return name === 'equality' ? equal : negation(equal);
      }
    }
    const holds = ORDERINGS.get(name) ?? declarations.unknown(element, 'term');
    const pairs = this.pairs(element);
    return pairs.length === 1
      ? comparison(...pairs[0], holds)
      : declarations.fail(element, 'tuples and dots have no order. Compare their components');
  }

  private pairs(element: XmlElement): [Value, Value][] {
    const [left, right] = this.operands(element, 2, 2).map((operand) => this.colour(operand));
    const areAlike = (a: Atom, b: Atom): boolean => a === b || (a.kind === 'range' && b.kind === 'range');
    if (left.length !== right.length || left.some(({ atom }, i) => !areAlike(atom, right[i].atom)))
      this.declarations.fail(element, 'it compares colours of different sorts. Correct it');
    return left.map((value, i) => [value, right[i]]);
  }

  private atomic(element: XmlElement): Value {
    const values = this.colour(element);
    return values.length === 1
      ? values[0]
      : this.declarations.fail(element, 'a tuple or a dot cannot stand here. Correct it');
  }

  private operands(element: XmlElement, least: number, most: number): XmlElement[] {
    const { declarations } = this;
    const operands = element.children.map((part) =>
      part.name === 'subterm' ? declarations.only(part) : part,
    );
    return operands.length >= least && operands.length <= most
      ? operands
      : declarations.fail(element, `it cannot have ${operands.length} subterms. Correct it`);
  }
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
