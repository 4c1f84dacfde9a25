import { abridge, badInput, badUsage, quote } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { WeightedKind } from '../../net/builder.js';
import type { Net, Weight } from '../../net/net.js';
import type { Fail } from '../../net/place-lookup.js';
import { attribute } from '../pnml/labels.js';
import { UNTIMED, type Reading } from '../reading.js';
import type { XmlElement } from '../source/xml.js';
import { Outline } from '../text/outline.js';
import { foldExpression } from './expression.js';
/** One `gspn` page: the elements in its `nodes` and `edges`. */
export interface NetPage {
  name: string;
  items: XmlElement[];
}

const ARC_KINDS = new Map<string, WeightedKind>([
  ['INPUT', 'inputs'],
  ['OUTPUT', 'outputs'],
  ['INHIBITOR', 'inhibitors'],
]);
const KNOWN = ['place', 'transition', 'arc', 'constant', 'template', 'text-box', 'color-class', 'color-var'];

class PageReader {
  private readonly net: Outline;
  private readonly parameters: Map<string, XmlElement>;
  /** A constant is evaluated only if it is used, since most are rates. Null while that is under way. */
  private readonly values = new Map<string, Weight | null>();
  private readonly arcs = new Set<string>();
  private depth = 0;

  constructor(
    private readonly page: NetPage,
    private readonly reading: Reading,
  ) {
    this.net = new Outline(reading);
    this.net.id = page.name || this.net.id;
    this.parameters = new Map(
      page.items
        .filter(({ name }) => name === 'constant' || name === 'template')
        .map((item) => [attribute(item, 'name') ?? '', item]),
    );
  }

  *read(): Generator<void, Net> {
    const { page, reading, parameters } = this;
    const templates = [...parameters].filter(([, { name }]) => name === 'template').map(([name]) => name);
    const stranger = [...reading.params.keys()].find((name) => !templates.includes(name));
    if (stranger !== undefined)
      throw badUsage(
        `--param: net ${quote(page.name)} has no template ${quote(stranger)}. ${templates.length > 0 ? `Choose from ${abridge(templates.map(quote))}` : 'Drop the flag'}`,
      );
    for (const item of page.items) {
      if (!KNOWN.includes(item.name))
        this.failAt(item)(
          'hdaflow does not know this element, and leaving it out could change the net. Remove it',
        );
      if (item.name === 'place') yield this.place(item);
      else if (item.name === 'transition') yield this.transition(item);
    }
    for (const item of page.items) if (item.name === 'arc') yield this.arc(item);
    return yield* this.net.build();
  }

  private place(item: XmlElement): void {
    const fail = this.failAt(item);
    if (attribute(item, 'domain')?.trim())
      fail('it has a colour domain. Export the coloured net from GreatSPN as PNML, which hdaflow unfolds');
    if (attribute(item, 'type') === 'CONTINUOUS')
      fail('it is a fluid place, and hdaflow counts whole tokens. Make it discrete');
    const tokens = this.natural(item, attribute(item, 'marking')?.trim() || '0');
    if (typeof tokens !== 'number') return fail('its marking depends on a marking. Write a number');
    this.net.declare('place', this.nameOf(item), item.line).tokens = tokens;
  }

  private transition(item: XmlElement): void {
    const fail = this.failAt(item);
    const [type, guard] = [attribute(item, 'type'), attribute(item, 'guard')?.trim() || 'True'];
    if (type === 'CONT') fail('it is a fluid transition, and hdaflow counts whole tokens. Make it discrete');
    if (guard !== 'True') fail(`it has the guard ${quote(guard)}. Express that by read and inhibitor arcs`);
    if (type === 'IMM' || type === 'GEN')
      this.net.ignore(
        type === 'IMM' ? 'priorities' : 'time',
        type === 'IMM' ? 'the priorities of immediate transitions' : 'stochastic delays',
        item.line,
        `immediate and general transitions are read as any other: ${UNTIMED}`,
      );
    else this.net.refuseIfTimed('stochastic delays', item.line);
    this.net.declare('transition', this.nameOf(item), item.line);
  }

  /** Old versions of the editor spell `kind` as `type`, and `mult` as `multiplicity`. */
  private arc(item: XmlElement): void {
    const fail = this.failAt(item);
    const [tail, head] = ['tail', 'head'].map(
      (end) => attribute(item, end) ?? fail(`it has no ${end}. Give it one`),
    );
    const stated = attribute(item, 'kind') ?? attribute(item, 'type') ?? '';
    const kind =
      ARC_KINDS.get(stated) ?? fail(`its kind ${quote(stated)} is unknown. Write INPUT, OUTPUT or INHIBITOR`);
    if (this.arcs.size === this.arcs.add(JSON.stringify([kind, tail, head])).size)
      fail(`there are two such arcs from ${quote(tail)} to ${quote(head)}. Join them`);
    const weight = this.natural(
      item,
      (attribute(item, 'mult') ?? attribute(item, 'multiplicity'))?.trim() || '1',
    );
    const [place, transition] = kind === 'outputs' ? [head, tail] : [tail, head];
    this.net.addArc({ kind, transition, place, weight, line: item.line });
  }

  private natural(item: XmlElement, text: string): Weight {
    const value = this.fold(item, text);
    return Number(value) < 0
      ? this.failAt(item)(`${quote(text)} is ${value}, which is negative. Correct it, or its --param`)
      : value;
  }

  private fold(item: XmlElement, text: string): Weight {
    const fail = this.failAt(item);
    return foldExpression(text, (name) => this.valueOf(name, fail), fail);
  }

  private valueOf(name: string, fail: Fail): Weight {
    const { values, reading } = this;
    const item =
      this.parameters.get(name) ??
      fail(`there is no constant or template ${quote(name)}. The tokens of a place are written #${name}`);
    if (values.get(name) === null || this.depth > LIMITS.polynomialNesting)
      fail(`the constant ${quote(name)} depends on itself, or on too many others. Write its value`);
    if (values.has(name)) return values.get(name)!;
    if ((attribute(item, 'consttype') ?? attribute(item, 'type')) === 'REAL')
      fail(`${quote(name)} is a real number, and tokens are whole. Make it an integer`);
    const isTemplate = item.name === 'template';
    const text = isTemplate
      ? (reading.params.get(name)?.toString() ?? attribute(item, 'last-binding'))
      : (attribute(item, 'value') ?? '');
    if (isTemplate && !text) this.failAt(item)(`it has no value. Give one with --param ${name}=3`);
    if (isTemplate && !reading.params.has(name))
      this.net.warnOnce(
        `template ${quote(name)} has its last binding, ${quote(text!)}. --param ${name}=… sets another`,
        item.line,
      );
    values.set(name, null);
    this.depth++;
    const value = this.fold(item, text!);
    this.depth--;
    if (typeof value !== 'number') this.failAt(item)('its value depends on the marking. Write a number');
    values.set(name, value);
    return value;
  }

  private nameOf(item: XmlElement): string {
    return attribute(item, 'name') || this.failAt(item)('it has no name. Give it one');
  }

  private failAt({ name, line, attributes }: XmlElement): Fail {
    const own = attributes.get('name');
    return (problem) => {
      throw badInput({ file: this.reading.file, line }, `${name}${own ? ` ${quote(own)}` : ''}: ${problem}`);
    };
  }
}

export function netOfPage(page: NetPage, reading: Reading): Generator<void, Net> {
  return new PageReader(page, reading).read();
}
