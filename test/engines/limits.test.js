import test from 'ava';
import { analyze } from 'hdaflow';
import { countKeys, KeyBuffer } from '../../dist/base/keys/key-buffer.js';
import { StateSpace } from '../../dist/engines/encoding/state-space.js';
import { expanderFor, plainExpanderFor } from '../../dist/engines/explicit/expanders/choose.js';
import { modelOf } from '../support/diagrams.js';
import fc from 'fast-check';
import { stats } from 'hdaflow';
import { fixture, generated, hdaflow, lines, records, refused, scratch } from '../support/cli.js';
import { cases, netOf, runs } from '../support/nets.js';

const on = (net, ...args) => hdaflow(args, { input: JSON.stringify(net) });
const PUMP = netOf({ p: 1, q: 0, heap: 0 }, { a: 'p > q', b: 'q > p heap' });

test.serial('an unbounded net is named, with the place and the firings that pump it', async (t) => {
  const result = await on(PUMP, 'stats', '--json');
  refused(t, result, /unbounded.*"heap"/, 3);
  t.regex(result.stderr, /\ba\b.*\bb\b/);
  t.like(JSON.parse(result.stdout), { complete: false, reason: 'unbounded' });
});

test.serial('long: a bounded net is never called unbounded, however much it grows', async (t) => {
  t.like(await stats(netOf({ p: 200_000, q: 0 }, { a: 'p > q' }), { maxDim: 1 }), { complete: true });
  const guarded = netOf(
    { p: 1, q: 0 },
    { a: ['p > p q', { inhibitors: [{ place: 'q', weight: 100_000 }] }] },
  );
  t.like(await stats(guarded), { complete: true, maxTokensInPlace: 100_000 });
  const property = fc.asyncProperty(cases('tests', 'a-posteriori'), async ({ net, rules }) => {
    t.not((await stats(net, { ...rules, maxCells: 2 })).stop.reason, 'unbounded');
  });
  await fc.assert(property, runs(60));
});

test.serial('long: where boundedness is undecidable, growth gets a warning', async (t) => {
  const net = netOf({ p: 1, q: 0 }, { a: 'p > p q' });
  net.transitions[0].inputs.push({ place: 'q', weight: '#(q)' });
  net.transitions[0].outputs[1].weight = '#(q) + 1';
  const aborter = new AbortController();
  const onWarning = (message) => {
    t.regex(message, /keep growing: place "q"/);
    aborter.abort();
  };
  t.like(await stats(net, { onWarning, signal: aborter.signal }), {
    stop: { reason: 'interrupted' },
  });
});

test.serial('with a limit, an infinite automaton gives a prefix whose loose ends are marked', async (t) => {
  const { code, stdout } = await on(PUMP, 'explore', '--max-cells', 25);
  const [cells, unexplored] = ['cell', 'unexplored'].map((type) =>
    records(stdout).filter((line) => line.type === type),
  );
  const targets = cells.flatMap((cell) => [...cell.starters, ...cell.terminators]).map(({ to }) => to);
  t.is(code, 3);
  t.is(cells.length, 25);
  t.deepEqual(
    unexplored.map(({ id }) => id),
    targets.filter((to) => !cells.some(({ id }) => id === to)),
  );
  t.like(records(stdout).at(-1), { type: 'end', complete: false });
});

test.serial('a limit that the automaton just meets leaves it complete', async (t) => {
  t.like(await stats(fixture('square'), { maxCells: 9 }), { complete: true, cells: 9 });
  t.like(await stats(fixture('square'), { maxCells: 8 }), { complete: false, cells: 8 });
});

test.serial('a timeout is heard inside a marking with millions of cells', async (t) => {
  const file = scratch(t);
  const result = await hdaflow([
    'explore',
    generated(file, 'referendum', 18),
    '--timeout',
    0.2,
    '--cells-csv',
    file('out'),
    '--csv',
    '-',
    '-q',
  ]);
  refused(t, result, /--timeout/, 3);
  t.regex(lines(result.stdout)[1], /^referendum-18,a-posteriori,false,/);
});

test.serial('a transition with no inputs is named, with the flags that bound it', async (t) => {
  refused(
    t,
    await hdaflow(['dot', fixture('preset-free')]),
    /"a" consumes nothing.*--max-dim.*--no-autoconcurrency/,
    3,
  );
  t.like(await stats(fixture('preset-free'), { maxDim: 3 }), { cellsByDim: [1, 1, 1, 1] });
  t.like(await stats(fixture('preset-free'), { autoconcurrency: false }), { cellsByDim: [1, 1] });
});

test.serial('an event that turns out to consume nothing at run time is named too', async (t) => {
  const net = netOf({ p: 1, q: 0 }, { clear: ['>', { resets: ['p'] }] });
  refused(t, await on(net, 'stats'), /"clear" consumes nothing.*--max-dim/, 3);
});

test.serial('long: billions of tokens get a message that names --max-dim', async (t) => {
  for (const command of ['stats', 'st'])
    refused(t, await on(netOf({ p: 4e9 }, { a: 'p >' }), command), /--max-dim/, 3);
});

test.serial('token counts stop at their limit and never wrap around', async (t) => {
  const squaring = netOf(
    { p: 2, fuel: 10 },
    { a: ['fuel >', { outputs: [{ place: 'p', weight: '#(p)^2' }] }] },
  );
  refused(t, await on(squaring, 'stats', '--max-dim', 1), /"p".*2\^53/, 3);
  refused(t, await on(netOf({ p: 2 ** 53 - 1, q: 1 }, { a: 'q > p' }), 'stats'), /"p".*2\^53/, 3);
});

test.serial(
  'long: the general expander and the path search go through a very wide marking in parts',
  async (t) => {
    // The successors of the first marking take some 2,400 times 150 words.
    const width = 2400;
    const tokens = {
      go: 1,
      ...Object.fromEntries(
        Array.from({ length: width }, (_, i) => [
          [`p${i}`, 1],
          [`q${i}`, 0],
        ]).flat(),
      ),
    };
    const net = netOf(
      tokens,
      Object.fromEntries(Array.from({ length: width }, (_, i) => [`t${i}`, `go p${i} > q${i}`])),
    );
    const space = new StateSpace(modelOf(net), 'general');
    for (const expander of [
      expanderFor(space, 0),
      plainExpanderFor(space),
      plainExpanderFor(new StateSpace(modelOf(net))),
    ]) {
      const [key, out] = [space.initialKey(), new KeyBuffer()];
      t.is(expander.expand(key, 0, key.length, out), 0);
      t.true(countKeys(out.words, 0, out.end) < width);
    }
    t.deepEqual((await stats(net, { expander: 'general' })).cellsByDim, [width + 1, width]);
    const marking = Object.keys(tokens)
      .filter((place) => place[0] === 'p' && place !== 'p2399')
      .concat('q2399')
      .join('+');
    t.is(
      (await analyze(net, { engine: 'explicit', maximal: false, reach: marking })).reach.path[0].events[0],
      't2399',
    );
  },
);
