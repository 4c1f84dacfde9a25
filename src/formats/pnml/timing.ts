/** Notices time and priorities that could rule out behaviour which hdaflow, ignoring them, will show. */
import type { Fail } from '../../net/place-lookup.js';
import type { XmlElement } from '../source/xml.js';
import type { NetDraft } from './draft.js';
import { valueOf } from './labels.js';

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
    net.timed = true;
  noteColourTiming(place, net);
}

/** TAPAAL's invariants and intervals for single colours. */
export function noteColourTiming({ children }: XmlElement, net: NetDraft): void {
  if (children.some(({ name }) => name === 'colorinvariant' || name === 'colorinterval')) net.timed = true;
}

export function noteInterval(interval: string, net: NetDraft): void {
  if (!/^\s*\[\s*0\s*,\s*inf\s*\)/.test(interval)) net.timed = true;
}

export function noteTransitionTiming(transition: XmlElement, net: NetDraft, fail: Fail): void {
  const interval = transition.children.find(({ name }) => name === 'delay')?.children[0];
  const bounds = interval?.children.map(({ text }) => text.trim()).join(',') ?? '0,infty';
  if (bounds !== '0,infty' || isSet(transition.attributes.get('urgent'))) net.timed = true;

  const property = (key: string): string | undefined => toolProperty(transition, key);
  if (toolData(transition, 'timeDelay').some(({ text }) => Number(text) > 0)) net.timed = true;
  const distribution = property('distributionType')?.toUpperCase();
  if (distribution === 'DETERMINISTIC' || distribution === 'UNIFORM') net.timed = true;
  // Immediate transitions go before delayed ones, and priorities order only the immediate ones.
  const delayed = isSet(valueOf(transition, 'timed', fail)) || (distribution ?? 'IMMEDIATE') !== 'IMMEDIATE';
  const priority =
    valueOf(transition, 'priority', fail) ?? transition.attributes.get('priority') ?? property('priority');
  if (net.ranks.size < 2) net.ranks.add(delayed ? 'delayed' : `priority ${priority}`);
}
