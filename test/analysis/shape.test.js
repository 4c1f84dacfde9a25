// What analyze, draw and report read off the diagram of the cells.
import test from 'ava';
import { analyze, generate, readNet, stats } from 'hdaflow';
import { fixture, generated, hdaflow, lines, output, read, records, scratch } from '../support/cli.js';
import { copiesOf, netOf, SEMANTICS } from '../support/nets.js';

test.serial(
  'both engines give the same pairs, maximal cells and lines for them, in every semantics',
  async (t) => {
    const file = scratch(t);
    for (const semantics of SEMANTICS) {
      const [listed, onDiagrams] = await Promise.all(
        ['explicit', 'symbolic'].map(async (engine) => {
          const listMaximal = file(`${engine}.jsonl`);
          const options = { semantics, engine, concurrent: true, listMaximal };
          const { concurrent, maximalCellsByDim } = await analyze(generate('ring', 4), options);
          return { concurrent, maximalCellsByDim, lines: lines(read(listMaximal)).sort() };
        }),
      );
      t.deepEqual(onDiagrams, listed);
      t.true(listed.concurrent.length > 0);
    }
  },
);

test.serial('a transition that runs beside itself is a pair', async (t) => {
  const net = netOf({ p: 2, q: 0, r: 1 }, { a: 'p > q', b: 'r >', c: 'r > q' });
  const pairs = [
    ['a', 'a'],
    ['a', 'b'],
    ['a', 'c'],
  ];
  for (const engine of ['explicit', 'symbolic']) {
    t.deepEqual((await analyze(net, { engine, concurrent: true })).concurrent, pairs);
    t.deepEqual(
      (await analyze(net, { engine, concurrent: true, autoconcurrency: false })).concurrent,
      pairs.slice(1),
    );
  }
});

test.serial('long: the one maximal cell among 3^200 is listed', async (t) => {
  const listMaximal = scratch(t)('maximal.jsonl');
  const { maximalCellsByDim } = await analyze(copiesOf(netOf({ p: 1, q: 0 }, { a: 'p > q' }), 200), {
    listMaximal,
  });
  t.deepEqual(maximalCellsByDim, [...Array(200).fill(0), 1]);
  const [, cell, end] = records(read(listMaximal));
  t.is(cell.conclist.length, 200);
  t.like(end, { complete: true, cells: 1 });
});

test.serial('the ring family is that of the sample, and its counts are those of listing', async (t) => {
  for (const semantics of SEMANTICS) {
    const options = { semantics, distinct: true };
    const listed = await stats(await readNet(fixture('ring-4')), { ...options, engine: 'explicit' });
    t.deepEqual(await stats(generate('ring', 4), { ...options, engine: 'symbolic' }), listed);
  }
});

test.serial('a transition that starts without end is named, whatever bounds the others', async (t) => {
  const net = netOf({ p: 1, q: 0 }, { a: 'p > q', idle: ['>', { reads: [{ place: 'q', weight: 1 }] }] });
  for (const semantics of SEMANTICS) {
    const { stop } = await stats(net, { semantics, engine: 'symbolic' });
    t.is(stop.reason, 'endless-event');
    t.regex(stop.message, /"idle"/);
  }
});

test.serial('the matrix groups equal rows, and keeps names as text', async (t) => {
  const choices = Object.fromEntries(
    Array.from({ length: 2000 }, (_, i) => [`<${i}>`, i % 2 ? 'p >' : 'q >']),
  );
  const input = JSON.stringify(netOf({ p: 1, q: 1 }, choices));
  const svg = await output(['draw', '--what', 'concurrency', '--engine', 'symbolic'], input);
  t.true(svg.length < 5000);
  t.regex(svg, />&#60;0&#62;, &#60;2&#62;, [^<]*&#60;16&#62; and 991 more</);
  t.regex(
    await output(['draw', fixture('square'), '--what', 'concurrency', '--format', 'tikz']),
    /\\begin\{tikzpicture\}/,
  );
});

test.serial(
  'long: the report of a huge net has its maximal cells, matrix, dead transitions and deadlock',
  async (t) => {
    const page = await output(['report', generated(scratch(t), 'philosophers', 40)]);
    for (const pattern of [
      /maximal/i,
      /run together/i,
      /dead transitions/i,
      /deadlock/i,
      /×10<sup>27<\/sup>/,
    ])
      t.regex(page, pattern);
  },
);

test.serial(
  'long: analyze goes on from its store in slices, and a diagram that does not fit says so',
  async (t) => {
    const file = scratch(t);
    const args = [
      'analyze',
      '--json',
      '--concurrent',
      generated(file, 'ring', 24),
      '--semantics',
      'a-priori',
      '--engine',
      'symbolic',
    ];
    let result;
    let slices = 0;
    do result = await hdaflow([...args, '--store', file('store'), '--timeout', 0.1 * ++slices]);
    while (result.code === 3);
    t.true(slices > 1);
    t.is(result.stdout, await output(args));
    const { stop } = await stats(generate('ring', 400), {
      semantics: 'a-priori',
      engine: 'symbolic',
      memory: '1M',
    });
    t.is(stop.reason, 'memory-limit');
  },
);
