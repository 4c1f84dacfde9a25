import { quote } from '../../base/errors.js';
import type { FinalTokens } from '../../net/final-markings.js';
import type { Net } from '../../net/net.js';
import { StatedFinals } from '../final-markings.js';
import type { Reading } from '../reading.js';
import type { Treatment, XmlElement } from '../source/xml.js';
import { DECORATION } from './dialects.js';
import { attribute, labelValue, natural } from './labels.js';

const hasTokens = (marking: FinalTokens[]): boolean => marking.some(({ tokens }) => tokens > 0);

/** The final markings of one net: those in `<finalmarkings>`, and one more from the `<finalMarking>` of its places. */
export class PnmlFinals {
  private readonly stated: StatedFinals;
  private readonly onPlaces: FinalTokens[] = [];
  private elements = 0;

  constructor(private readonly reading: Reading) {
    this.stated = new StatedFinals(reading);
  }

  /** Whether there is anything to add to the net, or to warn of. */
  get isStated(): boolean {
    return this.stated.isBroken || this.markings().length > 0;
  }

  /** An element inside `<finalmarkings>`. ProM lists every place in a marking, which is too much to collect at once. */
  open({ name, line }: XmlElement, parent: string): Treatment {
    const expected = parent === 'marking' ? 'place' : 'marking';
    if (name !== expected) {
      const isIdle = DECORATION.has(name) ? !/marking|token/i.test(name) : /^(name|toolspecific)$/.test(name);
      if (!isIdle) this.stated.drop(`<${parent}> holds <${name}>. Write <${expected}>`, line);
      return 'skip';
    }
    if (++this.elements > this.reading.mostElements) {
      this.stated.drop('they are too large for the memory. Raise --memory', line);
      return 'skip';
    }
    if (name === 'place') return 'collect';
    this.stated.markings.push([]);
    return 'enter';
  }

  /** A `<place>` of the marking that was opened last. */
  readListed(element: XmlElement): void {
    const { line } = element;
    this.stated.attempt((failAt) => {
      const place = attribute(element, 'idref') ?? failAt(line)('a <place> has no idref. Give it one');
      const fail = (problem: string): never => failAt(line)(`place ${quote(place)}: ${problem}`);
      const text = labelValue(element, fail) ?? fail('it has no number of tokens. Write one in <text>');
      this.stated.markings.at(-1)!.push({ place, tokens: natural(text, 'final marking', fail), line });
    });
  }

  /** Takes the label off a place or a reference, so that nothing in it can get the node refused. */
  takeFrom(node: XmlElement): void {
    const isFinal = ({ name }: XmlElement): boolean => name === 'finalMarking';
    if (!node.children.some(isFinal)) return;
    const place = attribute(node, 'id') ?? '';
    for (const label of node.children.filter(isFinal))
      this.stated.attempt((failAt) => {
        const { line } = label;
        const fail = (problem: string): never => failAt(line)(`place ${quote(place)}: ${problem}`);
        const tokens = natural(labelValue(label, fail) ?? '0', 'final marking', fail);
        if (tokens > 0) this.onPlaces.push({ place, tokens, line });
      });
    node.children = node.children.filter((part) => !isFinal(part));
  }

  /** For a net in which final markings can have no meaning. It is silent if there are none. */
  dropAll(reason: string): void {
    const markings = this.markings();
    if (markings.length > 0) this.stated.drop(reason, markings.flat()[0]?.line);
  }

  rename(renamed: (id: string) => string): void {
    for (const marking of this.markings()) for (const entry of marking) entry.place = renamed(entry.place);
  }

  addTo(net: Net): Net {
    return this.stated.addTo(net, this.markings());
  }

  private markings(): FinalTokens[][] {
    const { markings } = this.stated;
    // ProM and pm4py write one marking without tokens for a net that has no final marking.
    const listed = markings.length === 1 && !hasTokens(markings[0]) ? [] : markings;
    return this.onPlaces.length > 0 ? [...listed, this.onPlaces] : listed;
  }
}
