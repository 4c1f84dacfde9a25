import { quote } from '../../base/errors.js';
import type { Weight } from '../../net/net.js';
import type { Fail } from '../../net/place-lookup.js';
import type { XmlElement } from '../source/xml.js';
import { ARC_ELEMENTS, arcKindOf, KNOWN_CHILDREN, type ArcKind } from './dialects.js';
import { noteIgnored, type NetDraft } from './draft.js';
import { asNatural, attribute, natural, structureOf, truth, valueOf } from './labels.js';
import { withoutColour } from './pipe-colours.js';
import { noteColourTiming, noteInterval } from './timing.js';

/** PetriObjModel marks a read arc as `informational`. Others name the kind, or have a flag for it. */
function kindInToolData({ name, text, attributes }: XmlElement, fail: Fail): ArcKind | undefined {
  const value = (attributes.get('value') ?? text).trim();
  const flagged = name === 'informational' ? 'read' : arcKindOf(name.replace(/^is|arc$/gi, ''));
  const kind = flagged ? (truth(value, `<${name}>`, fail) === false ? undefined : flagged) : arcKindOf(value);
  return kind === 'ordinary' ? undefined : kind;
}

/** Reads every place where a tool may name the kind of an arc. They must agree. */
function kindOf(arc: XmlElement, fail: Fail): ArcKind {
  const words = ['type', 'arctype'].flatMap((name) => [attribute(arc, name), valueOf(arc, name, fail)]);
  // As in "ptnet:Arc" or "InhibitorArc".
  words.push(attribute(arc, 'xsi:type')?.replace(/^.*:|(pt)?arc$/gi, ''));
  const kinds = new Set([ARC_ELEMENTS.get(arc.name)]);
  for (const word of words) {
    if (!word) continue;
    const known = 'hdaflow reads normal, inhibitor, read, reset and transfer arcs';
    kinds.add(arcKindOf(word.trim()) ?? fail(`unknown arc type ${quote(word)}. ${known}`));
  }
  for (const section of arc.children)
    if (section.name === 'toolspecific')
      for (const entry of section.children) kinds.add(kindInToolData(entry, fail));
  kinds.delete(undefined);
  if (kinds.size > 1) fail(`it is marked as both ${[...kinds].join(' and ')}. Keep one`);
  return [...kinds][0] ?? 'ordinary';
}

/** TAPAAL's inscription is mostly a time interval: as an attribute, or in old files as an element. */
const INTERVAL = /^[[(]\s*[\w.]+\s*,\s*[\w.]+\s*[\])]/;

/** Nothing, if the arc states no weight. */
function weightOf(
  arc: XmlElement,
  net: NetDraft,
  constants: Map<string, string>,
  fail: Fail,
): Weight | undefined {
  const [text] = [valueOf(arc, 'inscription', fail), attribute(arc, 'inscription')?.trim()].filter(
    (inscription) => {
      if (!inscription || !INTERVAL.test(inscription)) return inscription;
      noteInterval(inscription, net);
      return false;
    },
  );
  const stated = attribute(arc, 'weight');
  if (stated !== undefined) return natural(constants.get(stated) ?? stated, 'weight', fail);
  const amount = text && withoutColour(text, net, fail);
  return amount === undefined || asNatural(amount) === undefined ? amount : natural(amount, 'weight', fail);
}

/** Whether an arc has an id, a source and a target, and nothing else that matters. */
function isBare({ name, attributes, children }: XmlElement, { isHighLevel }: NetDraft): boolean {
  const isOne = ({ name: label, attributes: own, text, children: [value, more] }: XmlElement): boolean =>
    label === 'inscription' &&
    own.size === 0 &&
    text === '' &&
    !more &&
    value?.name === 'text' &&
    value.text === '1' &&
    value.children.length === 0;
  return (
    name === 'arc' &&
    !isHighLevel &&
    attributes.size === 3 &&
    attributes.has('id') &&
    (children.length === 0 || (children.length === 1 && isOne(children[0])))
  );
}

export function readArc(arc: XmlElement, net: NetDraft, constants: Map<string, string>, fail: Fail): void {
  if (isBare(arc, net) && net.arcs.pushPlain(arc.attributes.get('source')!, arc.attributes.get('target')!))
    return;
  const stranger = arc.children.find(({ name }) => !KNOWN_CHILDREN.arc.has(name));
  if (stranger)
    fail(
      `it has a <${stranger.name}>, which hdaflow does not know and which may change its meaning. Remove it`,
    );
  for (const [name, value] of arc.attributes) {
    if (
      /^(kind|mult(iplicity)?|cardinality|(is)?(inhibit|informational|reset|read|test)\w*)$/i.test(name) &&
      value !== 'false'
    )
      fail(`hdaflow does not know its attribute ${name}=${quote(value)}. Use <type> and <inscription>`);
    if (/guard|condition/i.test(name) && !/^\s*(true)?\s*$/i.test(value)) net.guarded ??= arc.line;
    if (name === 'color') noteIgnored(net, 'the color of arcs', arc.line);
  }
  noteColourTiming(arc, net);
  const weight = weightOf(arc, net, constants, fail);
  // TAPAAL's inhibitor arc counts all colours against its weight, whatever term it is saved with.
  const hasOnlyWeight = weight !== undefined && attribute(arc, 'type') === 'tapnInhibitor';
  const end = (name: string): string => attribute(arc, name) ?? fail(`it has no ${name}. Give it one`);
  const [source, target] = [end('source'), end('target')];
  const draft = {
    id: attribute(arc, 'id') ?? `${source} to ${target}`,
    line: arc.line,
    source,
    target,
    kind: kindOf(arc, fail),
    weight: weight ?? 1,
    isStated: weight !== undefined,
    term: hasOnlyWeight ? undefined : structureOf(arc, 'hlinscription', net, fail),
    to: valueOf(arc, 'to', fail),
    zeroTestDialect: isZeroTestDialect(arc),
  };
  if ((draft.kind === 'transfer') !== (draft.to !== undefined)) {
    fail(
      'a transfer arc needs both <type value="transfer"/> and the receiving place in <to>. Add the missing one',
    );
  }
  if (arc.name === 'transportArc') {
    // Without time, TAPAAL's transport arc is an input and an output of equal weight.
    const transition = end('transition');
    net.arcs.push({ ...draft, target: transition }, { ...draft, source: transition });
  } else if (draft.kind === 'two-way') {
    net.arcs.push(
      { ...draft, kind: 'ordinary' },
      { ...draft, kind: 'ordinary', source: target, target: source },
    );
  } else {
    net.arcs.push(draft);
  }
}

function isZeroTestDialect(arc: XmlElement): boolean {
  const has = (label: string, part?: string): boolean =>
    arc.children.some(
      ({ name, children }) => name === label && (!part || children.some((inner) => inner.name === part)),
    );
  const pipe = has('type') && has('inscription', 'value');
  const pm4py = has('arctype', 'text') && !has('type');
  return pipe || pm4py;
}
