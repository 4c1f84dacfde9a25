import { join } from 'node:path';
import test from 'ava';
import { generate, language } from 'hdaflow';
import {
  fixture,
  generated,
  hdaflow,
  lines,
  output,
  read,
  records,
  refused,
  ROOT,
  scratch,
  start,
  until,
} from '../support/cli.js';
import { netOf } from '../support/nets.js';

const listed = async (net, ...flags) =>
  lines(await output(['language', ...flags], typeof net === 'string' ? net : JSON.stringify(net)));
const MINED = read(fixture('mined'));

test('long: copies of one event make all interval orders', async (t) => {
  const all = records(await output(['language', '--max-events', 8, '--json'], 'tr a p ->\npl p (8)'));
  t.deepEqual(
    Array.from({ length: 9 }, (_, size) => all.filter(({ events }) => events.length === size).length),
    [1, 1, 2, 5, 15, 53, 217, 1014, 5335],
  );
  t.deepEqual(all[0], { events: [], before: [], running: [] });
});

test("the paper's nets have the known languages", async (t) => {
  for (const [name, counts] of Object.entries({
    square: [6, 4],
    mutex: [5, 5],
    matchbox: [27, 12],
    contact: [11, 5],
  })) {
    const sizes = [[], ['--most-concurrent']].map(
      async (flags) => (await listed(read(fixture(name)), '--max-events', 1000, ...flags)).length,
    );
    t.deepEqual(await Promise.all(sizes), counts);
  }
  t.deepEqual(await listed(read(fixture('mutual-inhibitor')), '--max-events', 4, '--semantics', 'a-priori'), [
    'ε',
    'a',
    'b',
    'a || b',
  ]);
});

test('the text has sequence, overlap, running events, and pairs for the rest', async (t) => {
  const all = await listed('tr a p ->\npl p (4)', '--max-events', 4, '--accept', 'true');
  t.is(new Set(all).size, all.length);
  for (const text of ['a ; (a || a•)', '(a ; a) || a', '{a, a, a, a | 1<3, 1<4, 2<4}'])
    t.true(all.includes(text), text);
});

test('hidden events do not count, and a path may have to end in a final marking', async (t) => {
  t.deepEqual(await listed(MINED, '--max-events', 3, '--accept', 'final'), [
    'register ; "send invoice" ; ship',
  ]);
  t.deepEqual(
    await listed(MINED, '--max-events', 2, '--accept', 'final', '--hide', 'remind,check stock,send invoice'),
    ['register ; ship'],
  );
});

test('an infinite automaton has a finite language up to any size', async (t) => {
  t.is((await listed('tr a -> p', '--max-events', 4)).length, 1 + 1 + 2 + 5 + 15);
  const growing = netOf({ p: 1, q: 0 }, { make: 'p > p q', use: 'q >' });
  t.true((await listed(growing, '--max-events', 3)).includes('make ; (use || make)'));
  for (const [net, pattern] of [
    [JSON.stringify(growing), /hidden transitions alone.*"q"/],
    ['tr make -> p', /"make" consumes nothing/],
  ])
    refused(t, await hdaflow(['language', '--max-events', 1, '--hide', 'make'], { input: net }), pattern, 3);
});

test('a limit ends the listing, and what it has listed stands', async (t) => {
  const net = generated(scratch(t), 'philosophers', 30);
  for (const [flags, pattern] of [
    [['--timeout', 0.5], /--timeout/],
    [['--max-cells', 200], /200 cells/],
    [['--memory', '1M', '--most-concurrent'], /--memory/],
  ]) {
    const result = await hdaflow(['language', net, '--max-events', 30, '--json', ...flags]);
    refused(t, result, pattern, 3);
    t.true(result.stdout === '' || records(result.stdout)[0].events.length === 0);
  }
});

test('ipomsets come as they are found, until a signal or the reader ends that', async (t) => {
  const {
    child,
    output: sofar,
    ended,
  } = start(['language', generated(scratch(t), 'philosophers', 100), '--max-events', 50]);
  await until(() => sofar.stdout.includes('||'));
  child.kill('SIGINT');
  t.like(await ended, { code: 130 });
  for await (const { events } of language(generate('philosophers', 100), { maxEvents: 50 }))
    if (events.length === 2) break;
});

test('bad usage gets one message, and an empty language an empty file', async (t) => {
  const [net, file] = [join(ROOT, 'fixtures/square.pnml'), scratch(t)];
  refused(t, await hdaflow(['language', net]), /--max-events needs/);
  refused(t, await hdaflow(['language', net, '--max-events', 2, '--accept', 'EF p1']), /one cell/);
  refused(
    t,
    await hdaflow(['language', net, '--max-events', 2, '--hide', 'z', '-o', file('out.txt', 'old')]),
    /no action "z"/,
  );
  t.is(read(file('out.txt')), 'old');
  await output(['language', net, '--max-events', 2, '--accept', 'false', '-o', file('out.txt')]);
  t.is(read(file('out.txt')), '');
});
