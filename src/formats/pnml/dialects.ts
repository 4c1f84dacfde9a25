import type { XmlElement } from '../source/xml.js';

/** What editors write, as data. docs/reading.md says which tool writes what. */

export type ArcKind = 'ordinary' | 'inhibitor' | 'read' | 'reset' | 'transfer' | 'two-way';

const ARC_WORDS: Record<ArcKind, string[]> = {
  ordinary: ['normal', 'ordinary', 'regular', 'timed', 'transport'],
  inhibitor: ['inhibitor', 'inhibit', 'inhibition', 'tapninhibitor'],
  read: ['read', 'test'],
  reset: ['reset', 'clear'],
  transfer: ['transfer'],
  'two-way': ['both'],
};

export function arcKindOf(word: string): ArcKind | undefined {
  return (Object.keys(ARC_WORDS) as ArcKind[]).find((kind) => ARC_WORDS[kind].includes(word.toLowerCase()));
}

/** Elements that are arcs, and the kind that the element's name alone implies. */
export const ARC_ELEMENTS = new Map<string, ArcKind | undefined>([
  ['arc', undefined],
  ['inputArc', undefined],
  ['outputArc', undefined],
  ['transportArc', undefined],
  ['inhibitorArc', 'inhibitor'],
]);

export const NODE_ELEMENTS = new Set([
  'place',
  'transition',
  'referencePlace',
  'referenceTransition',
  'VirtualPlace',
]);

export const PLACE_ELEMENTS = new Set(['place', 'referencePlace', 'VirtualPlace']);

/** Net types that mean places, transitions and black tokens, by the end of their URI. */
const PLAIN_NET_TYPE =
  /(^|\/)(p\/t net|p\/t|ptnetb?|pnmlcoremodel|basicpnml|tpn|epnml-?1\.?1|(reset|inhibitor|resetinhibitor)(pt)?net)(\.(rng|pntd))?\/?$/i;
/** ISO's types with sorts and terms. Of those, hdaflow reads what a symmetric net may have. */
export const ISO_HIGH_LEVEL_TYPE = /(^|\/)(symmetricnet|highlevelnet|pt-hlpng)(\.(rng|pntd))?\/?$/i;
const COLOURED_NET_TYPE = /highlevel|hlpn|cpnet|ifnet|colou?red/i;

/** Why a net of this type cannot be read, if it cannot. */
export function netTypeProblem(type: string): string | undefined {
  if (type === '' || PLAIN_NET_TYPE.test(type) || ISO_HIGH_LEVEL_TYPE.test(type)) return undefined;
  if (COLOURED_NET_TYPE.test(type)) return colouredProblem(`its type is ${JSON.stringify(type)}`);
  if (/yawl/i.test(type))
    return 'this is a YAWL workflow, whose splits and joins are not Petri net transitions. Convert it to a P/T net';
  return `the net type ${JSON.stringify(type.slice(0, 200))} is not one that hdaflow knows. Export the net as a P/T net`;
}

export function colouredProblem(evidence: string): string {
  return `this is a coloured net in its tool's own notation: ${evidence}. Export it as an ISO symmetric net, or unfold it to a P/T net`;
}

/** Elements by which other tools write colours. ISO's labels hold some of them too. */
export const HIGH_LEVEL = new Set([
  'structure',
  'multiset',
  'variable',
  'expression',
  'tuple',
  'guard',
  'colors',
  'colorcapacity',
  'capacities',
]);

/** Elements with no bearing on behaviour, wherever they stand. Final markings are read only where tools put them. */
export const DECORATION = new Set([
  'graphics',
  'arcpath',
  'orientation',
  'description',
  'labels',
  'label',
  'note',
  'tagged',
  'rate',
  'infiniteServer',
  'token',
  'tokenclass',
  'definition',
  'stategroup',
  'finalmarkings',
  'finalMarking',
  'variables',
  'query',
  'k-bound',
]);

/** The children that hdaflow interprets. Any other is refused on an arc and reported elsewhere. */
export const KNOWN_CHILDREN = {
  place: new Set([
    'name',
    'n',
    'toolspecific',
    'initialMarking',
    'capacity',
    'type',
    'hlinitialMarking',
    'invariant',
    'colorinvariant',
  ]),
  transition: new Set([
    'name',
    'n',
    'toolspecific',
    'type',
    'delay',
    'timed',
    'priority',
    'condition',
    'silent',
    'invisible',
  ]),
  arc: new Set([
    'name',
    'n',
    'toolspecific',
    'inscription',
    'type',
    'arctype',
    'to',
    'hlinscription',
    'colorinterval',
  ]),
};

/** The tool data that can matter: WoPeD's subprocess flag, stochastic properties, kinds of arcs, and hdaflow's own. */
export const TOOL_DATA =
  /^(subprocess|property|informational|timeDelay|originalId|action|(arc)?(type|kind)|(is)?(inhibit|reset|read|test)\w*)$/i;

/** Whether an element that hdaflow does not know looks like a node or an arc. */
export function standsForNodeOrArc(element: XmlElement): boolean {
  const { name, attributes } = element;
  const ends = ['source', 'target', 'from', 'src', 'place', 'transition', 'ref'];
  return (
    /(arc|place|transition|edge|node|flow)s?$|^(instance|link|connect(ion|or)|source|target)$|^initialmarking|^inhibit/i.test(
      name,
    ) ||
    ends.some((end) => attributes.has(end)) ||
    isTypedAsNodeOrArc(element)
  );
}

/** As in ePNK's `<object xsi:type="Transition">`. */
export function isTypedAsNodeOrArc({ name, attributes }: XmlElement): boolean {
  const types = ['xsi:type', 'type', 'kind', 'class'].map((key) => attributes.get(key) ?? '');
  return (
    (name === 'object' && attributes.has('id')) ||
    types.some((type) => /(arc|place|transition|page)\s*$/i.test(type))
  );
}

/** Root elements of other formats that get mistaken for PNML. */
export const FOREIGN_ROOTS = new Map([
  ['document', 'a Petriflow (Netgrif) model'],
  ['workspaceElements', 'a CPN Tools model'],
  ['Snoopy', "Snoopy's own format"],

  ['definitions', 'a BPMN model'],
  ['specificationSet', 'a YAWL specification'],
  ['tpn-editor', 'an ORIS model'],
  ['html', 'a web page'],
]);

/** The weight by which pn2HDA's files mean an inhibitor arc. */
export const PN2HDA_INHIBITOR_WEIGHT = 999;

export const isYasperType = (type: string): boolean => /epnml/i.test(type);
