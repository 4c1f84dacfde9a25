import { quote } from '../../base/errors.js';
import type { Fail } from '../../net/place-lookup.js';
import { detached, type XmlElement } from '../source/xml.js';

export function attribute(element: XmlElement, name: string): string | undefined {
  const value = element.attributes.get(name);
  return value === undefined ? undefined : detached(value);
}

export function child(element: XmlElement, name: string, fail: Fail): XmlElement | undefined {
  let found: XmlElement | undefined;
  for (const candidate of element.children) {
    if (candidate.name !== name) continue;
    if (found)
      fail(
        `it has ${element.children.filter((other) => other.name === name).length} <${name}> elements, and tools disagree on what that means. Keep one`,
      );
    found = candidate;
  }
  return found;
}

/** What a label says: in `<text>`, in `<value>`, in a `value` attribute, or directly. Empty is absent. */
export function labelText(label: XmlElement, fail: Fail): string | undefined {
  const spellings = [
    child(label, 'text', fail)?.text,
    child(label, 'value', fail)?.text,
    label.attributes.get('value'),
    label.text,
  ];
  let text = '';
  for (const spelling of spellings) {
    const trimmed = spelling?.trim();
    if (trimmed && text && trimmed !== text)
      fail(`its <${label.name}> says both ${quote(text)} and ${quote(trimmed)}. Keep one`);
    text = trimmed || text;
  }
  return text ? detached(text) : undefined;
}

/** A label that decides behaviour: content in an unknown form is refused, not taken for absent. */
export function valueOf(element: XmlElement, name: string, fail: Fail): string | undefined {
  const label = child(element, name, fail);
  return label && labelValue(label, fail);
}

export function labelValue(label: XmlElement, fail: Fail): string | undefined {
  for (const part of label.children) {
    const stranger = ['text', 'value'].includes(part.name) ? part.children[0] : part;
    if (stranger && stranger.name !== 'toolspecific') {
      fail(
        `its <${label.name}> holds <${stranger.name}>, which hdaflow does not know. Write the value in <text>`,
      );
    }
  }
  return labelText(label, fail);
}

/** The one sort or term in a high-level label. */
export function structureOf(
  element: XmlElement,
  name: string,
  net: { isHighLevel: boolean },
  fail: Fail,
): XmlElement | undefined {
  const label = child(element, name, fail);
  if (label === undefined) return undefined;
  const [content, more] = child(label, 'structure', fail)?.children ?? [];
  if (more) fail(`its <${name}> has several terms. Keep one`);
  if (!content && name !== 'type' && labelText(label, fail))
    fail(
      `its <${name}> is only text, which each tool reads in its own way. Export the net with the <structure> of its terms`,
    );
  net.isHighLevel ||= content !== undefined;
  return content;
}

export function nameOf(element: XmlElement, fail: Fail): string | undefined {
  const label = element.children.find(({ name }) => name === 'name' || name === 'n');
  return (label && labelText(label, fail)) ?? attribute(element, 'name');
}

/** A natural number, as XML Schema and editors spell it: "3", "+3", "003" or "3.0". */
export function asNatural(text: string): number | undefined {
  return /^\+?\d+(\.0)?$/.test(text) ? Number(text) : undefined;
}

/** A switch, if it is there. Tools in Python capitalise theirs. */
export function truth(text: string | undefined, what: string, fail: Fail): boolean | undefined {
  const word = text?.trim().toLowerCase();
  if (!word) return undefined;
  if (!/^(true|false|1|0)$/.test(word))
    fail(`its ${what} ${quote(text!)} is no boolean. Write true or false`);
  return word === 'true' || word === '1';
}

export function natural(text: string, what: string, fail: Fail): number {
  const value =
    asNatural(text.trim()) ?? fail(`its ${what} ${quote(text)} is not a natural number. Write digits only`);
  return Number.isSafeInteger(value) ? value : fail(`its ${what} exceeds the limit of 2^53 - 1. Lower it`);
}
