import { badInput, quote, type HdaflowError } from '../../base/errors.js';
import {
  detached,
  readXml,
  type Treatment,
  type XmlElement,
  type XmlHandler,
} from '../../formats/source/xml.js';
import type { Property } from './property.js';
import { spelled } from './tokens.js';

// The Model Checking Contest's property files are translated into the text that users write, and read from there.

/** What an element is to its parent. A `path` is a temporal operator that has no quantifier yet. */
type Role =
  | 'formula'
  | 'path'
  | 'term'
  | 'query'
  | 'place'
  | 'transition'
  | 'before'
  | 'reach'
  | 'id'
  | 'body'
  | 'property';

interface Part {
  role: Role;
  text: string;
  /** Whether the text needs parentheses as an operand. */
  isLoose?: boolean;
  /** The same in LTL, where that differs. */
  ltl?: string;
}

interface Rule {
  role: Role;
  takes: Role[];
  /** The number of children, if that is fixed. */
  arity?: number;
  isLoose?: boolean;
  spell: (operands: string[], parts: Part[]) => string;
  /** For LTL, where that differs. */
  spellLtl?: Rule['spell'];
}

const FORMULAS: Role[] = ['formula', 'path'];
const unary = (role: Role, prefix: string): Rule => ({
  role,
  takes: FORMULAS,
  arity: 1,
  spell: ([operand]) => prefix + operand,
});
const constant = (text: string): Rule => ({ role: 'formula', takes: [], spell: () => text });
const joining = (operator: string, neutral: string): Rule => ({
  role: 'formula',
  takes: FORMULAS,
  isLoose: true,
  spell: (operands) => operands.join(operator) || neutral,
});
const comparison = (operator: string): Rule => ({
  ...joining(` ${operator} `, ''),
  takes: ['term'],
  arity: 2,
});
const arithmetic = (operator: string, neutral: string): Rule => ({
  role: 'term',
  takes: ['term'],
  spell: (terms) =>
    terms.map((term) => (/ |^-/.test(term) ? `(${term})` : term)).join(` ${operator} `) || neutral,
});
const quantifier = (letter: string): Rule => ({
  ...unary('formula', ''),
  spell: ([operand], [{ role }]) => (role === 'path' ? letter : `${letter} `) + operand,
  spellLtl: (_, [{ text }]) => text,
});
const textOf = (parts: Part[], wanted: Role): string | undefined =>
  parts.find(({ role }) => role === wanted)?.text;

const RULES = new Map<string, Rule>(
  Object.entries({
    'property-set': { role: 'property', takes: ['property'], spell: () => '' },
    property: { role: 'property', takes: ['id', 'body'], spell: () => '' },
    formula: { role: 'body', takes: [...FORMULAS, 'query'], arity: 1, spell: (_, [{ text }]) => text },
    'exists-path': quantifier('E'),
    'all-paths': quantifier('A'),
    next: unary('path', 'X '),
    finally: unary('path', 'F '),
    globally: unary('path', 'G '),
    until: {
      role: 'path',
      takes: ['before', 'reach'],
      arity: 2,
      spell: (_, parts) => `[${textOf(parts, 'before')} U ${textOf(parts, 'reach')}]`,
      spellLtl: (_, parts) => `(${textOf(parts, 'before')} U ${textOf(parts, 'reach')})`,
    },
    before: unary('before', ''),
    reach: unary('reach', ''),
    negation: unary('formula', '!'),
    conjunction: joining(' && ', 'true'),
    disjunction: joining(' || ', 'false'),
    true: constant('true'),
    false: constant('false'),
    deadlock: constant('deadlock'),
    'integer-le': comparison('<='),
    // TAPAAL has these too.
    'integer-lt': comparison('<'),
    'integer-eq': comparison('=='),
    'integer-ne': comparison('!='),
    'integer-ge': comparison('>='),
    'integer-gt': comparison('>'),
    'integer-sum': arithmetic('+', '0'),
    'integer-difference': arithmetic('-', '0'),
    'integer-product': arithmetic('*', '1'),
    'is-fireable': {
      role: 'formula',
      takes: ['transition'],
      spell: (names) => (names.length > 0 ? `enabled(${names.join(', ')})` : 'false'),
    },
    'tokens-count': { role: 'term', takes: ['place'], spell: (names) => names.join(' + ') || '0' },
    'place-bound': { role: 'query', takes: ['place'], spell: (names) => `max(${names.join(' + ') || '0'})` },
  } satisfies Record<string, Rule>),
);

/** The elements that hold text. */
const LEAVES = new Map<string, Role>(
  Object.entries({ id: 'id', place: 'place', transition: 'transition', 'integer-constant': 'term' } as const),
);

class PropertyReader implements XmlHandler {
  readonly properties: Property[] = [];
  private readonly entered: { element: XmlElement; rule: Rule; parts: Part[] }[] = [];
  private linesOfNames = new Map<string, number>();
  /** Those that can be read as LTL, with that text. */
  readonly asLtl = new Map<Property, string>();
  private isCtl = true;
  private isLtl = true;

  constructor(private readonly file: string) {}

  open(element: XmlElement): Treatment {
    const { name } = element;
    const parent = this.entered.at(-1);
    if ((name === 'description' || name === 'tags') && parent?.element.name === 'property') return 'skip';
    const rule = RULES.get(name);
    const role = rule?.role ?? LEAVES.get(name);
    if (parent === undefined && name !== 'property-set')
      throw this.fault(element, 'is no <property-set>. Give a property file of the Model Checking Contest');
    if (role === undefined)
      throw this.fault(element, 'is unknown in a property file. Remove its property, or write that as text');
    if (parent && (!parent.rule.takes.includes(role) || name === 'property-set'))
      throw this.fault(element, `cannot stand in <${parent.element.name}>. Correct the file`);
    if (rule === undefined) return 'collect';
    this.entered.push({ element, rule, parts: [] });
    return 'enter';
  }

  keeps(name: string, parent: XmlElement): boolean {
    throw this.fault(parent, `holds text, and no <${name}>. Correct the file`);
  }

  collected(element: XmlElement): void {
    const [role, text] = [LEAVES.get(element.name)!, detached(element.text.trim())];
    if (role === 'term' ? !/^-?\d+$/.test(text) : text === '')
      throw this.fault(element, `needs ${role === 'term' ? 'a whole number' : 'a name'}, not ${quote(text)}`);
    const isName = role === 'place' || role === 'transition';
    if (isName && !this.linesOfNames.has(text)) this.linesOfNames.set(text, element.line);
    this.entered.at(-1)!.parts.push({ role, text: isName ? spelled(text) : text });
  }

  left(): void {
    const { element, rule, parts } = this.entered.pop()!;
    if (element.name === 'property') this.finish(element, parts);
    if (rule.role === 'property') return;
    const isTwice = element.name === 'until' && parts[0]?.role === parts[1]?.role;
    if (parts.length !== (rule.arity ?? parts.length) || isTwice)
      throw this.fault(
        element,
        `needs ${element.name === 'until' ? 'one <before> and one <reach>' : rule.arity === 1 ? 'one element' : 'two elements'}. Correct the file`,
      );
    // In CTL, quantifiers and temporal operators come in pairs.
    const isQuantifier = element.name === 'exists-path' || element.name === 'all-paths';
    if (parts.some(({ role }) => (role === 'path') !== isQuantifier)) this.isCtl = false;
    // In LTL, there is one quantifier, which is for all paths and at the top.
    const parent = this.entered.at(-1)!;
    if (isQuantifier && parent.rule.role !== 'body') this.isLtl = false;
    if (parent.rule.role === 'body' && element.name !== 'all-paths') this.isLtl = false;
    const textFor = (given: Part[], spell: Rule['spell']): string =>
      spell(
        given.map(({ text, isLoose }) => (isLoose ? `(${text})` : text)),
        given,
      );
    const inLtl = parts.map((part) => ({ ...part, text: part.ltl ?? part.text }));
    const ltl = this.isLtl ? textFor(inLtl, rule.spellLtl ?? rule.spell) : undefined;
    parent.parts.push({ role: rule.role, text: textFor(parts, rule.spell), isLoose: rule.isLoose, ltl });
  }

  private finish(element: XmlElement, parts: Part[]): void {
    const { file, properties } = this;
    const [id, text] = [textOf(parts, 'id'), textOf(parts, 'body')];
    if (parts.length !== 2 || id === undefined || text === undefined)
      throw this.fault(element, 'needs one <id> and one <formula>. Correct the file');
    properties.push({
      id,
      text,
      file,
      line: element.line,
      column: 1,
      linesOfNames: [...this.linesOfNames],
      ...(!this.isCtl && { isNotCtl: true }),
    });
    if (this.isLtl) this.asLtl.set(properties.at(-1)!, parts.find(({ role }) => role === 'body')!.ltl!);
    [this.linesOfNames, this.isCtl, this.isLtl] = [new Map<string, number>(), true, true];
  }

  private fault({ name, line }: XmlElement, problem: string): HdaflowError {
    return badInput({ file: this.file, line }, `<${name.slice(0, 80)}> ${problem}`);
  }
}

export async function readContestXml(text: AsyncIterable<string>, file: string): Promise<Property[]> {
  const reader = new PropertyReader(file);
  await readXml(text, file, () => reader);
  // `A X f` is both, and the two differ in a deadlock. So the company that it keeps decides.
  if ([...reader.asLtl.keys()].some(({ isNotCtl }) => isNotCtl))
    for (const [property, ltl] of reader.asLtl) Object.assign(property, { text: ltl, isNotCtl: undefined });
  return reader.properties;
}
