import test from 'ava';
import { generate, parseNet, readNet, stats, writeNetJson, writePnml, writeTina } from 'hdaflow';
import { fixture, hdaflow, output, read, refused, scratch } from '../support/cli.js';
import { parsed } from '../support/library.js';

const intervalsOf = ({ transitions }) =>
  transitions.map(({ wait = '', duration = '' }) => `${wait} ${duration}`.trim());
const TWO = 'tr a [1,2] p -> q\ntr b q -> p\npl p (1)\n';
const pnml = (transition, arc = '') =>
  `<pnml><net id="n"><place id="p"><initialMarking><text>1</text></initialMarking></place><transition id="t">${transition}</transition><arc id="a" source="p" target="t">${arc}</arc></net></pnml>`;
const romeo = (more, place = '') =>
  `<TPN><place id="1" label="in" initialMarking="2">${place}</place><place id="2" label="out" initialMarking="0"/>
<transition id="1" label="go" eft="1" lft="infini"/><transition id="2" label="go" eft="0.5" lft="3"/>
<arc place="1" transition="1" type="PlaceTransition" weight="2"/><arc place="2" transition="1" type="TransitionPlace" weight="1"/>
${more}</TPN>`;

test('each format has its intervals, and parse writes them back', async (t) => {
  const net = await parseNet('tr a ]1,3] [0,2[ p -> q\ntr b [2K,w[ q -> p\ntr c [0,w[ q ->\npl p (1)', {
    time: true,
  });
  t.deepEqual(intervalsOf(net), [']1,2[', '[2000,w[', '']);
  for (const write of [writeTina, writePnml, writeNetJson]) t.deepEqual(await parseNet(write(net)), net);
  const lasting = await readNet(net, { duration: { a: '(0.250, inf)', c: 3 } });
  t.deepEqual(intervalsOf(lasting), [']1,2[ ]0.25,w[', '[2000,w[', '[3,3]']);
  for (const write of [writePnml, writeNetJson]) t.deepEqual(await parseNet(write(lasting)), lasting);
  t.throws(() => writeTina(lasting), { message: /cannot hold the duration of transition "a"/ });
});

test("TINA's drawings and Roméo's files are read", async (t) => {
  const drawn = await parseNet(
    'p 1.0 2.0 {a b} 2 n\r\np 1.0 9.0 q 0 n {} n\r\nt 3.0 4.0 t c -2 -4 n go s\r\nt 3.0 8.0 u 0 w w\r\nn 1.0 1.0 n0 1 {two\r\nlines}\r\n' +
      'e {a b} 0.5 20.0 t 0.1 30.0 2 n\r\ne t q 1 n\r\ne q u ?-3 n\r\ne {a b} u ?1 n\r\nh name normal\r\n',
  );
  t.is(
    writeTina(drawn),
    'net name\npl {a b} (2)\npl q\ntr t : go ]1,3[ {a b}*2 -> q\ntr u {a b}?1 q?-3 ->\n',
  );
  const { transitions } = await parseNet(
    romeo(
      '<arc place="1" transition="2" type="read" weight="1"/><arc place="2" transition="2" type="logicalInhibitor" weight="3"/><arc place="1" transition="2" type="flush" weight="1"/>',
    ),
  );
  t.like(transitions, [
    {
      name: 'go',
      wait: '[1,w[',
      inputs: [{ place: 'p1', weight: 2 }],
      outputs: [{ place: 'p2', weight: 1 }],
    },
    { wait: '[0.5,3]', reads: [{ place: 'p1' }], inhibitors: [{ place: 'p2', weight: 3 }], resets: ['p1'] },
  ]);
});

test('without --time only the warning shows that there are intervals', async (t) => {
  const { net, warnings } = await parsed(TWO);
  t.regex(warnings.join(), /:1: .*Add --time/);
  for (const text of [writeNetJson(net), writePnml(net), romeo('')])
    t.regex((await parsed(text)).warnings.join(), /Add --time/);
  t.deepEqual((await parsed(TWO, { time: true })).warnings, []);
  t.is(await output(['st'], TWO), await output(['st'], TWO.replace('[1,2]', '')));
  const store = scratch(t)('store');
  await output(['stats', '--store', store], TWO.replace('[1,2]', ''));
  await output(['stats', '--store', store], TWO);
  refused(t, await hdaflow(['stats', '--store', store, '--time'], { input: TWO }), /no --time, not --time/);
});

test('what time cannot honour is refused by name', async (t) => {
  const ranked = `${TWO}pr a > b`;
  for (const [input, flags, pattern] of [
    [ranked, [], /:4: --time cannot honour priorities/],
    [await output(['parse'], ranked), [], /cannot honour the priorities/],
    ['p 0 0 p 1 n\nt 0 0 a 0 1 n\nt 0 0 b 0 1 n\ne a b 1 n\n', [], /:4: .*priorities/],
    ['tr a p!1 ->', [], /stopwatch/],
    [romeo('<arc place="1" transition="2" type="timedInhibitor" weight="1"/>'), [], /stopwatch/],
    [romeo('', '<scheduling gamma="1" omega="2"/>'), [], /preemption/],
    [romeo('<transition id="3" eft="a" lft="4"/>'), [], /"a" is no time/],
    [pnml('', '<inscription><value>[1,3]</value></inscription>'), [], /token ages/],
    [pnml('<timed><value>true</value></timed>'), [], /stochastic delays/],
    [read(fixture('transfer')), [], /marking-dependent weights/],
    [TWO, ['--semantics', 'a-priori'], /st semantics, and not for a-priori/],
    [TWO, ['--engine', 'symbolic'], /cannot take time/],
    [TWO, ['--wait', 'a=[2,1]'], /--wait: the interval \[2,1\] is empty/],
    [TWO, ['--wait', 'c=1'], /unknown transition "c"/],
    [TWO, ['--duration', '3'], /names no transition/],
    [TWO, ['--wait', 'a=[0.000001,1000]'], /more than 100,000,000 times/],
    ['tr a [0,1] [2,3] p ->', [], /:1: .* is empty/],
  ])
    refused(t, await hdaflow(['stats', '--time', ...flags], { input }), pattern);
  refused(
    t,
    await hdaflow(['check', 'G F p', '--time', '--fair', 'weak'], { input: TWO }),
    /cannot honour --fair/,
  );
});

test('the last word on an interval counts, and a table is read as spreadsheets save it', async (t) => {
  const file = scratch(t);
  const set = async (...flags) => intervalsOf(JSON.parse(await output(['parse', ...flags], TWO)));
  t.deepEqual(await set('--wait', 'b=5', '--wait', '*=]0,1]', '--wait', 'a=[0,w[', '--duration', 'b=2'), [
    '',
    ']0,1] [2,2]',
  ]);
  for (const table of [
    'transition,wait,duration\na,,"[2,5]"\nb,1.5,\n',
    'transition,wait,duration\na,,[2,5]\nb,1.5\n\n,,\n',
    '\uFEFFDuration;Transition;Wait\r\n[2,5];a;\r\n;b;1,5\r\n',
    'sep=;\rtransition;wait;duration;notes\r"a";;"[2;5]";"two\rlines"\rb;[1,5;1,5];;\r',
    Buffer.from('\uFEFFtransition\twait\tduration\r\n a \t\t[2, 5]\r\nb\t1.50E+00\t\r\n', 'utf16le'),
  ])
    t.deepEqual(await set('--times', file('times.csv', table)), ['[1,2] [2,5]', '[1.5,1.5]']);
  for (const [table, pattern] of [
    ['name,wait\na,1', /times.csv:1: a table of times has the columns/],
    ['transition,wait\na,1\nc,2', /times.csv:3: unknown transition "c"/],
    ['transition,wait\na,1,2', /times.csv:2: .*more fields/],
    ['transition;wait\na;1,000', /thousands or decimals/],
    ['transition,wait\na,01-Feb', /:2: "01-Feb" is no interval/],
  ])
    refused(t, await hdaflow(['parse', '--times', file('times.csv', table)], { input: TWO }), pattern);
  refused(
    t,
    await hdaflow(['parse', '--times', file('t.txt', 'transition,wait\n'), '-o', file('t.txt')], {
      input: TWO,
    }),
    /input/,
  );
});

test('the generated nets have the published numbers of classes', async (t) => {
  const counts = async (family, size) => {
    const { cellsByDim, starters } = await stats(generate(family, size), { classes: true, maxDim: 1 });
    return [cellsByDim[0], starters];
  };
  t.deepEqual(
    [await counts('crossing', 3), await counts('fischer', 4)],
    [
      [3101, 7754],
      [1296, 3860],
    ],
  );
});
