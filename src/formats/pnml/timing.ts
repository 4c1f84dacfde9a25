/** Reads TINA's intervals, and notices the kinds of time and the priorities that hdaflow does not have. */
import { quote } from '../../base/errors.js';
import type { Fail } from '../../net/place-lookup.js';
import type { XmlElement } from '../source/xml.js';
import type { NetDraft } from './draft.js';
import { attribute, valueOf } from './labels.js';

const TOKEN_AGES = "TAPAAL's token ages";
const BRACKETS = new Map(
  Object.entries({ closed: '[]', open: '][', 'open-closed': ']]', 'closed-open': '[[' }),
);

export function toolData(element: XmlElement, name: string): XmlElement[] {
  if (element.children.length === 0) return [];
  const sections = element.children.filter((section) => section.name === 'toolspecific');
  return sections.flatMap(({ children }) => children.filter((entry) => entry.name === name));
}

export function toolProperty(element: XmlElement, key: string): string | undefined {
  return toolData(element, 'property')
    .find(({ attributes }) => attributes.get('key') === key)
    ?.text.trim();
}

/** Time only earns a warning, so an odd spelling counts as set and is not refused. */
const isSet = (text = ''): boolean => !/^\s*(false|0|)\s*$/i.test(text);

export function notePlaceTiming(place: XmlElement, net: NetDraft, fail: Fail): void {
  if (!/inf/.test(place.attributes.get('invariant') ?? valueOf(place, 'invariant', fail) ?? 'inf'))
    net.timed = TOKEN_AGES;
  noteColourTiming(place, net);
}

/** TAPAAL's invariants and intervals for single colours. */
export function noteColourTiming({ children }: XmlElement, net: NetDraft): void {
  if (children.some(({ name }) => name === 'colorinvariant' || name === 'colorinterval'))
    net.timed = TOKEN_AGES;
}

export function noteInterval(interval: string, net: NetDraft): void {
  if (!/^\s*\[\s*0\s*,\s*inf\s*\)/.test(interval)) net.timed = TOKEN_AGES;
}

/** A `<delay>` with an interval in MathML, as text. Other tools mean other things by that element. */
export function waitOf(transition: XmlElement, net: NetDraft, fail: Fail): string | undefined {
  const delay = transition.children.find(({ name }) => name === 'delay');
  const interval = delay?.children.find(({ name }) => name === 'interval');
  if (delay?.children[0] && !interval) net.timed = 'delays that are no intervals';
  if (interval === undefined) return undefined;
  const closure = attribute(interval, 'closure') ?? 'closed';
  const [opening, closing] =
    BRACKETS.get(closure) ??
    fail(`its interval has the closure ${quote(closure)}. Choose from ${[...BRACKETS.keys()].join(', ')}`);
  const bounds = interval.children.map(({ name, text }) => (name === 'infinity' ? 'w' : text.trim()));
  return opening + bounds.join() + closing;
}

export function noteTransitionTiming(transition: XmlElement, net: NetDraft, fail: Fail): void {
  if (isSet(transition.attributes.get('urgent'))) net.timed = "TAPAAL's urgent transitions";
  const property = (key: string): string | undefined => toolProperty(transition, key);
  if (toolData(transition, 'timeDelay').some(({ text }) => Number(text) > 0))
    net.timed = 'the delays in tool data';
  const distribution = property('distributionType')?.toUpperCase();
  if (distribution === 'DETERMINISTIC' || distribution === 'UNIFORM') net.timed = 'stochastic delays';
  // Immediate transitions go before delayed ones, and priorities order only the immediate ones.
  const delayed = isSet(valueOf(transition, 'timed', fail)) || (distribution ?? 'IMMEDIATE') !== 'IMMEDIATE';
  if (delayed) net.isStochastic = true;
  const priority =
    valueOf(transition, 'priority', fail) ?? transition.attributes.get('priority') ?? property('priority');
  if (net.ranks.size < 2) net.ranks.add(delayed ? 'delayed' : `priority ${priority}`);
}
