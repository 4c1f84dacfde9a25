import { quote } from '../../base/errors.js';
import type { Net } from '../../net/net.js';
import type { Reading } from '../reading.js';
import { Outline } from './outline.js';
import { Scanner } from './scanner.js';
import { STOPWATCH, unbraced, withoutUnits } from './tina.js';

const BLANK = /[^\S\n]+|#.*/y;
const FIELD = /\{[^\\{}]*(?:\\[^][^\\{}]*)*\}|[^\s{]+/y;
const WEIGHT = /^(\?-|\?|!-?|-|)(\d+[KMGTPE]?)$/;
/** Early versions of the editor write an inhibitor arc with a negative weight. */
const KINDS = { '': 'inputs', '?': 'reads', '?-': 'inhibitors', '-': 'inhibitors' } as const;

interface Edge {
  from: string;
  to: string;
  weight: string;
  line: number;
}

/** The files of TINA's editor. A line is a letter and its fields, most of which only say where things are drawn. */
class NdrReader {
  private readonly scanner: Scanner;
  private readonly net: Outline;
  private readonly edges: Edge[] = [];

  constructor(text: string, reading: Reading) {
    this.scanner = new Scanner(text, reading.file, BLANK);
    this.net = new Outline(reading);
  }

  *read(): Generator<void, Net> {
    const { scanner, net } = this;
    for (; !scanner.isAtEnd; yield) {
      if (scanner.take('\n')) continue;
      const { line } = scanner;
      const letter = scanner.expect(/[ptehn](?!\S)/y, 'p, t, e, h or n');
      const fields: string[] = [];
      while (!scanner.isAtEnd && !scanner.take('\n')) fields.push(unbraced(scanner.expect(FIELD, 'a field')));
      if (letter === 'p') this.place(fields, line);
      else if (letter === 't') this.transition(fields, line);
      else if (letter === 'e') this.edge(fields, line);
      else if (letter === 'h') net.id = fields[0] || net.id;
    }
    for (const edge of this.edges) yield this.arc(edge);
    return yield* net.build();
  }

  private place(fields: string[], line: number): void {
    const [, , name, tokens, , label] = this.counted(fields, [5, 7], 'p X Y NAME TOKENS ANCHOR', line);
    this.net.declare('place', name, line).label = label || undefined;
    this.net.addTokens(name, this.natural(tokens, line), line);
  }

  /** One with a label has an anchor more before its bounds. A negative bound e is an open end at -e - 1. */
  private transition(fields: string[], line: number): void {
    const [, , name, ...rest] = this.counted(fields, [6, 9], 't X Y NAME LOW HIGH ANCHOR', line);
    const [low, high, , label] = rest.length > 3 ? rest.slice(1) : rest;
    const bound = (text: string): number =>
      this.natural(text.replace(/^-(?=[1-9])/, ''), line) - +text.startsWith('-');
    const end = high === 'w' ? 'w[' : bound(high) + (high.startsWith('-') ? '[' : ']');
    this.net.declare('transition', name, line).label = label || undefined;
    this.net.addWait(name, `${low.startsWith('-') ? ']' : '['}${bound(low)},${end}`, line);
  }

  /** A curved one has an angle and a length after each of its ends. */
  private edge(fields: string[], line: number): void {
    const { length } = this.counted(fields, [4, 8], 'e FROM TO WEIGHT ANCHOR', line);
    this.edges.push({ from: fields[0], to: fields[length > 4 ? 3 : 1], weight: fields[length - 2], line });
  }

  private arc({ from, to, weight, line }: Edge): void {
    const { net } = this;
    const fail = (problem: string): never =>
      this.scanner.fail(`the edge from ${quote(from)} to ${quote(to)} ${problem}`, line);
    const { place: places, transition: transitions } = net.nodes;
    const [isInput, isOutput] = [
      places.has(from) && transitions.has(to),
      transitions.has(from) && places.has(to),
    ];
    if (isInput && isOutput) fail('could run either way. Give places and transitions different names');
    if (!isInput && !isOutput && transitions.has(from) && transitions.has(to))
      return net.ignore('priorities', 'priorities', line);
    if (!isInput && !isOutput)
      fail('does not join a place and a transition. Declare them, or correct the names');
    const [, sign, digits] =
      WEIGHT.exec(weight) ?? fail(`has the weight ${quote(weight)}. Write a whole number`);
    if (sign.startsWith('!')) fail(STOPWATCH);
    if (isOutput && sign) fail('is a read or inhibitor arc. Draw it from the place to the transition');
    const [place, transition] = isInput ? [from, to] : [to, from];
    const kind = isInput ? KINDS[sign as keyof typeof KINDS] : 'outputs';
    net.addArc({ kind, place, transition, weight: this.natural(digits, line), line });
  }

  private counted(fields: string[], lengths: number[], form: string, line: number): string[] {
    if (lengths.includes(fields.length)) return fields;
    return this.scanner.fail(
      `this line is not of the form "${form}". Correct it, or save the net again in TINA's editor`,
      line,
    );
  }

  private natural(text: string, line: number): number {
    if (!/^\d+[KMGTPE]?$/.test(text))
      this.scanner.fail(`expected a whole number, but found ${quote(text)}. Correct it here`, line);
    return this.scanner.natural(withoutUnits(text));
  }
}

export function readNdr(text: string, reading: Reading): Generator<void, Net> {
  return new NdrReader(text, reading).read();
}
