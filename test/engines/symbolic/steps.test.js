// The ways of counting the steps of a plain net that only some nets take, each broken off at random.
import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { stats } from 'hdaflow';
import { FINDERS } from '../../../dist/engines/symbolic/finders.js';
import { groupingsOf } from '../../../dist/engines/symbolic/orders/groupings.js';
import { skeletonOf } from '../../../dist/structure/skeleton.js';
import { BothEnds } from '../../../dist/engines/symbolic/sweeps/both-ends.js';
import { ProductTraversal } from '../../../dist/engines/symbolic/sweeps/product-traversal.js';
import { disturbed, modelOf } from '../../support/diagrams.js';
import { cases, copiesOf, netOf, runs } from '../../support/nets.js';
import { byDimension, Reference } from '../../support/reference.js';

const range = (length) => Array.from({ length }, (_, i) => i);
const seeds = fc.integer({ min: 1, max: 1e6 });
const findSteps = (automaton, sheet) => FINDERS.steps(automaton, sheet, {});

/** Counts the cases in which a kind of walk was taken, so that a test cannot pass without it. */
function watch(t, { prototype }) {
  const { stage } = prototype;
  const seen = { cases: 0, isTaken: false };
  prototype.stage = function (...args) {
    seen.isTaken = true;
    return stage.apply(this, args);
  };
  t.teardown(() => (prototype.stage = stage));
  seen.note = () => ([seen.cases, seen.isTaken] = [seen.cases + Number(seen.isTaken), false]);
  return seen;
}

/** Processes of two states and resources of one. Each move borrows some of the others, and a fork may start them all. */
const borrowingNets = fc
  .record({
    moves: fc.array(fc.record({ process: fc.nat(2), from: fc.nat(1), borrows: fc.subarray(range(5)) }), {
      maxLength: 5,
    }),
    copied: fc.subarray(range(5)),
    isForked: fc.boolean(),
  })
  .map(({ moves, copied, isForked }) => {
    const states = (process) => (process < 3 ? [`p${process}_0`, `p${process}_1`] : [`r${process}`]);
    const marked = [...range(5).map((process) => states(process)[0]), 'c0', 'c1', 'c2'];
    const loop = (places) => `${places.join(' ')} > ${places.join(' ')}`;
    const transitions = [
      ...range(3).flatMap((process) => [states(process).join(' > '), states(process).reverse().join(' > ')]),
      ...moves.map(({ process, from, borrows }) =>
        loop([states(process)[from], ...borrows.filter((other) => other > process).map((i) => states(i)[0])]),
      ),
      // These three could swap places.
      ...range(3).flatMap((copy) => copied.slice(-2).map((other) => loop([`c${copy}`, states(other)[0]]))),
      ...(isForked ? [`start > ${marked.join(' ')}`] : []),
    ];
    const places = [...range(5).flatMap(states), 'c0', 'c1', 'c2'];
    return netOf(
      {
        start: +isForked,
        ...Object.fromEntries(places.map((place) => [place, +(!isForked && marked.includes(place))])),
      },
      Object.fromEntries(transitions.map((move, index) => [`t${index}`, move])),
    );
  });

test.serial('the steps of independent processes that borrow agree with the reference', (t) => {
  const seen = watch(t, ProductTraversal);
  const rules = fc.record({
    semantics: fc.constant('a-posteriori'),
    maxDim: fc.constantFrom(undefined, 2, 3),
    autoconcurrency: fc.boolean(),
  });
  const property = fc.property(borrowingNets, rules, seeds, (net, given, seed) => {
    const reference = new Reference(net, given);
    const cells = reference.explore(5000);
    fc.pre(cells !== undefined);
    const model = modelOf(net, given);
    const processes = range(3).map((i) => [1 + 2 * i, 2 + 2 * i]);
    const others = skeletonOf(model).places.filter((place) => !processes.flat().includes(place));
    const found = disturbed(model, seed, [...processes, ...others.map((place) => [place])])(
      'steps',
      findSteps,
    );
    assert.deepEqual(found, {
      cellsByDim: byDimension([...cells.values()]),
      edges: reference.stats(cells).starters,
    });
    seen.note();
  });
  fc.assert(property, runs(25));
  t.true(seen.cases >= 20);
});

const times = (a, b) =>
  range(a.length + b.length - 1).map((k) => a.reduce((sum, x, i) => sum + x * (b[k - i] ?? 0n), 0n));

test.serial('long: large polynomials, summed from both ends, are the products of those of the parts', (t) => {
  const seen = watch(t, BothEnds);
  const COPIES = 40;
  const property = fc.property(
    cases('plain', 'a-posteriori', fc.constant(undefined)),
    seeds,
    ({ net, rules, cells }, seed) => {
      const part = byDimension([...cells.values()]).map(BigInt);
      const model = modelOf(copiesOf(net, COPIES), rules);
      const order = skeletonOf(model).places.map((place) => [place]);
      const { cellsByDim } = disturbed(model, seed, order)('steps', findSteps);
      assert.deepEqual(
        cellsByDim.map(BigInt),
        range(COPIES).reduce((product) => times(product, part), [1n]),
      );
      seen.note();
    },
  );
  fc.assert(property, runs(12));
  t.true(seen.cases >= 8);
});

test.serial('a process ends where it forks or joins, and gets a level of its own', async (t) => {
  const branch = (name) => range(3).map((i) => [`${name}_${i}`, `${name}${i} > ${name}${i + 1}`]);
  const places = ['a', 'b', 'c'].flatMap((name) => range(4).map((i) => `${name}${i}`));
  const net = netOf(
    Object.fromEntries(places.map((place) => [place, +(place === 'a0')])),
    Object.fromEntries([...['a', 'b', 'c'].flatMap(branch), ['fork', 'a3 > b0 c0'], ['join', 'b3 c3 > a0']]),
  );
  const [{ kind, graph }] = groupingsOf(skeletonOf(modelOf(net)));
  t.is(kind, 'processes');
  t.deepEqual(
    graph.variables.flat().map((place) => places[place]),
    places,
  );
  t.deepEqual(
    graph.variables.map(({ length }) => length),
    [4, 4, 4],
  );
  t.deepEqual(await stats(net, { engine: 'symbolic' }), await stats(net, { engine: 'explicit' }));
});
