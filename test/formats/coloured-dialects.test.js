// The corners of ISO's grammar, and coloured nets as TAPAAL writes them.
import test from 'ava';
import { compare } from 'hdaflow';
import { explicitStats, parsed, source } from '../support/library.js';
import { pnml } from '../support/pnml.js';
import {
  all,
  c,
  cyclic,
  named,
  sort,
  symmetric,
  t as term,
  times,
  v,
  variables,
} from '../support/symmetric.js';

const ids = (nodes) => nodes.map(({ id }) => id).join(' ');
const number = (value) => `<numberconstant value="${value}"><natural/></numberconstant>`;
const enumeration = (id, members) =>
  named(
    id,
    `<cyclicenumeration>${members.map(([own, name]) => `<feconstant id="${own}" name="${name}"/>`).join('')}</cyclicenumeration>`,
  );
const alike = (id, size) =>
  enumeration(
    id,
    Array.from({ length: size }, (_, i) => [`${id}${i}`, id]),
  );
const refused = (t, xml, message) => t.throwsAsync(parsed(xml), { code: 'BAD_INPUT', message });
const differ = async (left, right) =>
  !(await compare(source(left), source(right), { by: 'interleaving' })).interleaving.bisimilar;

test('colours that share a name go by their ids, however many there are', async (t) => {
  const net = (size, marking) =>
    symmetric(
      alike('Key', size) + variables('Key', 'k'),
      { ring: ['Key', marking] },
      { use: [{ ring: v('k') }, {}] },
    );
  t.true(await differ(net(2, c('Key0')), net(2, c('Key1'))));
  t.is((await parsed(net(20_000, all('Key')))).net.transitions.at(-1).id, 'use_Key19999');
});

test('names with underscores do not make two bindings one action', async (t) => {
  const sorts =
    enumeration('A', [
      ['a1', 'x'],
      ['a2', 'x_y'],
    ]) +
    enumeration('B', [
      ['b1', 'y_z'],
      ['b2', 'z'],
    ]);
  const pair = (a, b) =>
    symmetric(
      sorts + variables('A', 'a') + variables('B', 'b'),
      { p: ['A', c(a)], q: ['B', c(b)] },
      { t: [{ p: v('a'), q: v('b') }, {}] },
    );
  t.true(await differ(pair('a1', 'b1'), pair('a2', 'b2')));
  const stems = symmetric(
    sorts + variables('B', 'b'),
    { q: ['B', all('B')] },
    { t1: [{ q: v('b') }, {}], t2: [{ q: v('b') }, {}] },
  )
    .replace('<transition id="t1">', '$&<name><text>go</text></name>')
    .replace('<transition id="t2">', '$&<name><text>go_y</text></name>');
  t.is(new Set((await parsed(stems)).net.transitions.map(({ name }) => name)).size, 4);
});

test('an inhibitor arc with no term counts the tokens of all colours together', async (t) => {
  const net = (threshold) =>
    symmetric(
      cyclic('C', 3) + variables('C', 'x'),
      { busy: ['C', all('C')], open: ['dot', '<dotconstant/>'] },
      { finish: [{ busy: v('x') }, {}], close: [{ open: '<dotconstant/>' }, {}] },
    ).replace(
      '</page>',
      `<arc id="i" source="busy" target="close" type="inhibitor" weight="${threshold}"/>$&`,
    );
  // Of the 8 sets of busy colours, `close` can fire in the 1, 4 or 7 that are small enough.
  for (const [threshold, small, finishes] of [
    [1, 1, 0],
    [2, 4, 3],
    [3, 7, 9],
  ])
    t.deepEqual((await explicitStats(source(net(threshold)), { maxDim: 1 })).cellsByDim, [
      8 + small,
      12 + small + finishes,
    ]);
});

test("TAPAAL's own file: components meet at a shared coloured place, and terms overrule weights", async (t) => {
  const label = (name, content) =>
    `<${name}><text>as typed</text><structure>${content}</structure></${name}>`;
  const pool = label('type', sort('Job')) + label('hlinitialMarking', term.add(times(1, all('Job'))));
  const arc = (from, to, type, content, more = '') =>
    `<arc id="${from}${to}" source="${from}" target="${to}" type="${type}" weight="1" inscription="[0,inf)">${more}${label('hlinscription', content)}</arc>`;
  const interval =
    '<colorinterval><inscription inscription="[1,4]"/><colortype name="Job"><color value="Job0"/></colortype></colorinterval>';
  const { net, warnings } = await parsed(`<pnml>
    <shared-place name="pool" initialMarking="2" invariant="&lt; inf">${pool}</shared-place>
    <net active="true" id="A" type="P/T net"><place id="pool" name="pool" initialMarking="2">${pool}</place>
      <place id="done" name="done" initialMarking="0">${label('type', sort('dot'))}</place><transition id="work" name="work"/>
      ${arc('pool', 'work', 'timed', times(1, v('j')), interval)}${arc('work', 'done', 'normal', times(3, c('dot')))}</net>
    <net active="true" id="B" type="P/T net"><place id="pool" name="pool" initialMarking="2">${label('type', sort('Job'))}</place>
      <transition id="rest" name="rest"/>${arc('pool', 'rest', 'tapnInhibitor', times(1, c('Job0')))}</net>
    <declaration><structure><declarations>${named('dot', '<dot/>')}${alike('Job', 2)}${variables('Job', 'j')}</declarations></structure></declaration>
    <feature isColored="true" isGame="false" isTimed="true"/></pnml>`);
  t.deepEqual(
    net.places.map(({ id, tokens }) => `${id} ${tokens}`),
    ['pool_Job0 1', 'pool_Job1 1', 'A.done 0'],
  );
  t.is(ids(net.transitions), 'A.work_Job0 A.work_Job1 B.rest');
  t.deepEqual(net.transitions[0].outputs, [{ place: 'A.done', weight: 3 }]);
  t.deepEqual(
    net.transitions[2].inhibitors.map(({ place }) => place),
    ['pool_Job0', 'pool_Job1'],
  );
  t.regex(warnings.join(), /time and priorities are ignored/);
});

const operator = (id, parameters, definition) =>
  `<namedoperator id="${id}" name="${id}"><parameter>${parameters}</parameter><def>${definition}</def></namedoperator>`;
const apply = (id, ...operands) =>
  term.useroperator(...operands).replace('<useroperator', `$& declaration="${id}"`);
const SORTS =
  cyclic('C', 3) +
  named('N', '<finiteintrange start="1" end="4"/>') +
  variables('C', 'x') +
  variables('N', 'n') +
  operator('twice', variables('C', 'y'), term.successor(term.successor(v('y')))) +
  operator('isLast', variables('C', 'y'), term.equality(apply('twice', c('C1')), v('y'))) +
  operator('again', '', apply('again'));
const BAG = term.add(times(2, c('C1')), c('C2'));
const guarded = (guard, outputs = {}) =>
  symmetric(
    SORTS,
    { p: ['C', all('C')], q: ['N', all('N')], r: ['dot'] },
    { t: [guard.includes(v('n')) ? { q: v('n') } : { p: v('x') }, outputs, guard] },
  );

const GUARDS = {
  contains: [term.contains(BAG, times(2, v('x'))), 't_1'],
  cardinality: [term.equality(term.cardinality(term.subtract(BAG, v('x'))), number(2)), 't_1 t_2'],
  cardinalityof: [term.lt(term.cardinalityof(BAG, v('x')), number(2)), 't_2 t_3'],
  'equality of multisets': [term.equality(term.add(v('x'), c('C1'), c('C1')), BAG), 't_2'],
  arithmetic: [
    term.geq(
      term.mod(term.addition(term.mult(v('n'), number(3)), number(1)), number(5)),
      term.div(term.subtraction(number(9), number(2)), number(2)),
    ),
    't_1 t_4',
  ],
  'named operators': [apply('isLast', v('x')), 't_3'],
};

for (const [title, [guard, expected]] of Object.entries(GUARDS))
  test(`a guard with ${title}`, async (t) =>
    t.is(ids((await parsed(guarded(guard))).net.transitions), expected));

test('a multiplier may depend on the binding', async (t) => {
  const outputs = { r: term.scalarproduct(term.cardinalityof(BAG, v('x')), '<dotconstant/>') };
  const { net } = await parsed(guarded('<booleanconstant value="true"/>', outputs));
  t.deepEqual(
    net.transitions.map(({ outputs: [arc] }) => arc?.weight),
    [2, 1, undefined],
  );
});

test('what cannot be read for sure is refused by name', async (t) => {
  await refused(
    t,
    guarded('<booleanconstant value="True"/>'),
    /<booleanconstant>: its value "True" is no boolean/,
  );
  await refused(t, guarded(apply('again')), /defined through itself/);
  await refused(t, guarded(term.lt(term.div(number(1), number(0)), number(1))), /<div>/);
  await refused(t, symmetric(named('I', '<integer/>'), { p: ['I'] }, {}), /<integer>: .*infinitely many/);
  const xsi = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
  const nodes = '<place id="p"/><transition id="t"/>';
  for (const [body, message] of [
    [`<object ${xsi} xsi:type="Transition" id="u"/>`, /<object xsi:type="Transition">/],
    ['<element type="place" id="q"/>', /<element>/],
    [`<transition ${xsi} xsi:type="Place" id="u"/>`, /xsi:type="Place"/],
    [`<arc ${xsi} xsi:type="SignalArc" id="a" source="p" target="t"/>`, /unknown arc type "Signal"/],
    ['<place id="q" tokens="2"/>', /tokens="2"/],
    ['<place id="q"><token/></place>', /<token>/],
    ['<transition id="u" invisible="yes"/>', /"yes" is no boolean/],
    [
      '<arc id="a" source="p" target="t"><toolspecific><informational>yes</informational></toolspecific></arc>',
      /"yes" is no boolean/,
    ],
  ])
    await refused(t, pnml(nodes + body), message);
});
