import { badInput, quote } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { XmlElement } from '../source/xml.js';
import { colourNames } from './colour-names.js';

const MOST_ATOMS = 50;
const DECLARATIONS = [
  'namedsort',
  'partition',
  'variabledecl',
  'namedoperator',
  'arbitrarysort',
  'arbitraryoperator',
];

/** A sort that is no product. Its colours are the numbers below its size. */
export interface Atom {
  kind: 'bool' | 'enumeration' | 'cyclic' | 'range' | 'partition';
  size: number;
  /** The integer that colour 0 of a range stands for. */
  start: number;
  names?: string[];
  /** For a partition: the sort that it divides, and for each colour of that, its part. */
  divides?: { atom: Atom; partOf: number[] };
}

/** A sort as a flat product. Dot is the product of none. A colour is a number with one digit for each atom. */
export type Sort = readonly Atom[];

export const BOOL: Atom = { kind: 'bool', size: 2, start: 0, names: ['false', 'true'] };

export const sizeOfSort = (sort: Sort): number => sort.reduce((product, { size }) => product * size, 1);

export const isSameAtom = (a: Atom, b: Atom): boolean =>
  a === b || (a.kind === 'range' && b.kind === 'range' && a.start === b.start && a.size === b.size);

export function digitsOfColour(sort: Sort, colour: number): number[] {
  const digits = new Array<number>(sort.length);
  for (let i = sort.length - 1, rest = colour; i >= 0; rest = Math.floor(rest / sort[i--].size))
    digits[i] = rest % sort[i].size;
  return digits;
}

/** The sorts, constants, operators and variables that a net declares. They may come in any order, so each is resolved when it is used. */
export class Declarations {
  private readonly elements = new Map<string, XmlElement>();
  /** By the id of a constant or a part: the enumeration or partition, and the position in it. */
  private readonly constants = new Map<string, [owner: XmlElement, colour: number]>();
  /** Null while a sort is being resolved. */
  private readonly sorts = new Map<XmlElement, Sort | null>();
  private readonly ranks = new Map<XmlElement, number>();
  private depth = 0;
  hasOperators = false;

  constructor(
    declarations: readonly XmlElement[],
    private readonly file: string,
  ) {
    const index = (element: XmlElement): void => {
      const members = element.children.filter(
        ({ name }) => name === 'feconstant' || name === 'partitionelement',
      );
      members.forEach((member, colour) => {
        if (this.constants.has(this.need(member, 'id')))
          this.fail(member, 'another constant has the same id. Give each its own');
        this.constants.set(this.need(member, 'id'), [element, colour]);
      });
      this.hasOperators ||= element.name === 'namedoperator';
      if (DECLARATIONS.includes(element.name)) {
        const id = this.need(element, 'id');
        if (this.elements.has(id) && element.children[0]?.name !== 'dot')
          this.fail(element, `${quote(id)} is declared twice. Keep one`);
        this.elements.set(id, element);
        this.ranks.set(element, this.ranks.size);
      }
      // The parameters of an operator are its own.
      if (members.length === 0 && element.name !== 'namedoperator') element.children.forEach(index);
    };
    declarations.forEach(index);
  }

  sort(element: XmlElement): Sort {
    const known = this.sorts.get(element);
    if (known) return known;
    if (known === null || this.depth > LIMITS.nesting)
      this.fail(element, 'this sort is defined through itself, or through too many others. Correct it');
    this.sorts.set(element, null);
    this.depth++;
    const sort = this.resolve(element);
    this.depth--;
    if (sort.length > MOST_ATOMS || !Number.isSafeInteger(sizeOfSort(sort)))
      this.fail(
        element,
        `this sort exceeds the limit of ${MOST_ATOMS} components and 2^53 - 1 colours. Use a smaller one`,
      );
    this.sorts.set(element, sort);
    return sort;
  }

  /** The colour that a `useroperator` names. TAPAAL names the one colour of dot by its sort. */
  constant(element: XmlElement): { sort: Sort; digits: number[] } {
    const id = this.need(element, 'declaration');
    const [owner, colour] = this.constants.get(id) ?? [];
    if (owner) return { sort: this.sort(owner), digits: [colour!] };
    const declared = this.elements.get(id);
    if (declared?.name.endsWith('operator')) this.unknown(declared, 'operator');
    if (declared ? this.sort(declared).length === 0 : id === 'dot') return { sort: [], digits: [] };
    return this.fail(element, `there is no constant ${quote(id)}. Declare it, or correct the id`);
  }

  /** The named operator that a term applies, if it applies one. */
  operator({ name, attributes }: XmlElement): XmlElement | undefined {
    const declared =
      name === 'useroperator' ? this.elements.get(attributes.get('declaration') ?? '') : undefined;
    return declared?.name === 'namedoperator' ? declared : undefined;
  }

  variable(element: XmlElement): XmlElement {
    const id = this.need(element, 'refvariable');
    const declared = this.elements.get(id);
    return declared?.name === 'variabledecl'
      ? declared
      : this.fail(element, `there is no variable ${quote(id)}. Declare it, or correct the id`);
  }

  declared(element: XmlElement, reference: string): Sort {
    const id = this.need(element, reference);
    const declared = this.elements.get(id);
    if (declared === undefined && id === 'dot') return [];
    return this.sort(
      declared ?? this.fail(element, `there is no sort ${quote(id)}. Declare it, or correct the id`),
    );
  }

  /** The position of a declaration in the file. */
  rankOf(declaration: XmlElement): number {
    return this.ranks.get(declaration)!;
  }

  only(element: XmlElement): XmlElement {
    return element.children.length === 1
      ? element.children[0]
      : this.fail(element, 'it must hold exactly one element. Correct it');
  }

  /** TAPAAL may put several into one `<subterm>`. */
  operands(element: XmlElement, least: number, most: number): XmlElement[] {
    const operands = element.children.flatMap((part) =>
      part.name !== 'subterm' ? part : part.children.length > 1 ? part.children : this.only(part),
    );
    return operands.length >= least && operands.length <= most
      ? operands
      : this.fail(element, `it cannot have ${operands.length} subterms. Correct it`);
  }

  truth(element: XmlElement, name: string): boolean {
    const text = this.need(element, name).trim();
    return /^(true|false|1|0)$/.test(text)
      ? text === 'true' || text === '1'
      : this.fail(element, `its ${name} ${quote(text)} is no boolean. Write true or false, in lower case`);
  }

  integer(element: XmlElement, name: string): number {
    const text = this.need(element, name);
    return /^\s*[-+]?\d{1,15}\s*$/.test(text)
      ? Number(text)
      : this.fail(element, `its ${name} ${quote(text)} is no whole number of at most 15 digits. Correct it`);
  }

  unknown(element: XmlElement, what: string): never {
    return this.fail(
      element,
      `this ${what} is not one of symmetric nets, which is what hdaflow unfolds. Replace it, or unfold the coloured net in its own tool`,
    );
  }

  fail({ name, line }: XmlElement, problem: string): never {
    throw badInput({ file: this.file, line }, `<${name}>: ${problem}`);
  }

  need(element: XmlElement, name: string): string {
    return element.attributes.get(name) ?? this.fail(element, `it has no ${name}. Give it one`);
  }

  private resolve(element: XmlElement): Sort {
    const { name, children } = element;
    switch (name) {
      case 'dot':
        return [];
      case 'bool':
        return [BOOL];
      case 'usersort':
        return this.declared(element, 'declaration');
      case 'namedsort':
      case 'variabledecl':
        return this.sort(this.only(element));
      case 'productsort':
        return children.flatMap((component) => this.sort(component));
      case 'finiteenumeration':
      case 'cyclicenumeration': {
        if (children.length === 0 || children.some((member) => member.name !== 'feconstant'))
          this.fail(element, 'it must hold one or more <feconstant>. Correct it');
        return [
          {
            kind: name === 'finiteenumeration' ? 'enumeration' : 'cyclic',
            size: children.length,
            start: 0,
            names: colourNames(children),
          },
        ];
      }
      case 'finiteintrange': {
        const [start, end] = [this.integer(element, 'start'), this.integer(element, 'end')];
        return end < start
          ? this.fail(element, 'it ends before it starts. Correct it')
          : [{ kind: 'range', size: end - start + 1, start }];
      }
      case 'partition': {
        const parts = children.filter((part) => part.name === 'partitionelement');
        const [atom, more] = this.sort(
          children.find((part) => !parts.includes(part)) ?? this.fail(element, 'it names no sort. Add one'),
        );
        if (!atom || more || atom.size > LIMITS.nodes)
          this.fail(element, 'only an enumeration or a range can be divided. Correct it');
        const partOf = new Array<number>(atom.size).fill(-1);
        parts.forEach((part, index) => {
          for (const member of part.children) {
            const named =
              member.name === 'finiteintrangeconstant'
                ? { sort: [atom], digits: [this.integer(member, 'value') - atom.start] }
                : this.constant(member);
            if (named.sort[0] !== atom || partOf[named.digits[0]] !== -1)
              this.fail(member, 'this colour is of another sort, or in two parts. Correct it');
            partOf[named.digits[0]] = index;
          }
        });
        return [
          {
            kind: 'partition',
            size: parts.length,
            start: 0,
            names: colourNames(parts),
            divides: { atom, partOf },
          },
        ];
      }
      case 'integer':
      case 'natural':
      case 'positive':
      case 'multisetsort':
        return this.fail(
          element,
          'this sort has infinitely many colours, so it cannot be unfolded. Use a <finiteintrange>',
        );
      default:
        return this.unknown(element, 'sort');
    }
  }
}
