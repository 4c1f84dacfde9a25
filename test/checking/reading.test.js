// A formula is read as its author meant it, or is refused or warned of.
import { join } from 'node:path';
import test from 'ava';
import { analyze, check, compare, readNet } from 'hdaflow';
import { hdaflow, output, records, refused, ROOT, scratch } from '../support/cli.js';
import { netOf } from '../support/nets.js';

const given = (name) => join(ROOT, 'fixtures/formulas', name);
const ONE_STEP = given('one-step.net');
const valuesOf = async (...args) => (await check(...args)).answers.map(({ value }) => value);

test('the name of a coloured place goes before the id of another', async (t) => {
  const net = given('coloured-name-vs-id.pnml');
  t.deepEqual(await valuesOf(net, ['max(P1)', 'max(P1_r + P1_g)']), [2, 2]);
  t.deepEqual(await valuesOf(net, 'max(P1)', { labels: 'id' }), [0]);
});

test('an action stands for all its transitions, and a label for all its places', async (t) => {
  const net = scratch(t)('n.net', 'tr a : go p -> q  tr b : go r -> s  pl p : home (1)  pl r : home (1)');
  t.deepEqual(await valuesOf(net, ['max(running(go))', 'count(enabled(go))', 'max(home)']), [2, 3, 2]);
  const named = netOf({ p: 1, q: 1 }, { a: ['p >', { name: 'go' }], b: ['q >', { name: 'go' }] });
  t.deepEqual(await valuesOf(named, 'max(running(go))'), [2]);
});

test('a colon that cannot end an id is refused, and ids keep their spaces', async (t) => {
  const net = given('colon-id.net');
  for (const text of ['EF sink:1', 'EF sink: 1', 'sink:1', 'EF sink:1 && done', '!sink:done'])
    await t.throwsAsync(check(net, text), { code: 'BAD_INPUT', message: /a colon ends the id/ });
  const { answers } = await check(net, ['my rule:EF done', 'EF done: EF done', 'x:1 > sink']);
  t.like(answers, [{ id: 'my rule' }, { id: 'EF done' }, { id: 'x', value: true }]);
});

test.serial('a name that is read as something else for want of quotes gets a warning', async (t) => {
  const { stderr } = await hdaflow(['check', given('bare-name-cut.net'), 'EF slot-1 >= 1']);
  t.regex(stderr, /warning: formula 1:1: "slot-1" is also the name/);
  const names = { p: 1, 'p#2': 0, 'p+p': 0, 'x:p': 0, deadlock: 0, 7: 0, 'not p': 0 };
  const warned = async (text) => {
    const warnings = [];
    await check(netOf(names, {}), text, { onWarning: (warning) => warnings.push(warning) });
    return warnings.map((warning) => /"(.*)" is also/.exec(warning)[1]);
  };
  for (const name of Object.keys(names).filter((each) => each !== 'p')) {
    t.deepEqual(await warned(name), [name]);
    t.deepEqual(await warned(`"${name}" + p + p > 1`), []);
  }
  t.regex((await hdaflow(['filter', given('bare-name-cut.net'), '--where', 'slot-1'])).stderr, /"slot-1"/);
});

test.serial('no operand is taken for a flag, or for the value of one', async (t) => {
  for (const formula of ['-q < -1', '-q+1', '-out > 0', '-p'])
    t.is((await hdaflow(['check', ONE_STEP, 'EF q', formula])).code, 2);
  t.regex((await hdaflow(['check', ONE_STEP, 'EF q', '--', '-q < -1'])).stdout, /^2: false/m);
  refused(t, await hdaflow(['check', ONE_STEP, 'EF q', '--witness', 'false']), /--witness=false/);
  t.regex(await output(['check', '-', 'true', 'help'], 'pl help (1)'), /^2: true over markings: help/m);
});

test.serial("TAPAAL's query files are read", async (t) => {
  t.deepEqual(await valuesOf(ONE_STEP, [], { properties: given('tapaal-query-xml.xml') }), [true]);
  const element = (name, ...parts) => `<${name}>${parts.join('')}</${name}>`;
  const [two, both] = [
    element('integer-constant', 2),
    element('tokens-count', '<place>p</place><place>q</place>'),
  ];
  const [sum, difference, product] = ['sum', 'difference', 'product'].map((name) =>
    element(`integer-${name}`, two, both),
  );
  const cases = [
    ['lt', difference, two, true],
    ['gt', sum, product, true],
    ['eq', product, two, true],
    ['ne', product, two, false],
    ['ge', difference, both, true],
    ['eq', element('integer-difference', two, difference), both, true],
  ];
  const properties = cases.map(([sign, left, right], id) =>
    element(
      'property',
      element('id', id),
      element('tags', element('is-reachability', 'true')),
      element('formula', element('all-paths', element('globally', element(`integer-${sign}`, left, right)))),
    ),
  );
  const file = scratch(t)('all.xml', element('property-set', ...properties));
  t.deepEqual(
    await valuesOf(ONE_STEP, [], { properties: file }),
    cases.map((each) => each[3]),
  );
});

test('a formula on several lines of a file gets advice', async (t) => {
  await t.throwsAsync(check(ONE_STEP, [], { properties: given('other-spelling.txt') }), {
    message: /other-spelling.txt:1:5: .*Keep each formula on one line/,
  });
});

test.serial('a line of nine million characters overflows no stack', async (t) => {
  const file = scratch(t);
  const name = 'x'.repeat(9e6);
  for (const line of [`EF ${name}`, `EF "${name}"`])
    await t.throwsAsync(check(ONE_STEP, [], { properties: file('f', line) }), { message: /unknown place/ });
  t.deepEqual(await valuesOf(ONE_STEP, [], { properties: file('f', `EF${' '.repeat(9e6)}q # ${name}`) }), [
    true,
  ]);
});

test.serial('a verdict says what the file had that was ignored, also after a pipe or a store', async (t) => {
  const file = scratch(t);
  const [timed, ranked] = [
    file('t.net', 'tr a [1,2] p -> q pl p (1)'),
    file('r.net', 'tr a p -> tr b p -> pl p (1) pr a > b'),
  ];
  const ignoredIn = async (...args) => records(await output(...args))[0].ignored;
  t.deepEqual(await ignoredIn(['check', timed, 'EF q', '--json', '--store', file('store')]), ['time']);
  t.deepEqual(await ignoredIn(['resume', file('store')]), ['time']);
  for (const command of ['parse', 'explore'])
    t.deepEqual(await ignoredIn(['check', 'EF q', '--json'], await output([command, timed])), ['time']);
  t.deepEqual(await ignoredIn(['check', ranked, 'true', '--json']), ['priorities']);
  t.is(await ignoredIn(['check', ONE_STEP, 'true', '--json']), undefined);
  t.is(await output(['check', timed, 'EF q']), '1: true over markings, ignoring time: EF q\n');
  t.like(await analyze(await readNet(timed)), { ignored: ['time'] });
  t.like(await compare(timed, ranked), { ignored: ['time', 'priorities'] });
  const delay = '<delay><interval closure="closed"><cn>1</cn><cn>2</cn></interval></delay>';
  const pnml = `<pnml><net id="n" type="ptnet"><place id="p"/><transition id="t">${delay}</transition></net></pnml>`;
  t.deepEqual(await ignoredIn(['check', 'true', '--json'], pnml), ['time']);
});
