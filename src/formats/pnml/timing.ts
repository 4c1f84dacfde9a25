/** Notices time and priorities that could rule out behaviour which hdaflow, ignoring them, will show. */
import type { Fail } from '../../net/place-lookup.js';
import type { NetDraft } from './draft.js';
import { valueOf } from './labels.js';
import type { Element } from './xml.js';

export function toolData(element: Element, name: string): Element[] {
  const sections = element.children.filter((section) => section.name === 'toolspecific');
  return sections.flatMap(({ children }) => children.filter((entry) => entry.name === name));
}

export function notePlaceTiming(place: Element, net: NetDraft): void {
  if (!/inf/.test(place.attributes.get('invariant') ?? 'inf')) net.timed = true;
}

export function noteArcTiming(arc: Element, net: NetDraft): void {
  const interval = arc.attributes.get('inscription') ?? '';
  if (/^\s*[[(]/.test(interval) && !/^\s*\[\s*0\s*,\s*inf\s*\)/.test(interval)) net.timed = true;
}

export function noteTransitionTiming(transition: Element, net: NetDraft, fail: Fail): void {
  const interval = transition.children.find(({ name }) => name === 'delay')?.children[0];
  const bounds = interval?.children.map(({ text }) => text.trim()).join(',') ?? '0,infty';
  if (bounds !== '0,infty' || transition.attributes.get('urgent') === 'true') net.timed = true;

  const property = (key: string): string | undefined =>
    toolData(transition, 'property')
      .find(({ attributes }) => attributes.get('key') === key)
      ?.text.trim();
  const distribution = property('distributionType')?.toUpperCase();
  if (distribution === 'DETERMINISTIC' || distribution === 'UNIFORM') net.timed = true;
  // Immediate transitions go before delayed ones, and priorities order only the immediate ones.
  const delayed =
    valueOf(transition, 'timed', fail) === 'true' || (distribution ?? 'IMMEDIATE') !== 'IMMEDIATE';
  const priority =
    valueOf(transition, 'priority', fail) ?? transition.attributes.get('priority') ?? property('priority');
  if (net.ranks.size < 2) net.ranks.add(delayed ? 'delayed' : `priority ${priority}`);
}
