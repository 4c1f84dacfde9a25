import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { read, ROOT } from '../../support/cli.js';
import { parsed } from '../../support/library.js';
import { pnml } from '../../support/pnml.js';

const FOLDER = join(ROOT, 'fixtures/dialects');
const on = (weight) => [{ place: 'p', weight }];

/** What the transition of a fixture must be, by the first word of the file's name. */
const MEANINGS = {
  inhibitor: { inhibitors: on(1) },
  read: { reads: on(1) },
  reset: { resets: ['p'] },
  transfer: { transfers: [{ from: 'p', to: 'q' }] },
  weight: { inputs: on(2) },
  polynomial: { inputs: on('#(p)') },
  capacity: { inputs: on(1) },
};

for (const file of readdirSync(FOLDER)) {
  test(`${file} is read as what it spells`, async (t) => {
    const [kind] = file.split('-');
    const { net, warnings } = await parsed(read(join(FOLDER, file)));
    const nameless = (node) => Object.fromEntries(Object.entries(node).filter(([field]) => field !== 'name'));
    t.deepEqual(net.transitions.map(nameless), [{ id: 't', inputs: [], outputs: [], ...MEANINGS[kind] }]);
    t.deepEqual(nameless(net.places[0]), { id: 'p', tokens: 2, ...(kind === 'capacity' && { capacity: 3 }) });
    t.is(net.places.length, kind === 'transfer' ? 2 : 1);
    t.deepEqual(warnings, []);
  });
}

const NODES = '<place id="p"><initialMarking><text>1</text></initialMarking></place><transition id="t"/>\n';
const arc = (content, ends = 'source="p" target="t"') => `<arc id="x" ${ends}>${content}</arc>`;
const weight = (text) => `<inscription><text>${text}</text></inscription>`;
const withArc = (...parts) => pnml(NODES + arc(...parts));

const REFUSED = {
  'an unknown arc type': [
    withArc('<type value="flush"/>'),
    /^net\.pnml:6: arc "x": unknown arc type "flush"/,
  ],
  'two arc types at once': [withArc('<type value="read"/><arctype>reset</arctype>'), /both read and reset/],
  'an inhibitor arc drawn backwards': [
    withArc('<type value="inhibitor"/>', 'source="t" target="p"'),
    /arc "x".*Draw it from the place/,
  ],
  'an unknown element on an arc': [withArc('<inhibitor/>'), /<inhibitor>/],
  'a subtraction': [withArc(weight('p - 1')), /arc "x".*"-"/],
  'a function': [withArc(weight('ceil(#(p))')), /ceil/],
  'a fraction': [withArc(weight('1.5')), /arc "x"/],
  'a coloured net': [pnml(NODES, 'http://ifnet.process-security.de/cpnet'), /coloured/],
  'colours in PIPE': [withArc('<inscription><value>Default,1,red,2</value></inscription>'), /coloured/],
  'an unknown net type': [pnml(NODES, 'hybrid'), /net type "hybrid"/],
  'another XML format': ['<definitions/>', /BPMN/],
  'a WoPeD subprocess': [pnml(`${NODES}<page id="t"><net/></page>`), /subprocess/],
  'a cycle of references': [
    pnml('<referencePlace id="a" ref="b"/><referencePlace id="b" ref="a"/>'),
    /cycle/,
  ],
  'an id used twice': [pnml('<place id="p"/>\n<transition id="p"/>'), /:6: transition "p".*same id/],
  'several initial markings': [
    pnml('<place id="p"><initialMarking/><initialMarking/></place>'),
    /2 <initialMarking>/,
  ],
  'too many tokens': [pnml('<place id="p" initialMarking="9007199254740992"/>'), /2\^53/],
};

for (const [what, [content, message]] of Object.entries(REFUSED)) {
  test(`${what} is refused by name`, (t) => t.throwsAsync(parsed(content), { code: 'BAD_INPUT', message }));
}

const TWO_NETS = `<pnml><net id="one">${NODES}</net><net id="two">${NODES}</net></pnml>`;

const WARNED = {
  'weight 999': [withArc(weight(999)), /--inhibitor-weight 999/],
  'a weighted inhibitor arc from pm4py': [
    withArc(`<arctype><text>inhibitor</text></arctype>${weight(2)}`),
    /threshold/,
  ],
  'unequal priorities': [
    pnml(`${NODES}<transition id="u"><priority><value>2</value></priority></transition>`),
    /priorities/,
  ],
  'a second net': [TWO_NETS, /"one", "two".*--net/],
  'a net with no token': [pnml('<place id="p"/>'), /--marking/],
};

for (const [what, [content, message]] of Object.entries(WARNED)) {
  test(`${what} gets one warning`, async (t) => {
    const { warnings } = await parsed(content);
    t.is(warnings.length, 1);
    t.regex(warnings[0], message);
  });
}

test('flags choose the net, and turn a weight into an inhibitor arc', async (t) => {
  t.like(await parsed(TWO_NETS, { net: 'two' }), { net: { id: 'two' }, warnings: [] });
  const { net } = await parsed(withArc(weight(999)), { inhibitorWeight: 999 });
  t.deepEqual(net.transitions, [{ id: 't', inputs: [], outputs: [], inhibitors: on(1) }]);
});

test('of parallel tests the strictest wins', async (t) => {
  const arcs = ['inhibitor', 'read'].flatMap((type) =>
    [3, 2, 4].map((w) => arc(`<type value="${type}"/>${weight(w)}`)),
  );
  t.like((await parsed(pnml(NODES + arcs.join('')))).net.transitions[0], { inhibitors: on(2), reads: on(4) });
});

test('TAPAAL components are joined at their shared places', async (t) => {
  const component = (id, ends) =>
    `<net id="${id}" active="true" type="P/T net"><place id="s" name="s"/><transition id="t" name="t"/>${arc('', ends)}</net>`;
  const parts = [component('A', 'source="s" target="t"'), component('B', 'source="t" target="s"')];
  const { net } = await parsed(`<pnml><shared-place name="s" initialMarking="2"/>${parts.join('')}</pnml>`);
  t.deepEqual(net.places, [{ id: 's', tokens: 2 }]);
  t.deepEqual(
    net.transitions.map(({ id, inputs, outputs }) => [id, inputs.length, outputs.length]),
    [
      ['A.t', 1, 0],
      ['B.t', 0, 1],
    ],
  );
});
