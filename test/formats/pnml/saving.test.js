import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import { readNet } from 'hdaflow';
import { fixture, read } from '../../support/cli.js';
import { parsed } from '../../support/library.js';
import { pnml } from '../../support/pnml.js';

const declaring = (text, encoding) => text.replace('UTF-8', encoding);
const utf16 = (text) => Buffer.from(declaring(text, 'UTF-16'), 'utf16le');

const SAVINGS = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16 LE': (text) => utf16(`\ufeff${text}`),
  'UTF-16 BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 with no mark': utf16,
  'ISO-8859-1': (text) => Buffer.from(declaring(text, 'ISO-8859-1'), 'latin1'),
  'Windows-1252': (text) => Buffer.from(declaring(text, 'windows-1252'), 'latin1'),
  'UTF-8 under an old declaration': (text) => declaring(text, 'ISO-8859-1'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'one line and no declaration': (text) => text.replace(/^.*\n|\n/g, ''),
  'a namespace prefix': (text) => text.replace(/<(\/?)(?=\w)/g, '<$1pn:').replace('xmlns=', 'xmlns:pn='),
  CDATA: (text) => text.replace(/<text>(.*?)</g, '<text><![CDATA[$1]]><'),
  'padded text': (text) => text.replace(/<text>(.*?)</g, '<text>\n\t $1\n <'),
  'a long comment': (text) => text.replace('<page', `<!--${'- x '.repeat(100_000)}--><page`),
  'arcs before their nodes': (text) => text.replace(/(<place.*?)(<arc.*)(<\/page>)/s, '$2$1$3'),
  gzip: (text) => gzipSync(text),
};

const named = (name) =>
  read(fixture(name)).replace('<place id="p1">', '$&<name><text>Prüfung é</text></name>');

for (const [saving, save] of Object.entries(SAVINGS)) {
  test(`a file saved with ${saving} is the same net, however its bytes arrive`, async (t) => {
    for (const text of ['matchbox', 'weighted-inhibitor', 'polynomial'].map(named)) {
      const { net } = await parsed(text);
      const bytes = Buffer.from(save(text));
      const size = bytes.length > 10_000 ? 4099 : 7;
      const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
        bytes.subarray(i * size, (i + 1) * size),
      );
      t.deepEqual((await parsed(bytes)).net, net);
      t.deepEqual(await readNet(Readable.from(chunks)), net);
    }
  });
}

test('Windows-1252 keeps the characters that Latin-1 lacks', async (t) => {
  const text = declaring(pnml('<place id="\x80\x93"/>'), 'windows-1252');
  t.is((await parsed(Buffer.from(text, 'latin1'))).net.places[0].id, '€“');
});

test('bytes that do not fit the declared encoding are refused, with their line', (t) =>
  t.throwsAsync(parsed(Buffer.from(named('square'), 'latin1')), {
    message: /^net\.pnml:5: .*not valid UTF-8/,
  }));

const weighted = (text) =>
  pnml(
    `<place id="p"/><transition id="t"/><arc id="x" source="p" target="t"><inscription><text>${text}</text></inscription></arc>`,
  );

const EXCESSES = {
  'deep nesting': [() => pnml('<page>'.repeat(2000)), /nest/],
  'a huge name': [
    () => pnml(`<place id="p"><name><text>${'x'.repeat(2 ** 21)}</text></name></place>`),
    /limit/,
  ],
  'a huge polynomial': [() => weighted(`p${'+p'.repeat(20_000)}`), /limit/],
  'deep parentheses': [() => weighted(`${'('.repeat(500)}p${')'.repeat(500)}`), /nest/],
  'a huge power': [() => weighted('9^9999999999'), /limit/],
  'a gzip bomb': [() => gzipSync(pnml(' '.repeat(70 * 2 ** 20))), /gzip/],
  'an entity from a DTD': [
    () => '<!DOCTYPE pnml [<!ENTITY e SYSTEM "other.xml">]><pnml><net id="&e;"/></pnml>',
    /entit/i,
  ],
};

for (const [what, [content, message]] of Object.entries(EXCESSES)) {
  test(`${what} is refused`, (t) => t.throwsAsync(parsed(content()), { code: 'BAD_INPUT', message }));
}
