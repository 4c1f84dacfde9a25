import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { generate, stats } from 'hdaflow';
import { cases, copiesOf, netOf, runs, SEMANTICS } from '../../support/nets.js';

for (const [title, arbitrary] of Object.entries({
  'plain nets': cases('plain', 'a-posteriori'),
  'nets with tests and capacities, up to dimension 1': fc.oneof(
    ...['a-posteriori', 'a-priori', 'st'].map((semantics) => cases('tests', semantics, fc.constant(1))),
  ),
  'nets with tests and capacities in all dimensions': fc.oneof(
    ...SEMANTICS.map((semantics) => cases('tests', semantics)),
  ),
})) {
  test.serial(`both engines count ${title} as the reference does`, async (t) => {
    const property = fc.asyncProperty(arbitrary, async (given) => {
      const count = (engine) => stats(given.net, { ...given.rules, engine, distinct: true });
      const [symbolic, explicit] = await Promise.all([count('symbolic'), count('explicit')]);
      assert.deepEqual(symbolic, { ...symbolic, ...given.reference.stats(given.cells) });
      assert.deepEqual(symbolic, explicit);
    });
    await t.notThrowsAsync(fc.assert(property, runs(30)));
  });
}

test.serial(
  'long: the engines agree on nets of sequential processes, whose places share levels',
  async (t) => {
    for (const net of [generate('philosophers', 6), generate('kanban', 2), generate('referendum', 6)]) {
      for (const rules of [{}, { maxDim: 2 }, { autoconcurrency: false }]) {
        const count = (engine) => stats(net, { ...rules, engine, distinct: true });
        t.deepEqual(await count('symbolic'), await count('explicit'));
      }
    }
  },
);

test.serial('counts of hundreds of digits are exact', async (t) => {
  const net = copiesOf(netOf({ p: 1, q: 0 }, { a: 'p > q' }), 700);
  const found = await stats(net, { distinct: true });
  t.like(found, {
    cells: 3n ** 700n,
    starters: 700n * 3n ** 699n,
    deadlocks: 1,
    distinctConclists: 2n ** 700n,
  });
  t.deepEqual([found.cellsByDim[0], found.cellsByDim[699], found.cellsByDim[700]], [2n ** 700n, 1400, 1]);
});

test.serial('long: 50,000 places overflow no stack', async (t) => {
  const net = copiesOf(netOf({ p: 1, q: 0 }, { a: 'p > q' }), 25_000);
  const { cellsByDim } = await stats(net, { engine: 'symbolic', maxDim: 1 });
  t.true(cellsByDim[0] === 2n ** 25_000n);
});
