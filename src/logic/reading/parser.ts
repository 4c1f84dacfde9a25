import { quote } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { multiset } from '../../net/multiset.js';
import { deadlockOf } from '../cell-conditions.js';
import {
  AF,
  AG,
  and,
  atMost,
  AU,
  AX,
  EF,
  EG,
  enabled,
  EU,
  EX,
  junction,
  not,
  TRUE,
  truth,
  type Formula,
  type Over,
} from '../formula.js';
import type { Query } from '../queries.js';
import { constantTerm, DIM, isConstant, magnitudeOf, scaled, sum, ZERO, type Term } from '../terms.js';
import type { Names, NodeKind } from './names.js';
import { FormulaError, KEYWORDS, tokensOf, type Token } from './tokens.js';

/** What stands in parentheses shows only afterwards whether it is a term or a formula, so one grammar reads both. */
type Value = { term: Term } | { formula: Formula; isExplained?: boolean };

const equal = (left: Term, right: Term): Formula => and(atMost(left, right), atMost(right, left));

const PREFIXES = new Map<string, (operand: Formula) => Formula>(
  Object.entries({ '!': not, EX, EF, EG, AX, AF, AG }),
);
const COMPARISONS = new Map<string, (left: Term, right: Term) => Formula>([
  ['<=', atMost],
  ['>=', (left, right) => atMost(right, left)],
  ['<', (left, right) => not(atMost(right, left))],
  ['>', (left, right) => not(atMost(left, right))],
  ['==', equal],
  ['!=', (left, right) => not(equal(left, right))],
]);
const QUERIES = ['max', 'min', 'count'];

const formulaOf = (value: Value): Formula => ('term' in value ? not(equal(value.term, ZERO)) : value.formula);
const ones = (numbers: readonly number[]): Term['places'] => multiset(numbers.map((number) => [number, 1]));

/** Recursive descent, with a method for each level of binding from the loosest on. Without `names`, it checks only the form. */
class Parser {
  /** The first `running` or `dim`. */
  cellWord: Token | undefined;
  private readonly tokens: Token[];
  private position = 0;
  private depth = 0;

  constructor(
    text: string,
    private readonly names: Names | undefined,
    private readonly byIds: boolean,
  ) {
    this.tokens = tokensOf(text);
  }

  whole(): Query {
    const query = this.query();
    if (this.next.kind !== 'end')
      this.fail(
        query.kind === 'truth' ? 'an operator or the end' : `the end, since ${query.kind} stands alone`,
      );
    return query;
  }

  private query(): Query {
    const keyword = this.tokens[1]?.text === '(' ? this.accept(...QUERIES)?.text : undefined;
    if (keyword === undefined) {
      const value = this.implication();
      return {
        over: this.over,
        kind: 'truth',
        formula: formulaOf(value),
        isExplained: 'formula' in value && !!value.isExplained,
      };
    }
    this.expect('(');
    const term = keyword === 'count' ? undefined : this.term(() => this.implication());
    const where = term === undefined || this.accept(',') ? formulaOf(this.implication()) : TRUE;
    this.expect(')');
    const { over } = this;
    return term ? { kind: keyword as 'max' | 'min', over, term, where } : { kind: 'count', over, where };
  }

  private get over(): Over {
    return this.cellWord ? 'cells' : 'markings';
  }

  private implication(): Value {
    const values = this.separated('->', () => this.junction('or'));
    if (values.length === 1) return values[0];
    const premises = values.slice(0, -1).map((value) => not(formulaOf(value)));
    return { formula: junction('or', [...premises, formulaOf(values.at(-1)!)]) };
  }

  private junction(kind: 'and' | 'or'): Value {
    const values =
      kind === 'or'
        ? this.separated('||', () => this.junction('and'))
        : this.separated('&&', () => this.prefixed());
    return values.length === 1 ? values[0] : { formula: junction(kind, values.map(formulaOf)) };
  }

  private prefixed(): Value {
    const operator = this.accept(...PREFIXES.keys())?.text;
    if (operator === undefined) return this.comparison();
    const operand = formulaOf(this.nested(() => this.prefixed()));
    return { formula: PREFIXES.get(operator)!(operand), isExplained: operator !== '!' };
  }

  private comparison(): Value {
    const { at } = this.next;
    const first = this.sum();
    const operator = this.accept(...COMPARISONS.keys());
    if (operator === undefined) return first;
    const [left, right] = [this.term(() => first, at), this.term(() => this.sum())];
    this.checkSize([left, right], at);
    if (this.next.kind === 'symbol' && COMPARISONS.has(this.next.text))
      throw new FormulaError(this.next.at, 'comparisons do not chain. Join two with &&');
    return { formula: COMPARISONS.get(operator.text)!(left, right) };
  }

  private sum(): Value {
    const { at } = this.next;
    const first = this.product();
    const others: Term[] = [];
    for (let sign; (sign = this.accept('+', '-'));)
      others.push(
        scaled(
          this.term(() => this.product()),
          sign.text === '+' ? 1 : -1,
        ),
      );
    if (others.length === 0) return first;
    return { term: sum(this.checkSize([this.term(() => first, at), ...others], at)) };
  }

  private product(): Value {
    const { at } = this.next;
    let value = this.primary();
    for (let times; (times = this.accept('*'));) {
      const [left, right] = [this.term(() => value, at), this.term(() => this.primary())];
      if (!isConstant(left) && !isConstant(right))
        throw new FormulaError(times.at, 'terms are linear. Make one factor a number');
      const term = isConstant(left) ? scaled(right, left.constant) : scaled(left, right.constant);
      value = { term: this.checkSize([term], at)[0] };
    }
    return value;
  }

  private primary(): Value {
    const { kind, text, at } = this.next;
    if (kind === 'number')
      return (this.position++, { term: this.checkSize([constantTerm(Number(text))], at)[0] });
    if (kind === 'word' && /^[AE]$/.test(text) && this.tokens[this.position + 1].text === '[')
      return this.nested(() => this.until());
    if (kind === 'word' || kind === 'quoted') return { term: { ...ZERO, places: ones(this.name('place')) } };
    if (this.accept('-'))
      return {
        term: scaled(
          this.term(() => this.nested(() => this.primary())),
          -1,
        ),
      };
    if (this.accept('true', 'false')) return { formula: truth(text === 'true') };
    if (this.accept('deadlock')) return { formula: deadlockOf(this.names?.allTransitions ?? []) };
    if (this.accept('enabled')) return { formula: enabled(this.transitions()) };
    const cellWord = this.accept('running', 'dim');
    this.cellWord ??= cellWord;
    if (cellWord) return { term: text === 'dim' ? DIM : { ...ZERO, events: ones(this.transitions()) } };
    if (QUERIES.includes(text))
      throw new FormulaError(
        at,
        `${text}(…) stands only alone. If you mean a place, write "${text}" with its quotes`,
      );
    if (!this.accept('(')) this.fail('a term or a formula');
    const value = this.nested(() => this.implication());
    this.expect(')');
    return value;
  }

  private until(): Value {
    const operator = this.next.text === 'E' ? EU : AU;
    this.position += 2;
    const hold = formulaOf(this.implication());
    if (this.next.kind !== 'word' || this.next.text !== 'U') this.fail('U');
    this.position++;
    const goal = formulaOf(this.implication());
    this.expect(']');
    return { formula: operator(hold, goal), isExplained: true };
  }

  /** A transition that is named twice counts once. */
  private transitions(): number[] {
    this.expect('(');
    const events = this.separated(',', () => this.name('transition')).flat();
    this.expect(')');
    return [...new Set(events)];
  }

  private name(kind: NodeKind): readonly number[] {
    const { names, byIds } = this;
    const { text, at } = this.next;
    if (this.next.kind !== 'word' && this.next.kind !== 'quoted') this.fail(`the name of a ${kind}`);
    const following = this.tokens[++this.position];
    const found = names ? names.find(kind, text, byIds) : [];
    if (found) return found;
    const keyword = KEYWORDS.find((word) => word.toLowerCase() === text.toLowerCase() && word !== text);
    const goesOn = following.text === '-' && following.at === at + text.length && !byIds;
    const advice =
      keyword && !byIds ? `Did you mean the keyword ${keyword}?` : names!.adviceFor(kind, text, byIds);
    throw new FormulaError(
      at,
      `unknown ${kind} ${quote(text)}. ${advice}${goesOn ? ' A name with a hyphen needs double quotes' : ''}`,
      text,
    );
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private accept(...symbols: string[]): Token | undefined {
    return this.next.kind === 'symbol' && symbols.includes(this.next.text)
      ? this.tokens[this.position++]
      : undefined;
  }

  private expect(symbol: string): void {
    if (!this.accept(symbol)) this.fail(`"${symbol}"`);
  }

  private separated<Item>(symbol: string, read: () => Item): Item[] {
    const items = [read()];
    while (this.accept(symbol)) items.push(read());
    return items;
  }

  private nested(read: () => Value): Value {
    if (++this.depth > LIMITS.formulaNesting)
      throw new FormulaError(
        this.next.at,
        `operators and parentheses nest deeper than the limit of ${LIMITS.formulaNesting}. Flatten the formula`,
      );
    const value = read();
    this.depth--;
    return value;
  }

  private term(read: () => Value, at = this.next.at): Term {
    const value = read();
    if ('term' in value) return value.term;
    throw new FormulaError(at, 'this is a formula, where a term is needed. Join formulas with && or ||');
  }

  private checkSize(terms: Term[], at: number): Term[] {
    if (terms.reduce((all, term) => all + magnitudeOf(term), 1) <= Number.MAX_SAFE_INTEGER) return terms;
    throw new FormulaError(
      at,
      'the numbers of this term add up to 2^53 - 1 or more, which is the limit. Use smaller ones',
    );
  }

  private fail(expected: string): never {
    const { kind, text, at } = this.next;
    const isLikeName = kind === 'number' || (kind === 'symbol' && KEYWORDS.includes(text));
    const advice = isLikeName ? '. If that is a name, put it in double quotes' : '';
    throw new FormulaError(
      at,
      `expected ${expected}, but ${kind === 'end' ? 'the formula ends' : `found ${quote(text)}`}${advice}`,
    );
  }
}

/** The query, and where it first speaks of running events. It throws a `FormulaError`. */
export function parseQuery(
  text: string,
  names: Names | undefined,
  byIds = false,
): { query: Query; cellWord?: Token } {
  const parser = new Parser(text, names, byIds);
  return { query: parser.whole(), cellWord: parser.cellWord };
}
