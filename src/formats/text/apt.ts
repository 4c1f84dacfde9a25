import { quote } from '../../base/errors.js';
import type { Net } from '../../net/net.js';
import type { Reading } from '../reading.js';
import { Outline } from './outline.js';
import { Scanner } from './scanner.js';

const BLANK = /\s+|\/\/.*|\/\*[^]*?\*\//y;
const ID = /(?:[A-Za-z_]\w*|\d+)(?!\w)/y;
const STRING = /"[^"\n]*"/y;
const ONCE = ['.type', '.name', '.description', '.initial_marking'];

/** APT's format for labelled nets. Its sections come in any order. */
class AptReader {
  private readonly scanner: Scanner;
  private readonly net: Outline;
  private readonly seen = new Set<string>();
  private readonly arcs = new Set<string>();
  private readonly flows: [transition: string, line: number][] = [];

  constructor(text: string, reading: Reading) {
    this.scanner = new Scanner(text, reading.file, BLANK);
    this.net = new Outline(reading);
  }

  *read(): Generator<void, Net> {
    const { scanner, net, seen } = this;
    while (!scanner.isAtEnd) {
      const { line } = scanner;
      const section = scanner.expect(/\.[a-z_]+/y, 'a section such as .places');
      if (ONCE.includes(section) && seen.has(section))
        scanner.fail(`there is a second ${section}. Keep one`, line);
      seen.add(section);
      if (section === '.places' || section === '.transitions')
        while (scanner.peek(ID)) yield this.node(section === '.places' ? 'place' : 'transition');
      else if (section === '.flows') while (scanner.peek(ID)) yield this.flow();
      else this.setting(section, line);
    }
    if (!seen.has('.type')) scanner.fail('there is no .type. Add the line ".type LPN"', 1);
    for (const [transition, line] of this.flows) net.find('transition', transition, line);
    return yield* net.build();
  }

  private setting(section: string, line: number): void {
    const { scanner, net } = this;
    const isSystem = (): never =>
      scanner.fail(
        "this is one of APT's transition systems, and no net. Give a file of .type LPN or PN",
        line,
      );
    switch (section) {
      case '.type':
        return void (scanner.expect(/(?:L?PN|LTS)\b/y, 'LPN or PN') === 'LTS' && isSystem());
      case '.name':
        return void (net.id = scanner.expect(STRING, 'a name in double quotes').slice(1, -1) || net.id);
      case '.description':
        return void scanner.expect(/"[^"]*"/y, 'text in double quotes');
      case '.options':
        return void (scanner.peek(ID) && this.options());
      case '.initial_marking':
        for (const [place, tokens] of scanner.peek(/\{/y) ? this.set() : [])
          net.addTokens(place, tokens, line);
        return;
      case '.final_markings':
        while (scanner.peek(/\{/y)) {
          const { line } = scanner;
          net.finals.markings.push([...this.set()].map(([place, tokens]) => ({ place, tokens, line })));
        }
        return;
      default:
        if (/^\.(states|labels|arcs)$/.test(section)) isSystem();
        scanner.fail(`APT has no section ${quote(section)}. Correct it`, line);
    }
  }

  private node(kind: 'place' | 'transition'): void {
    const { scanner, net } = this;
    const { line } = scanner;
    const name = scanner.take(ID)!;
    if (net.nodes.place.has(name) || net.nodes.transition.has(name))
      scanner.fail(`the node ${quote(name)} is declared twice. Keep one`, line);
    const label = this.bracketedOptions().get('label');
    net.declare(kind, name, line).label = kind === 'transition' ? label : undefined;
  }

  private flow(): void {
    const { scanner, net, arcs } = this;
    const { line } = scanner;
    const transition = scanner.take(ID)!;
    const sides = [':', '->'].map((before) => scanner.expect(before) && this.set()) as Map<string, number>[];
    if ((this.bracketedOptions().get('inhibitor') ?? 'false') !== 'false')
      scanner.fail(
        `the flow of ${quote(transition)} is marked as an inhibitor, which APT itself reads as consuming. Give the net as PNML or TINA, which have inhibitor arcs`,
        line,
      );
    for (const [side, kind] of (['inputs', 'outputs'] as const).entries()) {
      for (const [place, weight] of sides[side]) {
        if (weight > 0 && arcs.size === arcs.add(`${kind} ${transition} ${place}`).size)
          scanner.fail(`two flows of ${quote(transition)} have an arc with ${quote(place)}. Join them`, line);
        net.addArc({ kind, transition, place, weight, line });
      }
    }
    this.flows.push([transition, line]);
  }

  private set(): Map<string, number> {
    const { scanner } = this;
    const counts = new Map<string, number>();
    scanner.expect('{');
    if (scanner.take('}')) return counts;
    do {
      const first = scanner.expect(ID, 'a place');
      const [count, place] =
        /^\d/.test(first) && scanner.take('*') ? [first, scanner.expect(ID, 'a place')] : ['1', first];
      counts.set(place, scanner.natural(String(scanner.natural(count) + (counts.get(place) ?? 0))));
    } while (scanner.take(','));
    scanner.expect('}', '"," or "}"');
    return counts;
  }

  private bracketedOptions(): Map<string, string> {
    if (!this.scanner.take('[')) return new Map();
    const options = this.options();
    this.scanner.expect(']', '"," or "]"');
    return options;
  }

  private options(): Map<string, string> {
    const { scanner } = this;
    const options = new Map<string, string>();
    do {
      const key = scanner.expect(ID, 'the name of an option');
      const value = scanner.take('=')
        ? (scanner.take(STRING)?.slice(1, -1) ?? scanner.expect(/-?\d+(?:\.\d+)?/y, 'a string or a number'))
        : '';
      options.set(key, value);
    } while (scanner.take(','));
    return options;
  }
}

export function readApt(text: string, reading: Reading): Generator<void, Net> {
  return new AptReader(text, reading).read();
}
