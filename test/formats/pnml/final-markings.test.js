import test from 'ava';
import { stats } from 'hdaflow';
import {
  fixture,
  hdaflow,
  lines,
  output,
  read,
  records,
  refused,
  scratch,
  start,
} from '../../support/cli.js';
import { pnml } from '../../support/pnml.js';

const NODES =
  '<place id="p"><initialMarking><text>1</text></initialMarking></place><place id="q"/><referencePlace id="r" ref="q"/>' +
  '<transition id="t"/><arc id="x" source="p" target="t"/><arc id="y" source="t" target="q"/>';
const entry = (id, text) => `<place idref="${id}"><text>${text}</text></place>`;
const listed = (...markings) =>
  `<finalmarkings>${markings.map((marking) => `<marking>${marking}</marking>`).join('')}</finalmarkings>`;
const own = (content) => `<place id="s"><finalMarking>${content}</finalMarking></place>`;
const on = (place, tokens = 1) => ({ place, tokens });

async function finalsOf(input) {
  const { code, stdout, stderr } = await hdaflow(['parse'], { input });
  return { code, finals: stdout && JSON.parse(stdout).finalMarkings, warnings: lines(stderr) };
}

test("pm4py's final marking is read", async (t) => {
  t.deepEqual((await finalsOf(read(fixture('dialects/weight-final-marking')))).finals, [[on('p')]]);
});

const MANY = Array.from({ length: 6000 }, (_, i) => `n${i}`);

for (const [what, [more, finals]] of Object.entries({
  'empty places': [listed(entry('p', 0) + entry('q', 2)), [[on('q', 2)]]],
  'several markings': [listed(entry('q', 1), '', entry('q', 1)), [[on('q')], []]],
  'a reference': [listed(entry('r', 1)), [[on('q')]]],
  'a label': [own('<text>3</text><graphics/>'), [[on('s', 3)]]],
  'a label on a reference': [
    '<referencePlace id="s" ref="r"><finalMarking><text>1</text></finalMarking></referencePlace>',
    [[on('q')]],
  ],
  'a list and a label': [listed(entry('q', 1)) + own('<text>1</text>'), [[on('q')], [on('s')]]],
  'a label of 0': [own('<text>0</text>')],
  'an empty list': ['<finalmarkings/>'],
  "ProM's placeholder": [listed(entry('p', 0) + entry('q', 0))],
  'thousands of places': [
    listed(MANY.map((id) => entry(id, 0)).join('') + entry('q', 1)) +
      MANY.map((id) => `<place id="${id}"/>`).join(''),
    [[on('q')]],
  ],
}))
  test(`final markings with ${what}`, async (t) => {
    t.deepEqual(await finalsOf(pnml(NODES + more)), { code: 0, finals, warnings: [] });
  });

for (const [what, [more, message]] of Object.entries({
  'an unknown place': [listed(entry('z', 1), entry('y', 1)), /no place "z"/],
  'a transition': [listed(entry('t', 1)), /no place "t"/],
  'no number': [listed(entry('q', 'many')), /"many" is not a natural number/],
  'no count': [listed('<place idref="q"/>'), /no number of tokens/],
  'no idref': [listed('<place id="q"><text>1</text></place>'), /no idref/],
  'a place twice': [listed(entry('q', 1) + entry('r', 1)), /"q" is given twice/],
  'no <marking>': [`<finalmarkings>${entry('q', 1)}</finalmarkings>`, /Write <marking>/],
  'a negative label': [own('<text>-1</text>'), /"-1" is not a natural number/],
  'a term': [own('<structure><tuple/></structure>'), /holds <structure>/],
  'a token': [own('<token><value>1</value></token>'), /holds <token>/],
}))
  test(`a final marking with ${what} drops them all, with one warning`, async (t) => {
    const { code, finals, warnings } = await finalsOf(pnml(`${NODES}${listed(entry('p', 1))}\n${more}`));
    t.deepEqual([code, finals, warnings.length], [0, undefined, 1]);
    t.regex(warnings[0], /:6: all final markings are ignored: /);
    t.regex(warnings[0], message);
  });

test('final markings follow a shared place, and are dropped among several components', async (t) => {
  const component = (id, more) =>
    `<net id="${id}" active="true"><place id="p" name="both" initialMarking="1"/>${more}</net>`;
  const model = (more) =>
    `<pnml><shared-place name="both" initialMarking="1"/>${more}${component('a', listed(entry('p', 2)))}</pnml>`;
  t.deepEqual((await finalsOf(model(''))).finals, [[on('both', 2)]]);
  const { finals, warnings } = await finalsOf(model(component('b', '')));
  t.is(finals, undefined);
  t.regex(warnings[0], /one component among several/);
});

test('the final markings of a coloured net are dropped, with a warning', async (t) => {
  const sort = '<type><structure><bool/></structure></type>';
  const { code, finals, warnings } = await finalsOf(
    pnml(`<place id="c">${sort}</place>${listed(entry('c', 1))}`, 'symmetricnet'),
  );
  t.deepEqual([code, finals], [0, undefined]);
  t.regex(warnings[0], /:5: all final markings are ignored: .*coloured/);
});

const PLAIN = {
  id: 'n',
  places: [
    { id: 'p', tokens: 1 },
    { id: '1 q', tokens: 0 },
  ],
  transitions: [{ id: 't', inputs: [{ place: 'p', weight: 1 }], outputs: [{ place: '1 q', weight: 1 }] }],
};
const annotated = (finalMarkings, fair = 'weak') => ({
  ...PLAIN,
  transitions: [{ ...PLAIN.transitions[0], fair }],
  finalMarkings,
});
const NET = annotated([[on('1 q')]]);

test('PNML keeps fairness and final markings, even an empty one or one with a replaced id', async (t) => {
  for (const net of [NET, annotated([[]])]) {
    const written = await output(['parse', '--format', 'pnml'], JSON.stringify(net));
    t.like(JSON.parse(await output(['parse'], written)), net);
  }
});

test('unknown fairness in PNML gets a warning', async (t) => {
  const data = '<toolspecific tool="hdaflow" version="1"><fair value="very"/></toolspecific>';
  const { code, warnings } = await finalsOf(pnml(`${NODES}<transition id="u">${data}</transition>`));
  t.is(code, 0);
  t.regex(warnings[0], /ignoring <fair value="very">/);
});

test('streams and stores keep both, and neither changes the cells or which store fits', async (t) => {
  const file = scratch(t);
  const [plain, full] = [PLAIN, NET].map((net, i) => file(`${i}.json`, JSON.stringify(net)));
  const stream = await output(['explore', full, '--store', file('full')]);
  t.like(records(stream)[0].net, NET);
  t.like(JSON.parse(await output(['parse'], stream)), NET);
  t.like(JSON.parse(await output(['parse', file('full')])), NET);
  t.deepEqual(lines(await output(['explore', plain])).slice(1), lines(stream).slice(1));
  await output(['stats', plain, '--store', file('plain')]);
  t.like(await start(['stats', full, '--store', file('plain')]).ended, { code: 0 });
});

test('broken fields are refused in net JSON and in a net object', async (t) => {
  for (const [net, message] of [
    [annotated([[on('z')]]), /finalMarkings: there is no place "z"/],
    [annotated([[on('p'), on('p')]]), /given twice/],
    [annotated([[on('p', -1)]]), /finalMarkings/],
    [annotated([on('p')]), /finalMarkings/],
    [annotated([], 'very'), /fair/],
  ]) {
    refused(t, await hdaflow(['parse'], { input: JSON.stringify(net) }), message);
    await t.throwsAsync(stats(net), { code: 'BAD_INPUT', message });
  }
});
