import { netTooLarge } from '../../base/budget.js';
import { badInput, HdaflowError, quote } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { Net } from '../../net/net.js';
import type { Fail } from '../../net/place-lookup.js';
import { refuseParams, type Reading } from '../reading.js';
import type { Treatment, XmlElement, XmlNetReader } from '../source/xml.js';
import { readArc } from './arcs.js';
import {
  ARC_ELEMENTS,
  DECORATION,
  FOREIGN_ROOTS,
  isTypedAsNodeOrArc,
  netTypeProblem,
  NODE_ELEMENTS,
  PLACE_ELEMENTS,
  standsForNodeOrArc,
  TOOL_DATA,
} from './dialects.js';
import { emptyDraft, noteIgnored, type DocumentDraft, type NetDraft } from './draft.js';
import { PnmlFinals } from './final-markings.js';
import { netOfDocument } from './finish.js';
import { attribute, labelText, truth } from './labels.js';
import { readNode, readSharedNode, refuseHighLevel, unknownPart } from './nodes.js';

/** Follows the outline of a PNML file (root, nets, pages) and hands each node to its reader. */
export class PnmlReader implements XmlNetReader {
  private readonly draft: DocumentDraft = {
    nets: [],
    shared: new Map(),
    constants: new Map(),
    declarations: [],
  };
  private readonly file: string;
  /** The outermost open element that is neither net nor page. It is entered only to see that it hides no node. */
  private stranger: { element: XmlElement; depth: number } | undefined;
  /** Set while a `<finalmarkings>` is open. */
  private finals: PnmlFinals | undefined;
  private readonly path: string[] = [];
  /** Nodes and arcs so far. Past what the memory holds it only counts, to tell what budget the net would need. */
  private elements = 0;

  constructor(private readonly reading: Reading) {
    this.file = reading.file;
  }

  async finish(): Promise<Net> {
    const { reading, file, elements } = this;
    refuseParams(reading);
    if (elements > reading.mostElements) throw netTooLarge(file, elements);
    return netOfDocument(this.draft, reading);
  }

  open(element: XmlElement): Treatment {
    const net = this.currentNet();
    let treatment: Treatment = 'skip';
    if (this.path.length === 0) treatment = this.openRoot(element);
    else if (this.finals) treatment = this.finals.open(element, this.path.at(-1)!);
    else if (net === undefined)
      treatment = this.stranger ? this.openInStranger(element) : this.openTopLevel(element);
    else
      this.guarded(
        net,
        () => (treatment = this.stranger ? this.openInStranger(element) : this.openInNet(element, net)),
      );
    if (treatment === 'enter') this.path.push(element.name);
    return treatment;
  }

  keeps(name: string, parent: XmlElement): boolean {
    if (parent.name === 'toolspecific')
      return (
        TOOL_DATA.test(name) ||
        (['fair', 'duration'].includes(name) && parent.attributes.get('tool') === 'hdaflow')
      );
    if (name === 'finalMarking') return PLACE_ELEMENTS.has(parent.name);
    // PIPE declares its colours as <token>, but on a place that could be the marking.
    return (
      !DECORATION.has(name) ||
      (name === 'token' && ['place', 'initialMarking', 'finalMarking'].includes(parent.name))
    );
  }

  collected(element: XmlElement): void {
    if (this.finals) return this.finals.readListed(element);
    if (element.name === 'declaration')
      return void (this.currentNet() ?? this.draft).declarations.push(element);
    const fail = this.failAt(element);
    if (element.name.startsWith('shared-'))
      return void this.draft.shared.set(attribute(element, 'name') ?? '', readSharedNode(element, fail));
    const net = this.currentNet()!;
    this.guarded(net, () => {
      if (element.name === 'name') {
        net.name = labelText(element, fail);
        return;
      }
      if (element.name === 'toolspecific') {
        net.id = (element.children[0] && attribute(element.children[0], 'value')) ?? net.id;
        return;
      }
      if (PLACE_ELEMENTS.has(element.name)) this.finalsOf(net).takeFrom(element);
      refuseHighLevel(element, fail);
      if (NODE_ELEMENTS.has(element.name)) readNode(element, net, fail);
      else readArc(element, net, this.draft.constants, fail);
    });
    const nodes = net.places.length + net.transitions.length + net.references.length;
    if (nodes > LIMITS.nodes || this.elements > LIMITS.nodes + LIMITS.arcs) {
      fail(`the file exceeds the limit of ${LIMITS.nodes} nodes and ${LIMITS.arcs} arcs. Use a smaller net`);
    }
  }

  left(): void {
    if (this.path.pop() === 'finalmarkings') this.finals = undefined;
    if (this.path.length === this.stranger?.depth) this.stranger = undefined;
  }

  private currentNet(): NetDraft | undefined {
    return this.path[1] === 'net' && this.stranger?.depth !== 1 ? this.draft.nets.at(-1) : undefined;
  }

  private finalsOf(net: NetDraft): PnmlFinals {
    return (net.finals ??= new PnmlFinals(this.reading));
  }

  private openRoot(element: XmlElement): Treatment {
    if (element.name === 'pnml') return 'enter';
    const kind = FOREIGN_ROOTS.get(element.name) ?? 'some other XML';
    throw badInput(
      { file: this.file, line: element.line },
      `this is not PNML but ${kind}: its root element is ${quote(element.name)}. Export the net as PNML`,
    );
  }

  private openTopLevel(element: XmlElement): Treatment {
    const fail = this.failAt(element);
    const { nets, constants } = this.draft;
    const name = attribute(element, 'name') ?? '';
    if (element.name === 'net') {
      const net = emptyDraft(attribute(element, 'id') ?? '', attribute(element, 'type')?.trim() ?? '');
      net.active = truth(attribute(element, 'active'), 'active', fail);
      if (nets.push(net) > LIMITS.elementsPerNode)
        fail(`the file exceeds the limit of ${LIMITS.elementsPerNode} nets. Split it`);
      const problem = netTypeProblem(net.type);
      if (problem) this.guarded(net, () => fail(problem));
      return 'enter';
    }
    if (['declaration', 'shared-place', 'shared-transition'].includes(element.name)) return 'collect';
    if (element.name === 'constant') constants.set(name, attribute(element, 'value') ?? '');
    else if (element.attributes.has('isColored'))
      this.draft.isMarkedColoured = truth(attribute(element, 'isColored'), 'isColored', fail);
    else if (
      isNodeOrArc(element.name) ||
      isTypedAsNodeOrArc(element) ||
      ['page', 'module'].includes(element.name)
    )
      fail('it stands outside any <net>. Move it into one');
    else if (element.attributes.has('source')) fail(unknownPart(element.name));
    else return this.enterStranger(element);
    return 'skip';
  }

  private enterStranger(element: XmlElement): Treatment {
    if (DECORATION.has(element.name)) return 'skip';
    this.stranger = { element, depth: this.path.length };
    return 'enter';
  }

  /** Tool data may well list places, so only an arc is out of place there. */
  private openInStranger(element: XmlElement): Treatment {
    const { name, attributes } = element;
    const outer = this.stranger!.element;
    const isArc = /arc$|^inhibit/i.test(name) && attributes.has('source') && attributes.has('target');
    const isNode = this.currentNet()
      ? standsForNodeOrArc(element)
      : isNodeOrArc(name) && attributes.has('id');
    if (isArc || (outer.name !== 'toolspecific' && isNode))
      this.failAt(outer)(`it holds a <${name}>. ${unknownPart(outer.name)}`);
    return DECORATION.has(name) ? 'skip' : 'enter';
  }

  private openInNet(element: XmlElement, net: NetDraft): Treatment {
    const { name, attributes } = element;
    const fail = this.failAt(element);
    if (name === 'page') return 'enter';
    if (name === 'finalmarkings') {
      this.finals = this.finalsOf(net);
      return 'enter';
    }
    if (isNodeOrArc(name)) return ++this.elements > this.reading.mostElements ? 'skip' : 'collect';
    if (name === 'name') return this.path.at(-1) === 'net' ? 'collect' : 'skip';
    if (name === 'net')
      fail(
        'a net inside a net is a subprocess, which hdaflow does not join. Move its content into the main net',
      );
    if (name === 'declaration') return 'collect';
    if (name === 'toolspecific' && attributes.get('tool') === 'hdaflow' && this.path.at(-1) === 'net')
      return 'collect';
    if (standsForNodeOrArc(element)) fail(unknownPart(name, attributes.get('xsi:type')));
    if (!DECORATION.has(name) && !['toolspecific', 'n'].includes(name))
      noteIgnored(net, `<${name}>`, element.line);
    return this.enterStranger(element);
  }

  /** A problem in one net must not keep the file's other nets from being read. */
  private guarded(net: NetDraft, read: () => unknown): void {
    if (net.refusal) return;
    try {
      read();
    } catch (error) {
      if (!(error instanceof HdaflowError)) throw error;
      net.refusal = error;
    }
  }

  private failAt({ name, line, attributes }: XmlElement): Fail {
    return (problem) => {
      const id = attributes.get('id');
      throw badInput({ file: this.file, line }, `${name}${id ? ` ${quote(id)}` : ''}: ${problem}`);
    };
  }
}

function isNodeOrArc(name: string): boolean {
  return NODE_ELEMENTS.has(name) || ARC_ELEMENTS.has(name);
}
