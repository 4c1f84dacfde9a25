// Nets too large for the reference, whose counts follow from arithmetic or from the other expander.
import test from 'ava';
import fc from 'fast-check';
import { generate } from 'hdaflow';
import { explicitStats as stats } from '../../support/library.js';
import { copiesOf, netOf, nets, runs } from '../../support/nets.js';

test.serial('counts beyond 2^53 are exact', async (t) => {
  // Each loop rests or runs, so one marking carries 2^60 cells.
  const counted = await stats(copiesOf(netOf({ p: 1 }, { a: 'p > p' }), 60));
  t.like(counted, { cells: 2n ** 60n, starters: 30n * 2n ** 60n, dimension: 60 });
});

test.serial('token counts beyond 2^32 are exact', async (t) => {
  const net = netOf({ p: 2 ** 52, q: 2 }, { a: 'q > p' });
  t.like(await stats(net), { cellsByDim: [3, 2, 1], maxTokensInPlace: 2 ** 52 + 2 });
});

test.serial('long: a deep and narrow net is walked to its end', async (t) => {
  t.like(await stats(generate('counter', 300_000), { maxDim: 1, memory: '1M' }), {
    cellsByDim: [300_001, 300_000],
  });
});

test.serial('no marking is lost when hundreds of events share hints', async (t) => {
  const ring = (name, length) =>
    Array.from({ length }, (_, i) => [`${name}${i}`, `${name}${(i + 1) % length}`]);
  const arcs = [...ring('x', 300), ...ring('y', 250)];
  const tokens = Object.fromEntries(arcs.map(([place]) => [place, /^.0$/.test(place) ? 1 : 0]));
  const moves = Object.fromEntries(arcs.map(([from, to], i) => [`t${(i * 37) % 550}`, `${from} > ${to}`]));
  t.like(await stats(netOf(tokens, moves), { workers: 2 }), { cellsByDim: [75_000, 150_000, 75_000] });
});

test.serial('long: a safe net whose conflicts never repeat is counted as it is listed', async (t) => {
  // Each event takes two tokens from a board, so there is one large group, and another at each marking.
  const random = fc.sample(fc.noBias(fc.uniqueArray(fc.nat(17), { minLength: 2, maxLength: 2 })), {
    seed: 5,
    numRuns: 34,
  });
  const board = Object.fromEntries(Array.from({ length: 18 }, (_, i) => [`p${i}`, 1]));
  const net = netOf(board, Object.fromEntries(random.map(([a, b], i) => [`t${i}`, `p${a} p${b} >`])));
  const counted = await stats(net);
  t.true(counted.cellsByDim[0] > 10_000);
  t.like(await stats(net, { distinct: true }), counted);
});

test.serial(
  'long: on products of random nets, counting in little memory agrees with walking every cell',
  async (t) => {
    const property = fc.asyncProperty(nets('tests'), fc.integer({ min: 2, max: 9 }), async (net, most) => {
      const one = await stats(net, { maxCells: 300 });
      fc.pre(one.complete && one.cells > 6);
      const product = copiesOf(net, Math.min(most, Math.floor(Math.log(40_000) / Math.log(one.cells))));
      const walked = await stats(product, { expander: 'general' });
      t.deepEqual(await stats(product), walked);
      t.deepEqual(await stats(product, { memory: '1M' }), walked);
    });
    await fc.assert(property, runs(20));
  },
);

test.serial('the expanders agree where places fill up long after the start', async (t) => {
  const late = ['x', 'y', 'z'];
  const net = netOf(
    { p: 600, lock: 1, q: 0, x: 0, y: 0, z: 0, on: 2, off: 0 },
    {
      drip: 'p lock > q lock',
      flip: 'on > off',
      flop: 'off > on',
      burst: [
        '>',
        { inputs: [{ place: 'q', weight: 290 }], outputs: late.map((place) => ({ place, weight: 70_000 })) },
      ],
    },
  );
  const counted = await stats(net);
  t.is(counted.maxTokensInPlace, 140_000);
  t.is(counted.cellsByDim[0], 3 * (601 + 311 + 21));
  t.deepEqual(await stats(net, { expander: 'general' }), counted);
});
