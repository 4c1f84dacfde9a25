import { LIMITS } from '../../base/limits.js';
import type { XmlElement } from '../source/xml.js';
import {
  bagProduct,
  cardinalityOf,
  contains,
  contentOf,
  monomialsOf,
  type Bag,
  type Content,
} from './bags.js';
import { fitInto } from './fitting.js';
import { ARITHMETIC, combined, integerOf, truthValue, type Integer } from './integers.js';
import { withoutNamedOperators } from './named-operators.js';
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
  type Binding,
  type Value,
} from './values.js';

const ORDERINGS = new Map<string, (a: number, b: number) => boolean>([
  ['lessthan', (a, b) => a < b],
  ['ltp', (a, b) => a < b],
  ['lessthanorequal', (a, b) => a <= b],
  ['greaterthan', (a, b) => a > b],
  ['gtp', (a, b) => a > b],
  ['greaterthanorequal', (a, b) => a >= b],
  ['lt', (a, b) => a < b],
  ['leq', (a, b) => a <= b],
  ['gt', (a, b) => a > b],
  ['geq', (a, b) => a >= b],
]);

const isInteger = ({ name }: XmlElement): boolean =>
  ARITHMETIC.has(name) || ['numberconstant', 'cardinality', 'cardinalityof'].includes(name);

const isBag = ({ name, children }: XmlElement): boolean =>
  ['all', 'empty', 'add', 'subtract', 'numberof', 'scalarproduct'].includes(name) ||
  (['tuple', 'subterm'].includes(name) && children.some(isBag));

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
    const bag = this.bag(withoutNamedOperators(element, this.declarations));
    return fitInto(sort, bag)
      ? bag
      : this.declarations.fail(
          element,
          "its colours are not of the place's sort. Correct the term or the sort",
        );
  }

  guard(element: XmlElement): Value {
    return this.condition(withoutNamedOperators(element, this.declarations));
  }

  private condition(element: XmlElement): Value {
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
        const of = { sum: others.map((operand) => this.bag(operand)) };
        if (first.name !== 'numberconstant') return { times: this.multiplier(first), of };
        return bagProduct({ count: this.multiplier(first)([])!, components: [] }, of);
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

  /** The contents of the two operands of an operator, with their colours numbered alike. */
  private contents(
    element: XmlElement,
    operands = this.operands(element, 2, 2),
  ): ((binding: Binding) => Content | undefined)[] {
    const bags = operands.map((operand) => this.bag(operand));
    const sorts = monomialsOf({ sum: bags }, true).map(({ components }) =>
      components.map(({ atom }) => atom),
    );
    // A constant may come with a range of its own, which fits into the widest.
    const widest = sorts.reduce(
      (a, b) => a.map((atom, i) => (b[i]?.size > atom.size ? b[i] : atom)),
      sorts[0],
    );
    if (!fitInto(widest, { sum: bags }))
      this.declarations.fail(element, 'its operands are of different sorts. Correct it');
    return bags.map(contentOf);
  }

  private integer(element: XmlElement): Integer {
    const { declarations } = this;
    const operate = ARITHMETIC.get(element.name);
    if (operate) {
      const checked = (a: number, b: number): number => {
        const result = operate(a, b);
        return Number.isSafeInteger(result)
          ? result
          : declarations.fail(element, `it has no value within 2^53 for ${a} and ${b}. Correct it`);
      };
      const operands = this.operands(element, 2, ['addition', 'mult'].includes(element.name) ? Infinity : 2);
      return operands.map((operand) => this.integer(operand)).reduce((a, b) => combined(a, b, checked));
    }
    switch (element.name) {
      case 'numberconstant': {
        const value = declarations.integer(element, 'value');
        return () => value;
      }
      case 'cardinality':
        return cardinalityOf(this.bag(this.operands(element, 1, 1)[0]));
      case 'cardinalityof': {
        const operands = this.operands(element, 2, 2).sort((a, b) => +isBag(b) - +isBag(a));
        if (isBag(operands[1])) declarations.fail(element, 'it takes a multiset and one colour. Correct it');
        const [bag, colour] = this.contents(element, operands);
        return combined(bag, colour, (content, [[wanted]]) => content.get(wanted) ?? 0);
      }
    }
    const value = this.atomic(element);
    return value.atom.kind === 'range'
      ? integerOf(value)
      : declarations.fail(element, 'it is no integer. Correct it');
  }

  private multiplier(element: XmlElement): Integer {
    const integer = this.integer(element);
    return (binding) => {
      const count = integer(binding);
      return (count ?? 0) < 0 ? this.declarations.fail(element, 'it is negative. Use <subtract>') : count;
    };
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
        return constantValue(BOOL, +declarations.truth(element, 'value'));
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
      case 'contains': {
        const [whole, part] = this.contents(element);
        return truthValue(combined(whole, part, contains));
      }
      case 'equality':
        return this.equality(element);
      case 'inequality':
        return negation(this.equality(element));
    }
    if (isInteger(element) || isBag(element))
      declarations.fail(
        element,
        `a colour or a condition belongs here, and this is ${isBag(element) ? 'a multiset' : 'an integer'}. Correct it`,
      );
    const holds = ORDERINGS.get(name) ?? declarations.unknown(element, 'term');
    return this.ofIntegers(element, holds) ?? this.ordering(element, holds);
  }

  private equality(element: XmlElement): Value {
    if (this.operands(element, 2, 2).some(isBag)) {
      const [left, right] = this.contents(element);
      return truthValue(combined(left, right, (a, b) => contains(a, b) && contains(b, a)));
    }
    return (
      this.ofIntegers(element, (a, b) => a === b) ??
      conjunction(this.pairs(element).map(([a, b]) => equality(a, b)))
    );
  }

  /** The comparison, if one of its sides is an integer and no colour. */
  private ofIntegers(element: XmlElement, holds: (a: number, b: number) => boolean): Value | undefined {
    const [left, right] = this.operands(element, 2, 2);
    if (!isInteger(left) && !isInteger(right)) return undefined;
    return truthValue(combined(this.integer(left), this.integer(right), holds));
  }

  private ordering(element: XmlElement, holds: (a: number, b: number) => boolean): Value {
    const { declarations } = this;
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
    return this.declarations.operands(element, least, most);
  }
}
