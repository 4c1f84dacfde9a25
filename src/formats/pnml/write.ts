import { badUsage, quote } from '../../base/errors.js';
import type { Net, Transition, Weight } from '../../net/net.js';

/** XML 1.0 has no way to write these. */
const UNWRITABLE = /(?![\t\n\r\x7f-\x9f])[\p{Cc}\ufffe\uffff]/u;

function escape(text: string): string {
  if (UNWRITABLE.test(text))
    throw badUsage(`${quote(text)} holds a control character that XML cannot store. Rename it`);
  return text.replace(/[&<>"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function label(name: string, value: Weight | undefined): string {
  return value === undefined ? '' : `<${name}><text>${escape(String(value))}</text></${name}>`;
}

function element(name: string, attributes: Record<string, string>, content: string): string {
  const written = Object.entries(attributes).map(([key, value]) => ` ${key}="${escape(value)}"`);
  return `      <${name}${written.join('')}${content ? `>${content}</${name}>` : '/>'}`;
}

function* arcsOf(transition: Transition): Generator<[source: string, target: string, content: string]> {
  const { id, inputs, outputs, inhibitors = [], reads = [], resets = [], transfers = [] } = transition;
  const inscription = (weight: Weight): string => label('inscription', weight === 1 ? undefined : weight);
  // ISO PNML has no special arcs. Most tools know one of these two spellings and skip the other.
  const type = (word: string): string => `<type value="${word}"/>${label('arctype', word)}`;
  for (const { place, weight } of inputs) yield [place, id, inscription(weight)];
  for (const { place, weight } of outputs) yield [id, place, inscription(weight)];
  for (const { place, weight } of inhibitors) yield [place, id, type('inhibitor') + inscription(weight)];
  for (const { place, weight } of reads) yield [place, id, type('read') + inscription(weight)];
  for (const place of resets) yield [place, id, type('reset')];
  for (const { from, to } of transfers) yield [from, id, type('transfer') + label('to', to)];
}

/** The net as PNML of the ISO place/transition type. */
export function writePnml(net: Net): string {
  const taken = new Set([net.id, ...[...net.places, ...net.transitions].map(({ id }) => id)]);
  let serial = 0;
  const freshId = (stem: string): string => {
    while (taken.has(stem + serial)) serial++;
    return stem + serial++;
  };
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">',
    `  <net id="${escape(net.id)}" type="http://www.pnml.org/version-2009/grammar/ptnet">${label('name', net.name)}`,
    `    <page id="${freshId('page')}">`,
    ...net.places.map(({ id, name, tokens, capacity }) =>
      element(
        'place',
        { id },
        label('name', name) + label('initialMarking', tokens || undefined) + label('capacity', capacity),
      ),
    ),
    ...net.transitions.map(({ id, name }) => element('transition', { id }, label('name', name))),
    ...net.transitions.flatMap((transition) =>
      [...arcsOf(transition)].map(([source, target, content]) =>
        element('arc', { id: freshId('arc'), source, target }, content),
      ),
    ),
    '    </page>',
    '  </net>',
    '</pnml>\n',
  ].join('\n');
}
