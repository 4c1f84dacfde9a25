import test from 'ava';
import { generate, sample } from 'hdaflow';
import { fixture, generated, hdaflow, lines, output, records, refused, scratch } from '../support/cli.js';
import { cellsOf } from '../support/library.js';
import { netOf } from '../support/nets.js';
import { Reference } from '../support/reference.js';

/** Pearson's statistic, in standard deviations from what uniform draws give on average. */
function deviation(keys, all) {
  const expected = keys.length / all.length;
  const counts = new Map(all.map((key) => [key, 0]));
  for (const key of keys) counts.set(key, counts.get(key) + 1);
  const statistic = [...counts.values()].reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0);
  return (statistic - (all.length - 1)) / Math.sqrt(2 * (all.length - 1));
}

// The branches of its diagram differ in size, so choosing edges evenly would not do.
const LOPSIDED = netOf(
  { p: 3, q: 0, r: 1, s: 0 },
  { a: 'p > q', b: ['r > s', { inhibitors: [{ place: 'q', weight: 2 }] }], c: 'q >' },
);

for (const engine of ['symbolic', 'explicit']) {
  test.serial(`every cell is as likely as any other, of all and of one dimension (${engine})`, async (t) => {
    for (const [semantics, dim] of [['a-posteriori'], ['a-priori'], ['a-priori', 2]]) {
      const reference = new Reference(LOPSIDED, { semantics });
      const all = [...reference.explore()].filter(
        ([, { events }]) => events.length === (dim ?? events.length),
      );
      const drawn = await cellsOf(sample(LOPSIDED, { semantics, dim, engine, count: 10_000, seed: 5 }));
      const keys = drawn.map(({ marking, conclist }) =>
        reference.key({ marking, events: conclist.map((id) => ({ id })) }),
      );
      const known = all.map(([key]) => key);
      t.is(keys.length, 10_000);
      t.deepEqual([...new Set(keys)].sort(), known.sort());
      t.true(Math.abs(deviation(keys, known)) < 3.5);
    }
  });
}

test.serial('draws among 10^69 cells reach the last level as evenly as the first', async (t) => {
  const net = generate('philosophers', 100);
  const drawn = await cellsOf(sample(net, { count: 2000 }));
  const [first, ...others] = [1, 37, 100].map(
    (n) => drawn.filter(({ conclist }) => conclist.includes(`release${n}`)).length,
  );
  t.true(first > 50);
  for (const count of others) t.true(Math.abs(count - first) < 4 * Math.sqrt(2 * first));
});

test.serial(
  'a sample says so, follows its seed, has the lines of explore, and is read by stages and sinks',
  async (t) => {
    const args = ['sample', fixture('matchbox'), '--count', 60, '--seed'];
    const text = await output([...args, 1]);
    t.is(await output([...args, 1]), text);
    t.not(await output([...args, 2]), text);
    t.deepEqual(records(text)[0].sample, { count: 60, seed: 1 });
    t.like(records(text).at(-1), { complete: true, filtered: true, cells: 60 });
    const whole = new Set(lines(await output(['explore', fixture('matchbox')])));
    t.true(
      lines(text)
        .slice(1, -1)
        .every((line) => whole.has(line)),
    );
    const truncated = await output(['truncate', 1], text);
    t.deepEqual(records(truncated)[0].sample, { count: 60, seed: 1 });
    t.like(JSON.parse(await output(['stats', '--json'], text)), { cells: 60, filtered: true });
    t.is(lines(await output(['cells-csv'], text)).length, 61);
    for (const sink of ['dot', 'st']) t.true((await output([sink], text)).length > 1000);
    const aut = lines(await output(['aut'], text));
    const [, edges, states] = /des \(0, ?(\d+), ?(\d+)\)/.exec(aut[0]).map(Number);
    t.is(edges, aut.length - 1);
    t.true(states <= 25);
  },
);

test.serial('a G-net is sampled too, and bad requests are named', async (t) => {
  t.is(records(await output(['sample', fixture('transfer'), '--count', 7])).length, 9);
  const none = await hdaflow(['sample', fixture('square'), '--count', 3, '--dim', 5]);
  t.regex(none.stderr, /no cell of dimension 5/);
  refused(t, await hdaflow(['sample', fixture('square')]), /--count/);
  refused(t, await hdaflow(['sample', fixture('square'), '--count', 0]), /--count/);
  const stream = await output(['explore', fixture('square')]);
  refused(t, await hdaflow(['sample', '--count', 1], { input: stream }), /takes a net/);
});

test.serial('a sample that a limit stops says so, and goes on from its store', async (t) => {
  const file = scratch(t);
  const args = ['sample', generated(file, 'ring', 40), '--semantics', 'a-priori', '--count', 5];
  const stopped = await hdaflow([...args, '--store', file('store'), '--timeout', 0.02]);
  t.is(stopped.code, 3);
  t.like(records(stopped.stdout).at(-1), { complete: false, reason: 'timeout' });
  t.like(records(await output([...args, '--store', file('store')])).at(-1), { complete: true, cells: 5 });
  const endless = await hdaflow([
    'sample',
    fixture('square'),
    '--count',
    1e12,
    '--timeout',
    0.3,
    '-o',
    '/dev/null',
  ]);
  t.is(endless.code, 3);
});
