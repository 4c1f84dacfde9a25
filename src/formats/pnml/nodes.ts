import { quote } from '../../base/errors.js';
import type { Fail } from '../../net/place-lookup.js';
import { colouredProblem, HIGH_LEVEL, KNOWN_CHILDREN } from './dialects.js';
import { type NetDraft, noteIgnored } from './draft.js';
import { attribute, nameOf, natural, valueOf } from './labels.js';
import { withoutColour } from './pipe-colours.js';
import { notePlaceTiming, noteTransitionTiming, toolData } from './timing.js';
import type { Element } from './xml.js';

export function refuseHighLevel(element: Element, fail: Fail): void {
  for (const part of element.children) {
    if (HIGH_LEVEL.has(part.name)) fail(colouredProblem(`it has a <${part.name}>`));
    refuseHighLevel(part, fail);
  }
}

function noteUnknownChildren(element: Element, known: Set<string>, net: NetDraft, fail: Fail): void {
  for (const { name, line } of element.children) {
    if (known.has(name)) continue;
    const meant = [...known].find((candidate) => candidate.toLowerCase() === name.toLowerCase());
    if (meant ?? /marking|tokens/i.test(name))
      fail(`hdaflow does not know <${name}>. Write <${meant ?? 'initialMarking'}>`);
    noteIgnored(net, `<${name}>`, line);
  }
}

function idOf(element: Element, fail: Fail): string {
  return attribute(element, 'id') || fail('it has no id. Give it one');
}

function readPlace(element: Element, net: NetDraft, fail: Fail): void {
  noteUnknownChildren(element, KNOWN_CHILDREN.place, net, fail);
  const type = valueOf(element, 'type', fail) ?? attribute(element, 'type');
  if (type && !/^(channel|store|normal|discrete)$/i.test(type)) {
    fail(`the place type ${quote(type)} is not supported. Export the net as a P/T net`);
  }
  const marking = valueOf(element, 'initialMarking', fail) ?? attribute(element, 'initialMarking');
  const bound = valueOf(element, 'capacity', fail) ?? attribute(element, 'capacity');
  net.places.push({
    id: idOf(element, fail),
    name: nameOf(element, fail),
    tokens: marking ? natural(withoutColour(marking, net, fail), 'initial marking', fail) : 0,
    // PIPE puts a capacity of 0 on every place that has none.
    capacity: (bound && natural(bound, 'capacity', fail)) || undefined,
    line: element.line,
  });
  notePlaceTiming(element, net);
}

function readTransition(element: Element, net: NetDraft, fail: Fail): void {
  noteUnknownChildren(element, KNOWN_CHILDREN.transition, net, fail);
  const type = valueOf(element, 'type', fail);
  if (type && !/^(and|normal)$/i.test(type)) {
    fail(`the transition type ${quote(type)} is not supported. Replace it by ordinary transitions`);
  }
  if (toolData(element, 'subprocess').some(({ text }) => text.trim() === 'true')) {
    fail('it is a WoPeD subprocess, which hdaflow does not join. Move its content into the main net');
  }
  net.transitions.push({ id: idOf(element, fail), name: nameOf(element, fail), line: element.line });
  noteTransitionTiming(element, net, fail);
}

function readReference(element: Element, net: NetDraft, fail: Fail): void {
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

export function readNode(element: Element, net: NetDraft, fail: Fail): void {
  if (element.name === 'place') readPlace(element, net, fail);
  else if (element.name === 'transition') readTransition(element, net, fail);
  else readReference(element, net, fail);
}
