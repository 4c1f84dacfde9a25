import { badInput, HdaflowError, quote } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { Fail } from '../../net/place-lookup.js';
import { readArc } from './arcs.js';
import {
  ARC_ELEMENTS,
  colouredProblem,
  DECORATION,
  FOREIGN_ROOTS,
  netTypeProblem,
  NODE_ELEMENTS,
  TOOL_DATA,
} from './dialects.js';
import { type DocumentDraft, emptyDraft, type NetDraft, noteIgnored } from './draft.js';
import { attribute, labelText, natural } from './labels.js';
import { readNode, refuseHighLevel } from './nodes.js';
import type { Element, Treatment, XmlHandler } from './xml.js';

/** Follows the outline of a PNML file (root, nets, pages) and hands each node to its reader. */
export class DocumentReader implements XmlHandler {
  readonly draft: DocumentDraft = { nets: [], shared: new Map(), constants: new Map() };
  private readonly path: string[] = [];
  /** Nodes and arcs so far. */
  elements = 0;

  /** Past `mostElements` it only counts, to tell what budget the net would need. */
  constructor(
    private readonly file: string,
    private readonly mostElements: number,
  ) {}

  open(element: Element): Treatment {
    const net = this.currentNet();
    let treatment: Treatment = 'skip';
    if (this.path.length === 0) treatment = this.openRoot(element);
    else if (net === undefined) treatment = this.openTopLevel(element);
    else this.guarded(net, () => (treatment = this.openInNet(element, net)));
    if (treatment === 'enter') this.path.push(element.name);
    return treatment;
  }

  keeps(name: string, parent: Element): boolean {
    return parent.name === 'toolspecific' ? TOOL_DATA.has(name) : !DECORATION.has(name);
  }

  collected(element: Element): void {
    const net = this.currentNet()!;
    const fail = this.failAt(element);
    this.guarded(net, () => {
      if (element.name === 'name') {
        net.name = labelText(element, fail);
        return;
      }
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
    this.path.pop();
  }

  private currentNet(): NetDraft | undefined {
    return this.path.includes('net') ? this.draft.nets.at(-1) : undefined;
  }

  private openRoot(element: Element): Treatment {
    if (element.name === 'pnml') return 'enter';
    const kind = FOREIGN_ROOTS.get(element.name) ?? 'some other XML';
    throw badInput(
      { file: this.file, line: element.line },
      `this is not PNML but ${kind}: its root element is ${quote(element.name)}. Export the net as PNML`,
    );
  }

  private openTopLevel(element: Element): Treatment {
    const fail = this.failAt(element);
    const { nets, shared, constants } = this.draft;
    const name = attribute(element, 'name') ?? '';
    if (element.name === 'net') {
      const net = emptyDraft(attribute(element, 'id') ?? '', attribute(element, 'type')?.trim() ?? '');
      if (element.attributes.has('active')) net.active = element.attributes.get('active') !== 'false';
      if (nets.push(net) > LIMITS.elementsPerNode)
        fail(`the file exceeds the limit of ${LIMITS.elementsPerNode} nets. Split it`);
      const problem = netTypeProblem(net.type);
      if (problem) this.guarded(net, () => fail(problem));
      return 'enter';
    }
    if (element.name === 'shared-place')
      shared.set(name, natural(attribute(element, 'initialMarking') ?? '0', 'initial marking', fail));
    else if (element.name === 'shared-transition') shared.set(name, undefined);
    else if (element.name === 'constant') constants.set(name, attribute(element, 'value') ?? '');
    else if (element.attributes.get('isColored') === 'true') fail(colouredProblem('TAPAAL marks it as such'));
    else if (isNodeOrArc(element.name) || ['page', 'module'].includes(element.name))
      fail('it stands outside any <net>. Move it into one');
    return 'skip';
  }

  private openInNet(element: Element, net: NetDraft): Treatment {
    const { name, attributes } = element;
    const fail = this.failAt(element);
    if (name === 'page') return 'enter';
    if (isNodeOrArc(name)) return ++this.elements > this.mostElements ? 'skip' : 'collect';
    if (name === 'name') return this.path.at(-1) === 'net' ? 'collect' : 'skip';
    if (name === 'net')
      fail(
        'a net inside a net is a subprocess, which hdaflow does not join. Move its content into the main net',
      );
    if (name === 'declaration') fail(colouredProblem('it declares colour sets'));
    if (attributes.has('source') || /arcs?$|places?$|transitions?$|^instance$|^initialmarking/i.test(name)) {
      fail(
        `hdaflow does not know <${name}>, and leaving it out would change the net. Use <place>, <transition> and <arc>`,
      );
    }
    if (!DECORATION.has(name) && !['toolspecific', 'n'].includes(name))
      noteIgnored(net, `<${name}>`, element.line);
    return 'skip';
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

  private failAt({ name, line, attributes }: Element): Fail {
    return (problem) => {
      const id = attributes.get('id');
      throw badInput({ file: this.file, line }, `${name}${id ? ` ${quote(id)}` : ''}: ${problem}`);
    };
  }
}

function isNodeOrArc(name: string): boolean {
  return NODE_ELEMENTS.has(name) || ARC_ELEMENTS.has(name);
}
