import { badInput, quote } from '../base/errors.js';
import { withPauses } from '../base/pauses.js';
import type { Net } from '../net/net.js';
import { ProjectReader } from './greatspn/project.js';
import { PnmlReader } from './pnml/document.js';
import { checkSingleNet, type Reading } from './reading.js';
import { RomeoReader } from './romeo.js';
import { EXPECTED_INPUT } from './source/bytes.js';
import { readXml, type XmlNetReader } from './source/xml.js';

type Reader = (text: string, reading: Reading) => Iterator<unknown, Net>;

/** The text formats, by their first token. Each reader is loaded only when it is needed. */
const TEXT_FORMATS: { name: string; start: RegExp; load: () => Promise<Reader> }[] = [
  {
    name: 'TINA',
    start: /^(net|tr|pl|lb|nt|pr)(?![\w'])/,
    load: async () => (await import('./text/tina.js')).readTina,
  },
  {
    name: "a drawing of TINA's editor",
    start: /^[ptn][ \t]+-?[\d.]+[ \t]+-?[\d.]+[ \t]/,
    load: async () => (await import('./text/ndr.js')).readNdr,
  },
  {
    name: 'LoLA',
    start: /^(PLACE|SORT|FUNCTION)\b/,
    load: async () => (await import('./text/lola.js')).readLola,
  },
  {
    name: 'APT',
    start:
      /^\.(name|type|description|options|places|transitions|flows|initial_marking|final_markings|states|labels|arcs)\b/,
    load: async () => (await import('./text/apt.js')).readApt,
  },
];

const XML_READERS = new Map<string, new (reading: Reading) => XmlNetReader>([
  ['project', ProjectReader],
  ['TPN', RomeoReader],
]);

/** Text that gets mistaken for those, and what to do about it. */
const FOREIGN: [start: RegExp, what: string][] = [
  [/^\|0\|/, "a net in GreatSPN's old format. Import it into GreatSPN's editor, and give the .PNPRO"],
  [/^PEP\s/, 'a net of the PEP tool. Convert it to PNML'],
  [
    /^\.(model|inputs|outputs|internal|dummy|graph)\b/,
    'a signal transition graph for Petrify. Convert it to PNML',
  ],
  [/^(g?s|q|x?s?)pn\s*\[/, "a net in Snoopy's ANDL. Export it from Snoopy as PNML"],
  [
    /^(des \(|(strict )?digraph\b|hdaflow-st )/,
    'an automaton or a drawing, and no net. Give the net that it was made from',
  ],
  [/^version https:\/\/git-lfs/, 'a pointer of Git LFS. Fetch the file with "git lfs pull"'],
];

/** The text from its first token on, past the comments of any of the formats. */
function afterComments(text: string): string {
  const comment = /\s+|(?:#|\/\/).*|\/\*[^]*?\*\/|\{[^}]*\}(?:.*\})?/y;
  let at = 0;
  for (; comment.test(text); at = comment.lastIndex);
  return text.slice(at, at + 100);
}

/** Tells a text format by its content and reads it. Nothing, if the text is none of them but starts like JSON. */
export async function readTextNet(text: string, reading: Reading): Promise<Net | undefined> {
  const { file } = reading;
  const start = afterComments(text);
  const format = TEXT_FORMATS.find((candidate) => candidate.start.test(start));
  if (format) {
    const net = await withPauses((await format.load())(text, reading), reading.signal);
    checkSingleNet(net.id, format.name, reading);
    return net;
  }
  if (text.trimStart().startsWith('{')) return undefined;
  if (start === '')
    throw badInput({ file }, `the input is empty${text.trim() && ' but for comments'}. ${EXPECTED_INPUT}`);
  const foreign = FOREIGN.find(([pattern]) => pattern.test(start))?.[1];
  const unknown = `not a format that hdaflow reads; it starts with ${quote(start.slice(0, 30))}. ${EXPECTED_INPUT}`;
  throw badInput({ file, line: 1 }, `this is ${foreign ?? unknown}`);
}

/** XML is PNML, unless its root says otherwise. */
export async function readXmlNet(text: AsyncIterable<string>, reading: Reading): Promise<Net> {
  let reader: XmlNetReader | undefined;
  await readXml(text, reading.file, (root) => (reader = new (XML_READERS.get(root) ?? PnmlReader)(reading)));
  return reader!.finish();
}
