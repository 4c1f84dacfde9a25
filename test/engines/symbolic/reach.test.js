// The methods for nets with many tokens or shared resources, and what is said of a net that is out of reach.
import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { generate, stats } from 'hdaflow';
import { Rehearsal } from '../../../dist/engines/symbolic/orders/rehearsal.js';
import { skeletonOf } from '../../../dist/structure/skeleton.js';
import { generated, hdaflow, scratch } from '../../support/cli.js';
import { modelOf } from '../../support/diagrams.js';
import { cases, netOf, runs } from '../../support/nets.js';

const range = (length) => Array.from({ length }, (_, i) => i);

/** The ways to place the tokens of the two outer stations, times those of the two that are coupled. */
function kanbanMarkings(tokens) {
  const n = BigInt(tokens);
  const station = ((n + 1n) * (n + 2n) * (n + 3n)) / 6n;
  return (
    (station ** 2n * (3n * n ** 5n + 30n * n ** 4n + 115n * n ** 3n + 210n * n ** 2n + 182n * n + 60n)) / 60n
  );
}

test.serial('long: twin places and more tokens change no count', async (t) => {
  const property = fc.asyncProperty(
    cases('plain', 'a-posteriori'),
    fc.constantFrom('p', 'q', 'r'),
    async ({ net, rules }, twin) => {
      const doubled = (arcs) => [
        ...arcs,
        ...arcs.filter(({ place }) => place === twin).map((arc) => ({ ...arc, place: 'twin' })),
      ];
      const places = net.places.map((place) => ({ ...place, tokens: place.tokens + 1 }));
      const larger = {
        places: [...places, { ...places.find(({ id }) => id === twin), id: 'twin' }],
        transitions: net.transitions.map(({ id, inputs, outputs }) => ({
          id,
          inputs: doubled(inputs),
          outputs: doubled(outputs),
        })),
      };
      const listed = await stats(larger, { ...rules, distinct: true, maxCells: 5000 });
      if (listed.complete)
        assert.deepEqual(await stats(larger, { ...rules, distinct: true, engine: 'symbolic' }), listed);
    },
  );
  await t.notThrowsAsync(fc.assert(property, runs(30)));
});

test.serial(
  'long: many tokens give the same counts by residues as by bigints, which --max-dim takes',
  async (t) => {
    const counts = async (more) => {
      const { cellsByDim, starters } = await stats(generate('kanban', 25), { engine: 'symbolic', ...more });
      return { cellsByDim, starters };
    };
    const whole = await counts();
    t.deepEqual([BigInt(whole.cellsByDim[0]), whole.cellsByDim.length], [kanbanMarkings(25), 101]);
    t.deepEqual(await counts({ maxDim: 100 }), whole);
  },
);

test('a rehearsal improves on a bad order, and keeps every place', (t) => {
  const skeleton = skeletonOf(modelOf(generate('kanban', 100)));
  const order = range(16).map((i) => [4 * (i % 4) + Math.floor(i / 4)]);
  const rehearsal = new Rehearsal(skeleton, { size: 2, order, work: 0 });
  const first = rehearsal.forecast;
  while (rehearsal.state.work < 2e6) rehearsal.step();
  t.true(first < Infinity && rehearsal.forecast < first / 10);
  t.deepEqual(
    rehearsal.state.order.flat().sort((a, b) => a - b),
    range(16),
  );
});

test.serial('forty clients that borrow from two servers are counted in little memory', async (t) => {
  const borrowing = range(40).flatMap((i) =>
    ['s', 'u'].map((server) => [`${server}${i}`, `c${i} ${server} > c${i} ${server}`]),
  );
  const net = netOf(
    { s: 1, u: 1, ...Object.fromEntries(range(40).map((i) => [`c${i}`, 1])) },
    Object.fromEntries(borrowing),
  );
  t.deepEqual((await stats(net, { engine: 'symbolic', memory: '8M' })).cellsByDim, [1, 80, 40 * 39]);
});

test.serial(
  'long: where the cells are out of reach, the markings, firings and deadlocks are given and marked',
  async (t) => {
    const pairs = range(60).flatMap((i) => range(i).map((j) => [`t${i}_${j}`, `p${i} p${j} > p${i} p${j}`]));
    const matchings = netOf(
      Object.fromEntries(range(60).map((i) => [`p${i}`, 1])),
      Object.fromEntries(pairs),
    );
    const expected = {
      complete: false,
      exactToDim: 1,
      cellsByDim: [1, 1770],
      deadlocks: 0,
      stop: { reason: 'memory-limit' },
    };
    t.like(await stats(matchings, { engine: 'symbolic', memory: '8M' }), expected);
    for (const engine of ['auto', 'explicit', 'symbolic']) {
      const found = await stats(generate('counter', 10_500), { engine });
      t.like(found, {
        complete: false,
        exactToDim: 1,
        cellsByDim: [10_501, 10_500],
        deadlocks: 1,
        stop: { reason: 'dimension-limit' },
      });
    }
  },
);

test.serial(
  '--verbose tells where the time went, the order and the peak, and changes no output',
  async (t) => {
    const args = ['stats', generated(scratch(t), 'kanban', 3), '--engine', 'symbolic'];
    const { stdout, stderr } = await hdaflow([...args, '--verbose']);
    t.is(stdout, (await hdaflow(args)).stdout);
    t.regex(
      stderr,
      /reading [\d.]+ s.*invariants [\d.]+ s, orders [\d.]+ s, markings [\d.]+ s, sweep [\d.]+ s/s,
    );
    t.regex(stderr, /[1-9][\d,]* nodes at the peak.*order chosen has 16 levels: .*"card1"/s);
  },
);

test.serial(
  'long: kanban 120 has the markings of the closed form, with two threads on diagrams',
  async (t) => {
    const told = [];
    const { cellsByDim, complete } = await stats(generate('kanban', 120), {
      workers: 2,
      onDiagnosis: (line) => told.push(line),
    });
    t.deepEqual([complete, cellsByDim[0], cellsByDim.length], [true, kanbanMarkings(120), 481]);
    t.regex(told.join(), /second thread/);
  },
);
