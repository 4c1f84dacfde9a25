import { printDecimal } from '../../base/decimal.js';
import { badUsage, quote } from '../../base/errors.js';
import { intervalOf } from '../../net/intervals.js';
import type { Net, Place, Transition, Weight } from '../../net/net.js';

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

function element(name: string, attributes: string, content: string): string {
  return `      <${name} ${attributes}${content ? `>${content}</${name}>` : '/>'}\n`;
}

/** Letters that every edition of XML allows in a name. */
const LETTERS = 'A-Za-z_À-ÖØ-öø-ıΑ-ΡΣ-Ωα-ωА-яぁ-んァ-ヺ一-龥';
const XML_NAME = new RegExp(`^[${LETTERS}][${LETTERS}\\d.-]*$`);

/** What ISO has no label for, and hdaflow reads back. */
function ownData(fields: Record<string, string | undefined>): string {
  const entries = Object.entries(fields)
    .map(([name, value]) => (value === undefined ? '' : `<${name} value="${escape(value)}"/>`))
    .join('');
  return entries && `<toolspecific tool="hdaflow" version="1">${entries}</toolspecific>`;
}

/** As TINA writes it. */
function delay(wait: string | undefined): string {
  if (wait === undefined) return '';
  const { low, high, isLowOpen, isHighOpen } = intervalOf(wait);
  const closure = [...new Set([isLowOpen, isHighOpen].map((isOpen) => (isOpen ? 'open' : 'closed')))].join(
    '-',
  );
  const bounds = [low, high].map((bound) =>
    bound === undefined ? '<ci>infty</ci>' : `<cn>${printDecimal(bound)}</cn>`,
  );
  return `<delay><interval xmlns="http://www.w3.org/1998/Math/MathML" closure="${closure}">${bounds.join('')}</interval></delay>`;
}

function* arcsOf(
  transition: Transition,
  xmlId: (id: string) => string,
): Generator<[source: string, target: string, content: string]> {
  const id = xmlId(transition.id);
  const { inputs, outputs, inhibitors = [], reads = [], resets = [], transfers = [] } = transition;
  const inscription = (weight: Weight): string => label('inscription', weight === 1 ? undefined : weight);
  // ISO PNML has no special arcs. Most tools know one of these two spellings and skip the other.
  const type = (word: string): string => `<type value="${word}"/>${label('arctype', word)}`;
  for (const { place, weight } of inputs) yield [xmlId(place), id, inscription(weight)];
  for (const { place, weight } of outputs) yield [id, xmlId(place), inscription(weight)];
  for (const { place, weight } of inhibitors)
    yield [xmlId(place), id, type('inhibitor') + inscription(weight)];
  for (const { place, weight } of reads) yield [xmlId(place), id, type('read') + inscription(weight)];
  for (const place of resets) yield [xmlId(place), id, type('reset')];
  for (const { from, to } of transfers) yield [xmlId(from), id, type('transfer') + label('to', xmlId(to))];
}

/** As pm4py and ProM write them. */
function* finalMarkingsOf({ finalMarkings = [] }: Net, xmlId: (id: string) => string): Generator<string> {
  if (finalMarkings.length === 0) return;
  // A single marking without tokens is their way to say that there is none, so a real one is written twice.
  const isOnlyEmpty = finalMarkings.length === 1 && finalMarkings[0].length === 0;
  yield '    <finalmarkings>\n';
  for (const marking of isOnlyEmpty ? [[], []] : finalMarkings) {
    yield '      <marking>\n';
    for (const { place, tokens } of marking)
      yield `        <place idref="${xmlId(place)}"><text>${tokens}</text></place>\n`;
    yield '      </marking>\n';
  }
  yield '    </finalmarkings>\n';
}

/** The net as PNML of the ISO place/transition type. An id that is no XML name, or not the only one, is replaced. */
export function* pnmlPieces(net: Net): Generator<string> {
  const ids = [...net.places, ...net.transitions].map(({ id }) => id);
  const taken = new Set([net.id, ...ids]);
  const hasClash = [...taken].some((id) => /^(node|net|page|arc)\d/.test(id));
  let serial = 0;
  const freshId = (stem: string): string => {
    while (hasClash && taken.has(stem + serial)) serial++;
    return stem + serial++;
  };
  const replaced = new Map(ids.filter((id) => !XML_NAME.test(id)).map((id) => [id, freshId('node')]));
  const xmlId = (id: string): string => replaced.get(id) ?? id;
  const netId = XML_NAME.test(net.id) && !ids.includes(net.id) ? net.id : freshId('net');
  const node = (
    kind: string,
    { id, name, label: action }: Place | Transition,
    content: string,
    more?: Record<string, string | undefined>,
  ): string => {
    const originalId = replaced.has(id) ? id : undefined;
    return element(
      kind,
      `id="${xmlId(id)}"`,
      label('name', name ?? originalId) + content + ownData({ originalId, action, ...more }),
    );
  };
  const invisible = '<toolspecific tool="ProM" version="6.4" activity="$invisible$"/>';
  yield '<?xml version="1.0" encoding="UTF-8"?>\n<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">\n';
  yield `  <net id="${netId}" type="http://www.pnml.org/version-2009/grammar/ptnet">${label('name', net.name)}${ownData({ originalId: netId === net.id ? undefined : net.id })}\n`;
  yield `    <page id="${freshId('page')}">\n`;
  for (const place of net.places)
    yield node(
      'place',
      place,
      label('initialMarking', place.tokens || undefined) + label('capacity', place.capacity),
    );
  for (const transition of net.transitions) {
    const { fair, wait, duration } = transition;
    yield node('transition', transition, delay(wait) + (transition.invisible ? invisible : ''), {
      fair,
      duration,
    });
  }
  for (const transition of net.transitions) {
    let arcs = '';
    for (const [source, target, content] of arcsOf(transition, xmlId))
      arcs += element('arc', `id="${freshId('arc')}" source="${source}" target="${target}"`, content);
    yield arcs;
  }
  yield '    </page>\n';
  yield* finalMarkingsOf(net, xmlId);
  yield '  </net>\n</pnml>\n';
}
