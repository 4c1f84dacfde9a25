import { quote } from '../../base/errors.js';
import { canonicalInterval } from '../../net/intervals.js';
import { FAIRNESS, type Transition } from '../../net/net.js';
import type { Fail } from '../../net/place-lookup.js';
import type { XmlElement } from '../source/xml.js';
import { colouredProblem, HIGH_LEVEL, KNOWN_CHILDREN, standsForNodeOrArc } from './dialects.js';
import {
  noteIgnored,
  type NetDraft,
  type PlaceDraft,
  type SharedNode,
  type TransitionDraft,
} from './draft.js';
import { attribute, nameOf, natural, structureOf, truth, valueOf } from './labels.js';
import { withoutColour } from './pipe-colours.js';
import { notePlaceTiming, noteTransitionTiming, toolData, toolProperty, waitOf } from './timing.js';

export function refuseHighLevel(element: XmlElement, fail: Fail): void {
  for (const part of element.children) {
    if (['type', 'hlinitialMarking', 'hlinscription', 'condition'].includes(part.name)) continue;
    if (HIGH_LEVEL.has(part.name)) fail(colouredProblem(`it has a <${part.name}>`));
    refuseHighLevel(part, fail);
  }
}

function noteUnknownChildren(element: XmlElement, known: Set<string>, net: NetDraft, fail: Fail): void {
  const hidesNode = (part: XmlElement): boolean => standsForNodeOrArc(part) || part.children.some(hidesNode);
  for (const part of element.children) {
    const { name, line } = part;
    if (known.has(name)) continue;
    const meant = [...known].find((candidate) => candidate.toLowerCase() === name.toLowerCase());
    if (meant ?? /marking|token/i.test(name))
      fail(`hdaflow does not know <${name}>. Write <${meant ?? 'initialMarking'}>`);
    if (hidesNode(part)) fail(unknownPart(name));
    noteIgnored(net, `<${name}>`, line);
  }
}

/** An attribute that could hold the marking, or make the node one of another kind. */
function refuseUnknownAttributes({ name, attributes }: XmlElement, fail: Fail): void {
  for (const [key, value] of attributes) {
    if (key !== 'initialMarking' && /^(init(ial)?[-_]?)?(marking|tokens?)$/i.test(key) && value !== '0')
      fail(`hdaflow does not know its attribute ${key}=${quote(value)}. Write <initialMarking>`);
  }
  const type = attributes.get('xsi:type');
  if (type && !type.toLowerCase().endsWith(name.toLowerCase())) fail(unknownPart(name, type));
}

export function unknownPart(name: string, type?: string): string {
  return `hdaflow does not know <${name}${type ? ` xsi:type=${quote(type)}` : ''}>, and leaving it out would change the net. Use <place>, <transition> and <arc>`;
}

/** hdaflow writes an id that XML does not allow as tool data. The one in its place then only refers to the node. */
function identityOf(
  element: XmlElement,
  kind: 'place' | 'transition',
  net: NetDraft,
  fail: Fail,
): { id: string; name?: string } {
  const [written, name] = [idOf(element, fail), nameOf(element, fail)];
  const id = ownData(element, 'originalId');
  if (id === undefined || id === written) return { id: written, name };
  net.references.push({ id: written, ref: id, kind, line: element.line });
  return { id, name: name === id.trim() ? undefined : name };
}

export function ownData(element: XmlElement, name: string): string | undefined {
  const [entry] = toolData(element, name);
  return entry && attribute(entry, 'value');
}

/** As ProM and pm4py mark it, in the ways that their versions have. */
function isInvisible(element: XmlElement, fail: Fail): boolean {
  const flags = [
    attribute(element, 'invisible'),
    valueOf(element, 'silent', fail),
    valueOf(element, 'invisible', fail),
    toolProperty(element, 'invisible'),
  ];
  return (
    flags.some((flag) => truth(flag, 'mark of invisibility', fail)) ||
    element.children.some(({ attributes }) => attributes.get('activity') === '$invisible$')
  );
}

function fairnessOf(element: XmlElement, net: NetDraft): Transition['fair'] {
  const word = ownData(element, 'fair');
  const fair = FAIRNESS.find((known) => known === word);
  if (word !== undefined && !fair) noteIgnored(net, `<fair value=${quote(word)}>`, element.line);
  return fair;
}

function idOf(element: XmlElement, fail: Fail): string {
  return attribute(element, 'id') || fail('it has no id. Give it one');
}

function readPlace(element: XmlElement, net: NetDraft, fail: Fail): void {
  noteUnknownChildren(element, KNOWN_CHILDREN.place, net, fail);
  const sort = structureOf(element, 'type', net, fail);
  const type = sort ? undefined : (valueOf(element, 'type', fail) ?? attribute(element, 'type'));
  if (type && !/^(channel|store|normal|discrete)$/i.test(type)) {
    fail(`the place type ${quote(type)} is not supported. Export the net as a P/T net`);
  }
  const marking = valueOf(element, 'initialMarking', fail) ?? attribute(element, 'initialMarking');
  const bound = valueOf(element, 'capacity', fail) ?? attribute(element, 'capacity');
  const { id, name } = identityOf(element, 'place', net, fail);
  const place: PlaceDraft = {
    id,
    name,
    tokens: marking ? natural(withoutColour(marking, net, fail), 'initial marking', fail) : 0,
    line: element.line,
  };
  // PIPE puts a capacity of 0 on every place that has none.
  const capacity = (bound && natural(bound, 'capacity', fail)) || undefined;
  const [label, term] = [ownData(element, 'action'), structureOf(element, 'hlinitialMarking', net, fail)];
  if (capacity ?? label ?? sort ?? term)
    Object.assign(place, { capacity, label, sort, term, isStated: marking !== undefined });
  net.places.push(place);
  net.arcs.notePlace(id);
  notePlaceTiming(element, net, fail);
}

function readTransition(element: XmlElement, net: NetDraft, fail: Fail): void {
  noteUnknownChildren(element, KNOWN_CHILDREN.transition, net, fail);
  const type = valueOf(element, 'type', fail);
  if (type && !/^(and|normal)$/i.test(type)) {
    fail(`the transition type ${quote(type)} is not supported. Replace it by ordinary transitions`);
  }
  if (toolData(element, 'subprocess').some(({ text }) => truth(text, '<subprocess>', fail))) {
    fail('it is a WoPeD subprocess, which hdaflow does not join. Move its content into the main net');
  }
  const { id, name } = identityOf(element, 'transition', net, fail);
  const transition: TransitionDraft = { id, name, line: element.line };
  const [label, invisible, fair, condition] = [
    ownData(element, 'action'),
    isInvisible(element, fail),
    fairnessOf(element, net),
    structureOf(element, 'condition', net, fail),
  ];
  if (label || invisible || fair || condition)
    Object.assign(transition, { label, invisible, fair, condition });
  const [wait, duration] = [waitOf(element, net, fail), ownData(element, 'duration')];
  if (wait ?? duration)
    Object.assign(transition, {
      wait: canonicalInterval('wait', wait, fail),
      duration: canonicalInterval('duration', duration, fail),
    });
  net.transitions.push(transition);
  net.arcs.noteTransition(id);
  if (element.attributes.size > 1)
    for (const [name, value] of element.attributes)
      if (/guard|condition/i.test(name) && !/^\s*(true)?\s*$/i.test(value)) net.guarded ??= element.line;
  noteTransitionTiming(element, net, fail);
}

function readReference(element: XmlElement, net: NetDraft, fail: Fail): void {
  if (
    element.children.some(({ name }) => name === 'initialMarking') &&
    Number(valueOf(element, 'initialMarking', fail) ?? 0) !== 0
  ) {
    fail('a reference cannot hold tokens. Put them on the place that it refers to');
  }
  net.references.push({
    id: idOf(element, fail),
    ref:
      attribute(element, 'ref') ??
      attribute(element, 'semanticPlaceFigure') ??
      fail('it has no ref. Name the node it stands for'),
    kind: element.name === 'referenceTransition' ? 'transition' : 'place',
    line: element.line,
  });
}

/** TAPAAL's `<shared-place>` or `<shared-transition>`. It has no field for what the element does not say. */
export function readSharedNode(element: XmlElement, fail: Fail): SharedNode {
  const label = (name: string): XmlElement | undefined =>
    structureOf(element, name, { isHighLevel: false }, fail);
  if (element.name === 'shared-transition') return { condition: label('condition') };
  const [sort, term] = [label('type'), label('hlinitialMarking')];
  const tokens = natural(attribute(element, 'initialMarking') ?? '0', 'initial marking', fail);
  return { tokens, isStated: true, ...(sort && { sort }), ...(term && { term }) };
}

export function readNode(element: XmlElement, net: NetDraft, fail: Fail): void {
  if (element.attributes.size > 1) refuseUnknownAttributes(element, fail);
  if (element.name === 'place') readPlace(element, net, fail);
  else if (element.name === 'transition') readTransition(element, net, fail);
  else readReference(element, net, fail);
}
