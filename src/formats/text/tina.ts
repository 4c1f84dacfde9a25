import { quote } from '../../base/errors.js';
import type { WeightedKind } from '../../net/builder.js';
import type { Net } from '../../net/net.js';
import type { Reading } from '../reading.js';
import { Outline, type NamedNode } from './outline.js';
import { Scanner } from './scanner.js';

const BLANK = /\s+|#.*/y;
const KEYWORD = /(?:net|tr|pl|lb|nt|pr)(?![\p{L}\p{M}\p{N}_'])/uy;
const NAME = /[\p{L}\p{M}\p{N}_']+|\{[^\\{}]*(?:\\[^][^\\{}]*)*\}/uy;
const NUMBER = /\d+[KMGTPE]?(?![\p{L}\p{N}_'])/uy;
const INTERVAL = /[[\]]\s*\d+(?:[KMGTPE]|\.\d+)?\s*,\s*(?:\d+(?:[KMGTPE]|\.\d+)?\s*[[\]]|w\s*\[)/y;
const KINDS = { '*': 'inputs', '?': 'reads', '?-': 'inhibitors' } as const;

export const STOPWATCH = 'has a stopwatch arc, which hdaflow cannot honour. Remove it';

export const withoutUnits = (text: string): string =>
  text.replace(/[KMGTPE]/g, (unit) => '000'.repeat(1 + 'KMGTPE'.indexOf(unit)));

export const unbraced = (name: string): string =>
  name.startsWith('{') ? name.slice(1, -1).replace(/\\([{}\\])/g, '$1') : name;

/** A node at the far end of an arc. */
interface Neighbour {
  name: string;
  kind: WeightedKind;
  weight: number;
  line: number;
}

/** TINA's `.net`. A declaration has no terminator: it ends at the next keyword. */
class TinaReader {
  private readonly scanner: Scanner;
  private readonly net: Outline;
  /** In the order of the file, since the last one counts. `lb` does not say which kind of node it means. */
  private readonly labels: { name: string; label: string; line: number; node?: NamedNode }[] = [];

  constructor(text: string, reading: Reading) {
    this.scanner = new Scanner(text, reading.file, BLANK);
    this.net = new Outline(reading);
  }

  *read(): Generator<void, Net> {
    const { scanner, net } = this;
    for (; !scanner.isAtEnd; yield) {
      const { line } = scanner;
      const keyword = scanner.expect(KEYWORD, 'net, tr, pl, pr, lb or nt');
      if (keyword === 'net') net.id = this.name();
      else if (keyword === 'tr') this.transition(line);
      else if (keyword === 'pl') this.place(line);
      else if (keyword === 'pr') this.priority(line);
      else if (keyword === 'lb') this.labels.push({ name: this.name(), label: this.name(), line });
      else for (let part = 0; part < 3; part++) this.name();
    }
    for (const { name, label, line, node } of this.labels)
      (node ?? net.nodes.transition.get(name) ?? net.find('place', name, line)).label = label;
    return yield* net.build();
  }

  private transition(line: number): void {
    const { scanner, net } = this;
    const transition = this.head('transition', line);
    for (let interval; (interval = scanner.take(INTERVAL));)
      net.addWait(transition, withoutUnits(interval), line);
    for (const { name: place, ...arc } of this.arcs('before')) {
      net.mention('place', place, arc.line);
      net.addArc({ ...arc, transition, place });
    }
  }

  private place(line: number): void {
    const { scanner, net } = this;
    const place = this.head('place', line);
    if (scanner.take('(')) {
      net.addTokens(place, this.number(), line);
      scanner.expect(')');
    }
    for (const { name: transition, ...arc } of this.arcs('after')) {
      net.mention('transition', transition, arc.line);
      net.addArc({ ...arc, transition, place });
    }
  }

  private priority(line: number): void {
    for (const side of [0, 1]) {
      if (side === 1) this.scanner.expect(/[<>]/y, '"<" or ">"');
      do this.net.mention('transition', this.name(), line);
      while (this.hasName);
    }
    this.net.ignore('priorities', 'priorities', line);
  }

  private head(kind: 'place' | 'transition', line: number): string {
    const name = this.name() || this.scanner.fail(`a ${kind} needs a name. Write one between the braces`);
    const node = this.net.mention(kind, name, line);
    if (this.scanner.take(':')) this.labels.push({ name, label: this.name(), line, node });
    return name;
  }

  /** Both sides of an arrow. The arcs that leave a place are `before` it for a transition, and `after` it for a place. */
  private arcs(inputs: 'before' | 'after'): Neighbour[] {
    const before = this.neighbours(inputs === 'before');
    if (before.length > 0) this.scanner.expect('->');
    return before.length > 0 || this.scanner.take('->')
      ? [...before, ...this.neighbours(inputs === 'after')]
      : [];
  }

  private neighbours(areInputs: boolean): Neighbour[] {
    const { scanner } = this;
    const found: Neighbour[] = [];
    while (this.hasName) {
      const { line } = scanner;
      const name = this.name() || scanner.fail('a node needs a name. Write one between the braces');
      const sign = scanner.take(/\*\*|\*|\?-?|!-?/y);
      if (sign === '**')
        scanner.fail(
          `${quote(`${name}**`)} is pnmc's reset arc, which TINA does not have. Give the net as PNML with a reset arc`,
          line,
        );
      if (sign?.startsWith('!')) scanner.fail(`${quote(name)} ${STOPWATCH}`, line);
      const kind = KINDS[(sign ?? '*') as keyof typeof KINDS];
      if (!areInputs && kind !== 'inputs')
        scanner.fail(
          'a read or inhibitor arc runs from a place to a transition. Move it to the other side of the arrow',
          line,
        );
      found.push({ name, kind: areInputs ? kind : 'outputs', weight: sign ? this.number() : 1, line });
    }
    return found;
  }

  private get hasName(): boolean {
    return this.scanner.peek(KEYWORD) === undefined && this.scanner.peek(NAME) !== undefined;
  }

  private name(): string {
    return unbraced(this.scanner.expect(NAME, 'a name, or any text in braces'));
  }

  private number(): number {
    const text = this.scanner.expect(NUMBER, 'a whole number');
    return this.scanner.natural(withoutUnits(text));
  }
}

export function readTina(text: string, reading: Reading): Generator<void, Net> {
  return new TinaReader(text, reading).read();
}
