import { quote } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import type { Fail, PlaceLookup } from './place-lookup.js';
import type { Polynomial } from './polynomial.js';

const NUMBER = /\d+/y;
const NAME = /[\p{L}_][\p{L}\p{M}\p{N}_.]*/uy;
const HASH_NAME = /#([\p{L}\p{M}\p{N}_.]+)/uy;
const HASH_QUOTED = /#\s*\(\s*("(?:[^"\\]|\\.)*")\s*\)/y;
const HASH_BRACKETED = /#\s*\(([^()]*)\)/y;
const BLANKS = /\s*/y;
const ALLOWED = 'A weight may use places, natural numbers, +, *, ^ and parentheses';

/**
 *     sum     = product { "+" product }
 *     product = power { "*" power }
 *     power   = atom [ "^" natural ]
 *     atom    = natural | place | "#" place | "#(" place ")" | "(" sum ")"
 */
class Parser {
  private at = 0;
  private symbols = 0;

  constructor(
    private readonly text: string,
    private readonly lookUp: PlaceLookup,
    private readonly fail: Fail,
  ) {}

  parse(): Polynomial {
    const polynomial = this.sum(0);
    if (this.peek() !== '') this.unexpected();
    return polynomial;
  }

  private sum(depth: number): Polynomial {
    if (depth > LIMITS.polynomialNesting) {
      this.fail(`parentheses nest deeper than the limit of ${LIMITS.polynomialNesting}. Simplify the weight`);
    }
    return this.chain('sum', '+', () => this.chain('product', '*', () => this.power(depth)));
  }

  private chain(kind: 'sum' | 'product', operator: string, part: () => Polynomial): Polynomial {
    const parts = [part()];
    while (this.take(operator)) parts.push(part());
    return parts.length === 1 ? parts[0] : { kind, parts };
  }

  private power(depth: number): Polynomial {
    const base = this.atom(depth);
    if (!this.take('^')) return base;
    const exponent = this.natural() ?? this.fail('"^" needs a natural number as its exponent');
    if (this.peek() === '^') this.fail('a power of a power is ambiguous. Add parentheses');
    return { kind: 'power', base, exponent };
  }

  private atom(depth: number): Polynomial {
    if (++this.symbols > LIMITS.polynomialSymbols) {
      this.fail(`the polynomial exceeds the limit of ${LIMITS.polynomialSymbols} symbols. Simplify it`);
    }
    if (this.take('(')) {
      const inner = this.sum(depth + 1);
      if (!this.take(')')) this.unexpected();
      return inner;
    }
    const value = this.natural();
    if (value !== undefined) return { kind: 'constant', value };
    return { kind: 'place', place: this.lookUp(this.placeName(), this.fail) };
  }

  private natural(): number | undefined {
    const digits = this.match(NUMBER)?.[0];
    if (digits === undefined) return undefined;
    if (Number(digits) > LIMITS.tokens) this.fail(`${quote(digits)} exceeds the limit of 2^53 - 1`);
    return Number(digits);
  }

  private placeName(): string {
    const quoted = this.match(HASH_QUOTED)?.[1];
    if (quoted !== undefined) {
      try {
        return JSON.parse(quoted) as string;
      } catch {
        this.fail(`${quote(quoted)} is not a valid JSON string. Correct its escapes`);
      }
    }
    const marked = this.match(HASH_BRACKETED) ?? this.match(HASH_NAME);
    if (marked) return marked[1].trim();
    const name = this.match(NAME)?.[0] ?? this.unexpected();
    if (/[([]/.test(this.peek())) this.fail(`the function ${quote(name)} is not supported. ${ALLOWED}`);
    return name;
  }

  private unexpected(): never {
    const symbol = this.peek();
    if (symbol === '') this.fail(`it ends too early. ${ALLOWED}`);
    if (/[.,]/.test(symbol)) this.fail(`${quote(symbol)} has no place in a natural number. ${ALLOWED}`);
    if (/[-/%<>=!&|?]/.test(symbol)) this.fail(`the operator ${quote(symbol)} is not supported. ${ALLOWED}`);
    this.fail(`unexpected ${quote(symbol)} at character ${this.at + 1}. ${ALLOWED}`);
  }

  private peek(): string {
    BLANKS.lastIndex = this.at;
    BLANKS.test(this.text);
    this.at = BLANKS.lastIndex;
    return this.text.charAt(this.at);
  }

  private take(symbol: string): boolean {
    if (this.peek() !== symbol) return false;
    this.at++;
    return true;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    this.peek();
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.at = pattern.lastIndex;
    return match;
  }
}

export function parsePolynomial(text: string, lookUp: PlaceLookup, fail: Fail): Polynomial {
  if (text.length > LIMITS.text)
    fail(`the weight exceeds the limit of ${LIMITS.text} characters. Simplify it`);
  return new Parser(text, lookUp, (problem) => fail(`in the weight ${quote(text)}, ${problem}`)).parse();
}
