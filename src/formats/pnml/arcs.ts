import { quote } from '../../base/errors.js';
import type { Weight } from '../../net/net.js';
import type { Fail } from '../../net/place-lookup.js';
import { ARC_ELEMENTS, type ArcKind, arcKindOf, KNOWN_CHILDREN } from './dialects.js';
import { type NetDraft, noteIgnored } from './draft.js';
import { asNatural, attribute, natural, valueOf } from './labels.js';
import { withoutColour } from './pipe-colours.js';
import { noteArcTiming } from './timing.js';
import type { Element } from './xml.js';

/** Reads every place where a tool may name the kind of an arc. They must agree. */
function kindOf(arc: Element, fail: Fail): ArcKind {
  const words = ['type', 'arctype'].flatMap((name) => [attribute(arc, name), valueOf(arc, name, fail)]);
  const kinds = new Set([ARC_ELEMENTS.get(arc.name)]);
  for (const word of words) {
    if (!word) continue;
    const known = 'hdaflow reads normal, inhibitor, read, reset and transfer arcs';
    kinds.add(arcKindOf(word.trim()) ?? fail(`unknown arc type ${quote(word)}. ${known}`));
  }
  kinds.delete(undefined);
  if (kinds.size > 1) fail(`it is marked as both ${[...kinds].join(' and ')}. Keep one`);
  return [...kinds][0] ?? 'ordinary';
}

function weightOf(arc: Element, net: NetDraft, constants: Map<string, string>, fail: Fail): Weight {
  const stated = attribute(arc, 'weight');
  if (stated !== undefined) return natural(constants.get(stated) ?? stated, 'weight', fail);
  // As an attribute, TAPAAL's inscription is mostly a time interval.
  const inline = attribute(arc, 'inscription')?.trim();
  const text = valueOf(arc, 'inscription', fail) ?? (inline && !/^[[(].*,/.test(inline) ? inline : '1');
  const amount = withoutColour(text, net, fail);
  return asNatural(amount) === undefined ? amount : natural(amount, 'weight', fail);
}

export function readArc(arc: Element, net: NetDraft, constants: Map<string, string>, fail: Fail): void {
  const stranger = arc.children.find(({ name }) => !KNOWN_CHILDREN.arc.has(name));
  if (stranger)
    fail(
      `it has a <${stranger.name}>, which hdaflow does not know and which may change its meaning. Remove it`,
    );
  for (const [name, value] of arc.attributes) {
    if (/^(kind|multiplicity|inhibit\w*)$/i.test(name))
      fail(`hdaflow does not know its attribute ${name}=${quote(value)}. Use <type> and <inscription>`);
    if (name === 'color') noteIgnored(net, 'the color of arcs', arc.line);
  }
  noteArcTiming(arc, net);
  const end = (name: string): string => attribute(arc, name) ?? fail(`it has no ${name}. Give it one`);
  const [source, target] = [end('source'), end('target')];
  const draft = {
    id: attribute(arc, 'id') ?? `${source} to ${target}`,
    line: arc.line,
    source,
    target,
    kind: kindOf(arc, fail),
    weight: weightOf(arc, net, constants, fail),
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

function isZeroTestDialect(arc: Element): boolean {
  const has = (label: string, part?: string): boolean =>
    arc.children.some(
      ({ name, children }) => name === label && (!part || children.some((inner) => inner.name === part)),
    );
  const pipe = has('type') && has('inscription', 'value');
  const pm4py = has('arctype', 'text') && !has('type');
  return pipe || pm4py;
}
