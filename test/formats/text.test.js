import assert from 'node:assert/strict';
import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { writeTina } from 'hdaflow';
import { fixture, hdaflow, output, read, refused, ROOT } from '../support/cli.js';
import { mutants, survives } from '../support/fuzz.js';
import { parsed, written } from '../support/library.js';
import { nets, runs } from '../support/nets.js';
import { AWKWARD_NAMES } from '../support/pnml.js';

const TEXTS = Object.fromEntries(
  ['net', 'lola', 'apt', 'PNPRO'].map((kind) => [kind, read(join(ROOT, `fixtures/formats/buffer.${kind}`))]),
);
const asTina = async (text, options) =>
  writeTina((await parsed(text, options)).net)
    .split('\n')
    .slice(1, -1)
    .join('; ');

for (const [kind, text] of Object.entries(TEXTS)) {
  test(`.${kind} is told by its content, however it is saved`, async (t) => {
    const label = kind === 'net' || kind === 'apt' ? ' : move' : '';
    for (const saved of [
      text,
      `\ufeff${text.replaceAll('\n', '\r\n')}`,
      Buffer.from(`\ufeff${text}`, 'utf16le'),
      Buffer.from(text.replace('two', 'twö'), 'latin1'),
    ])
      t.is(
        await asTina(saved),
        `pl ready (1); pl free (2); pl full; tr put${label} ready free -> ready full; tr get${label} full -> free`,
      );
  });
  test(`mutated .${kind}`, (t) => survives(t, mutants([text]), 500, parsed));
}

test('declarations of TINA are merged', async (t) => {
  t.is(
    await asTina(
      'tr a : x p p*2 q?1 q?3 r?-2K r?-5 -> lb a y  pl p (1) pl p (2) b -> {c\\}}?1 nt n 1 {tr} pl a',
    ),
    'pl p (3); pl q; pl r; pl a; tr a : y p*3 q?3 r?-5 ->; tr b -> p; tr {c\\}} p?1 ->',
  );
});

test('GreatSPN: templates, old spellings and polynomials', async (t) => {
  t.regex((await parsed(TEXTS.PNPRO)).warnings[0], /"N" has its last binding/);
  t.regex(await output(['parse', '--format', 'tina', '--param', 'N=7'], TEXTS.PNPRO), /pl free \(7\)/);
  t.regex(
    await asTina(TEXTS.PNPRO.replace('kind="INPUT" mult="1"', 'type="INPUT" multiplicity="N+1"')),
    /get full\*3/,
  );
  t.is(
    (await parsed(TEXTS.PNPRO.replace('mult="1"', 'mult="N-1+#free*2"'))).net.transitions[1].inputs[0].weight,
    '1 + #(free)*2',
  );
  await t.throwsAsync(parsed(TEXTS.PNPRO, { param: { M: 1 } }), { message: /no template "M"/ });
});

for (const [what, [text, message]] of Object.entries({
  'a stopwatch arc': ['net n\ntr a p!1 ->', /:2: .*stopwatch/],
  'a read arc into a place': ['tr a -> p?1', /:1: a read or inhibitor arc/],
  'a missing arrow': ['tr a p\ntr b', /:2: expected "->"/],
  'a high-level LoLA net': ['PLACE p : colour;', /high-level/],
  'an undeclared place': [TEXTS.lola.replace('full: 1', 'ful: 1'), /:5: .*"ful"/],
  'an arc in two flows': [`${TEXTS.apt}.flows get: {full} -> {}`, /:10: two flows/],
  'a weight that is no polynomial': [
    TEXTS.PNPRO.replace('mult="1"', 'mult="Max[1,#full]"'),
    /:18: .*no polynomial/,
  ],
  'a template with no value': [TEXTS.PNPRO.replace(' last-binding="2"', ''), /param N=/],
  'a binary file': [Buffer.from('aced000573720011', 'hex'), /export it as PNML/],
  "GreatSPN's old format": ['|0|\n|\nf 0 1', /old format/],
}))
  test(`${what} is refused`, (t) => t.throwsAsync(parsed(text), { code: 'BAD_INPUT', message }));

test('long: a random net written as TINA has the same automaton', async (t) => {
  const name = fc.constantFrom(...AWKWARD_NAMES.filter((text) => !text.includes('\r')), 'tr', 'p', '->');
  const property = fc.asyncProperty(nets('tests'), name, name, async (random, placeName, transitionName) => {
    for (const place of random.places) delete place.capacity;
    [random.places[0].name, random.transitions[0].name] = [placeName, transitionName];
    const { net } = await parsed(JSON.stringify(random));
    const cells = async (source) =>
      (await written(source, 'st', { maxCells: 60 })).replace(/\b[a-z2-7]{20}\b/g, '');
    assert.equal(await cells((await parsed(writeTina(net))).net), await cells(net));
  });
  await t.notThrowsAsync(fc.assert(property, runs(60)));
  refused(t, await hdaflow(['parse', '--format', 'tina', fixture('capacity')]), /cannot hold the capacity/);
});

const parse = (text, ...flags) => hdaflow(['parse', ...flags], { input: text });

test("APT's final markings are read, and an unknown place drops them all", async (t) => {
  const good = await parse(`.final_markings {full, ready, full, 0*free} {}\n${TEXTS.apt}`);
  t.is(good.stderr, '');
  t.deepEqual(JSON.parse(good.stdout).finalMarkings, [
    [
      { place: 'ready', tokens: 1 },
      { place: 'full', tokens: 2 },
    ],
    [],
  ]);
  const broken = await parse(`${TEXTS.apt}.final_markings {full}\n{put}\n{nowhere}`);
  t.regex(broken.stderr, /^.*:11: all final markings are ignored: there is no place "put".*\n$/);
  t.is(broken.stdout, await output(['parse'], TEXTS.apt));
});

test("LoLA's fairness is read, and survives PNML", async (t) => {
  const text = TEXTS.lola.replace('put', 'put WEAK FAIR').replace('get', 'full STRONG FAIR');
  const { stdout, stderr } = await parse(text);
  t.is(stderr, '');
  t.like(JSON.parse(stdout), { transitions: [{ fair: 'weak' }, { name: 'full', fair: 'strong' }] });
  t.is(await output(['parse'], await output(['parse', '--format', 'pnml'], text)), stdout);
});

test('TINA leaves out fairness and final markings, with a warning', async (t) => {
  for (const [text, warning] of [
    [TEXTS.lola.replace('put', 'put WEAK FAIR'), /no mark for fairness/],
    [`${TEXTS.apt}.final_markings {full}`, /no final markings/],
  ]) {
    const { code, stderr } = await parse(text, '--format', 'tina');
    t.is(code, 0);
    t.regex(stderr, warning);
  }
});
