import { quote } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { Task } from '../../base/task.js';
import { multiset } from '../../net/multiset.js';
import { atMost, AU, enabled, EU, not, TRUE, truth, type Formula, type Over } from '../formula.js';
import { VERDICTS, type Query, type Verdict } from '../queries.js';
import { constantTerm, DIM, isConstant, magnitudeOf, scaled, sum, ZERO, type Term } from '../terms.js';
import type { Names, NodeKind } from './names.js';
import {
  CTL_PREFIXES,
  equal,
  equivalence,
  formulaOf,
  infix,
  isLtlPrefix,
  joinedValues,
  LTL_INFIXES,
  ltlPrefixed,
  negation,
  type Value,
} from './operators.js';
import { FormulaError, KEYWORDS, tokenAt, type Token } from './tokens.js';

const COMPARISONS = new Map<string, (left: Term, right: Term) => Formula>([
  ['<=', atMost],
  ['>=', (left, right) => atMost(right, left)],
  ['<', (left, right) => not(atMost(right, left))],
  ['>', (left, right) => not(atMost(left, right))],
  ['==', equal],
  ['!=', (left, right) => not(equal(left, right))],
]);
const QUERIES = ['max', 'min', 'count'];
const DELAYS = ['earliest', 'latest'];
/** Each level of `<->` has its sides twice. */
const MOST_EQUIVALENCES = 12;

const isVerdict = ({ kind, text }: Token): boolean => kind === 'word' && VERDICTS.includes(text as Verdict);
const isDelay = ({ kind, text }: Token): boolean => kind === 'word' && DELAYS.includes(text);
const ones = (numbers: readonly number[]): Term['places'] => multiset(numbers.map((number) => [number, 1]));

/** Recursive descent, with a method for each level of binding from the loosest on. Without `names`, it checks only the form. */
class Parser {
  /** The first `running` or `dim`. */
  cellWord: Token | undefined;
  private next: Token;
  private depth = 0;
  /** The first temporal operator of each logic. */
  private readonly operators: { CTL?: Token; LTL?: Token } = {};
  /** Whether a `U` would be that of `E[f U g]`. */
  private isInBrackets = false;
  /** How deep `<->` nests in what has been read of the present operand. */
  private equivalences = 0;

  constructor(
    private readonly text: string,
    private readonly names: Names | undefined,
    private readonly byIds: boolean,
  ) {
    this.next = tokenAt(text, 0);
  }

  *whole(): Task<Query> {
    const query = yield* this.query();
    if (this.next.kind !== 'end')
      this.fail(
        'formula' in query
          ? 'an operator or the end'
          : `the end, since ${query.kind === 'verdict' ? `${query.verdict}()` : 'extreme' in query ? query.extreme : query.kind} stands alone`,
      );
    return query;
  }

  private *query(): Task<Query> {
    const first = this.next;
    if (isVerdict(this.next) && this.following.text === '(') return this.verdict();
    if (isDelay(this.next) && this.following.text === '(') return yield* this.delay();
    const keyword =
      QUERIES.includes(this.next.text) && this.following.text === '('
        ? this.accept(...QUERIES)?.text
        : undefined;
    if (keyword === undefined) {
      const value = yield* this.equivalence();
      if ('path' in value) return { kind: 'ltl', over: this.over, formula: value.path };
      const isExplained = 'formula' in value && !!value.isExplained;
      return { kind: 'truth', over: this.over, formula: formulaOf(value), isExplained };
    }
    this.operators.CTL = first;
    this.expect('(');
    const term = keyword === 'count' ? undefined : termOf(this.next, yield* this.equivalence());
    const where = term === undefined || this.accept(',') ? formulaOf(yield* this.equivalence()) : TRUE;
    this.expect(')');
    const { over } = this;
    return term ? { kind: keyword as 'max' | 'min', over, term, where } : { kind: 'count', over, where };
  }

  private *delay(): Task<Query> {
    const token = (this.operators.CTL = this.take());
    if (this.names?.isTimed === false)
      throw new FormulaError(
        token.at,
        `${token.text}(…) asks for a time. Add --time, or give intervals with --wait or --duration`,
      );
    this.expect('(');
    const goal = formulaOf(yield* this.equivalence());
    const from = this.accept(',') && formulaOf(yield* this.equivalence());
    this.expect(')');
    return { kind: 'delay', over: this.over, extreme: token.text as 'earliest' | 'latest', goal, from };
  }

  private verdict(): Query {
    const token = this.take();
    this.expect('(');
    this.expect(')');
    const finals = token.text === 'sound' ? this.finals(token) : undefined;
    return { kind: 'verdict', over: 'markings', verdict: token.text as Verdict, finals };
  }

  private finals({ at }: Token): Names['finals'] | undefined {
    if (this.names?.finals.length !== 0) return this.names?.finals;
    throw new FormulaError(
      at,
      'the file has no final marking, and the net has no single place without outgoing arcs. Give one with --final',
    );
  }

  private get over(): Over {
    return this.cellWord ? 'cells' : 'markings';
  }

  private *equivalence(): Task<Value> {
    const [outer, { at }] = [this.equivalences, this.next];
    this.equivalences = 0;
    const values = [yield* this.implication()];
    while (this.accept('<->')) values.push(yield* this.implication());
    this.equivalences = Math.max(outer, this.equivalences + Math.ceil(Math.log2(values.length)));
    if (this.equivalences > MOST_EQUIVALENCES)
      throw new FormulaError(
        at,
        `<-> nests deeper than the limit of ${MOST_EQUIVALENCES}. Flatten the formula`,
      );
    return equivalence(values);
  }

  private *implication(): Task<Value> {
    const values = [yield* this.junction('or')];
    while (this.accept('->')) values.push(yield* this.junction('or'));
    return joinedValues('or', [...values.slice(0, -1).map(negation), values.at(-1)!]);
  }

  private *junction(kind: 'and' | 'or'): Task<Value> {
    const values: Value[] = [];
    do yield void values.push(yield* kind === 'or' ? this.junction('and') : this.infixed());
    while (this.accept(kind === 'or' ? '||' : '&&'));
    return joinedValues(kind, values);
  }

  private *infixed(): Task<Value> {
    const left = yield* this.prefixed();
    if (this.next.kind !== 'word' || !LTL_INFIXES.has(this.next.text) || this.isInBrackets) return left;
    return infix(this.takeOperator('LTL'), left, yield* this.nested(this.infixed()));
  }

  private *prefixed(): Task<Value> {
    if (this.accept('!')) return negation(yield* this.nested(this.prefixed()));
    if (isLtlPrefix(this.text, this.next, this.isInBrackets))
      return ltlPrefixed(this.takeOperator('LTL'), yield* this.nested(this.prefixed()));
    if (this.next.kind !== 'symbol' || !CTL_PREFIXES.has(this.next.text)) return yield* this.comparison();
    const operator = CTL_PREFIXES.get(this.takeOperator('CTL'))!;
    return { formula: operator(formulaOf(yield* this.nested(this.prefixed()))), isExplained: true };
  }

  private takeOperator(logic: 'CTL' | 'LTL'): string {
    const { operators } = this;
    const token = this.take();
    operators[logic] ??= token;
    if (operators.CTL === undefined || operators.LTL === undefined) return token.text;
    const [ltl, other] = [operators.LTL.text, operators.CTL.text];
    throw new FormulaError(
      token.at,
      [...QUERIES, ...DELAYS].includes(other)
        ? `${ltl} is LTL, which speaks of paths, but ${other} needs states. Use CTL`
        : `${ltl} is LTL and ${other} is CTL, and the two do not mix. Give each temporal operator an A or an E, or none`,
    );
  }

  private *comparison(): Task<Value> {
    const isComparison = (): boolean => this.next.kind === 'symbol' && COMPARISONS.has(this.next.text);
    const [start, first] = [this.next, yield* this.sum()];
    if (!isComparison()) return first;
    const compare = COMPARISONS.get(this.take().text)!;
    const [left, right] = checkSize([termOf(start, first), termOf(this.next, yield* this.sum())], start);
    if (isComparison()) throw new FormulaError(this.next.at, 'comparisons do not chain. Join two with &&');
    return { formula: compare(left, right) };
  }

  private *sum(): Task<Value> {
    const [start, first] = [this.next, yield* this.product()];
    const others: Term[] = [];
    for (let sign; (sign = this.accept('+', '-')); yield) {
      const term = termOf(this.next, yield* this.product());
      others.push(sign.text === '+' ? term : scaled(term, -1));
    }
    return others.length === 0 ? first : { term: sum(checkSize([termOf(start, first), ...others], start)) };
  }

  private *product(): Task<Value> {
    const start = this.next;
    let value = yield* this.primary();
    for (let times; (times = this.accept('*')); yield) {
      const [left, right] = [termOf(start, value), termOf(this.next, yield* this.primary())];
      if (!isConstant(left) && !isConstant(right))
        throw new FormulaError(times.at, 'terms are linear. Make one factor a number');
      const term = isConstant(left) ? scaled(right, left.constant) : scaled(left, right.constant);
      value = { term: checkSize([term], start)[0] };
    }
    return value;
  }

  private *primary(): Task<Value> {
    const { kind, text, at } = this.next;
    if (kind === 'number') return { term: checkSize([constantTerm(Number(text))], this.take())[0] };
    if (kind === 'word' && /^[AE]$/.test(text) && this.following.text === '[')
      return yield* this.enclosed(true, this.until());
    if (kind === 'word' && (text === 'initial' || text === 'final')) {
      const hasBrackets = this.following.text === '(';
      if (hasBrackets || (this.names && !this.byIds && !this.names.find('place', text, false)))
        return this.marking(text, hasBrackets);
    }
    if ((isVerdict(this.next) || isDelay(this.next)) && this.following.text === '(')
      throw new FormulaError(at, `${text}() stands only alone. Give it as a formula of its own`);
    if (kind === 'word' || kind === 'quoted') return { term: { ...ZERO, places: ones(this.name('place')) } };
    if (this.accept('-')) return { term: scaled(termOf(this.next, yield* this.nested(this.primary())), -1) };
    if (this.accept('true', 'false')) return { formula: truth(text === 'true') };
    if (this.accept('deadlock')) return { formula: this.names?.deadlock ?? TRUE };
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
    const value = yield* this.enclosed(false, this.equivalence());
    this.expect(')');
    return value;
  }

  private marking(word: 'initial' | 'final', hasBrackets: boolean): Value {
    const token = this.take();
    for (const bracket of hasBrackets ? '()' : '') this.expect(bracket);
    if (word === 'final') this.finals(token);
    return { formula: this.names?.conditionOf(word) ?? TRUE };
  }

  private *enclosed(isInBrackets: boolean, read: Task<Value>): Task<Value> {
    const outer = this.isInBrackets;
    this.isInBrackets = isInBrackets;
    const value = yield* this.nested(read);
    this.isInBrackets = outer;
    return value;
  }

  private *until(): Task<Value> {
    const operator = this.takeOperator('CTL') === 'E' ? EU : AU;
    this.take();
    const hold = formulaOf(yield* this.equivalence());
    if (this.next.kind !== 'word' || this.next.text !== 'U') this.fail('U');
    this.take();
    const goal = formulaOf(yield* this.equivalence());
    this.expect(']');
    return { formula: operator(hold, goal), isExplained: true };
  }

  /** A transition that is named twice counts once. */
  private transitions(): number[] {
    const events = new Set<number>();
    this.expect('(');
    do for (const event of this.name('transition')) events.add(event);
    while (this.accept(','));
    this.expect(')');
    return [...events];
  }

  private name(kind: NodeKind): readonly number[] {
    const { names, byIds } = this;
    if (this.next.kind !== 'word' && this.next.kind !== 'quoted') this.fail(`the name of a ${kind}`);
    const { text, at, end } = this.take();
    const found = names ? names.find(kind, text, byIds) : [];
    if (found) return found;
    const keyword = KEYWORDS.find((word) => word.toLowerCase() === text.toLowerCase() && word !== text);
    const goesOn = this.next.text === '-' && this.next.at === end && !byIds;
    const advice =
      keyword && !byIds ? `Did you mean the keyword ${keyword}?` : names!.adviceFor(kind, text, byIds);
    throw new FormulaError(
      at,
      `unknown ${kind} ${quote(text)}. ${advice}${goesOn ? ' A name with a hyphen needs double quotes' : ''}`,
      text,
    );
  }

  /** The token after the next. */
  private get following(): Token {
    return tokenAt(this.text, this.next.end);
  }

  private take(): Token {
    const token = this.next;
    this.next = this.following;
    return token;
  }

  private accept(...symbols: string[]): Token | undefined {
    return this.next.kind === 'symbol' && symbols.includes(this.next.text) ? this.take() : undefined;
  }

  private expect(symbol: string): void {
    if (!this.accept(symbol)) this.fail(`"${symbol}"`);
  }

  private *nested(read: Task<Value>): Task<Value> {
    if (++this.depth > LIMITS.formulaNesting)
      throw new FormulaError(
        this.next.at,
        `operators and parentheses nest deeper than the limit of ${LIMITS.formulaNesting}. Flatten the formula`,
      );
    const value = yield* read;
    this.depth--;
    return value;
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

/** The value that was read from the token `start` on, which must be a term. */
function termOf(start: Token, value: Value): Term {
  if ('term' in value) return value.term;
  throw new FormulaError(start.at, 'this is a formula, where a term is needed. Join formulas with && or ||');
}

function checkSize(terms: Term[], start: Token): Term[] {
  if (terms.reduce((all, term) => all + magnitudeOf(term), 1) <= Number.MAX_SAFE_INTEGER) return terms;
  throw new FormulaError(
    start.at,
    'the numbers of this term add up to 2^53 - 1 or more, which is the limit. Use smaller ones',
  );
}

/** The query, and where it first speaks of running events. It throws a `FormulaError`. */
export function* parseQuery(
  text: string,
  names: Names | undefined,
  byIds = false,
): Task<{ query: Query; cellWord?: Token }> {
  const parser = new Parser(text, names, byIds);
  return { query: yield* parser.whole(), cellWord: parser.cellWord };
}
