// Counting the solutions of a net's invariants, where those are its reachable markings.
import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { generate, stats } from 'hdaflow';
import { finished } from '../../../dist/base/task.js';
import { countsFrom } from '../../../dist/engines/symbolic/findings.js';
import { latticePoints } from '../../../dist/engines/symbolic/polytope/lattice-points.js';
import { polytopeFindings } from '../../../dist/engines/symbolic/polytope/polytope-findings.js';
import { Polytope } from '../../../dist/engines/symbolic/polytope/polytope.js';
import { Unsuitable } from '../../../dist/engines/symbolic/polytope/tableau.js';
import { hdaflow, scratch } from '../../support/cli.js';
import { modelOf } from '../../support/diagrams.js';
import { cases, netOf, runs } from '../../support/nets.js';
import { Reference } from '../../support/reference.js';

const counted = (net, rules) => {
  const model = modelOf(net, rules);
  return countsFrom(model, finished(polytopeFindings(model)));
};

function countsOf(cells) {
  const all = [...cells.values()];
  const cellsByDim = [];
  for (const { events } of all) cellsByDim[events.length] = (cellsByDim[events.length] ?? 0) + 1;
  const edges = (kind) => all.flatMap((cell) => cell.edges).filter((edge) => edge.kind === kind).length;
  const markings = all.filter(({ events }) => events.length === 0);
  const tokens = markings.map(({ marking }) => Object.values(marking));
  return {
    cellsByDim,
    starters: edges('starter'),
    terminators: edges('terminator'),
    missingUpperFaces: 0,
    deadlocks: markings.filter((cell) => cell.edges.length === 0).length,
    maxTokensInPlace: Math.max(...tokens.flat()),
    maxTokensPerMarking: Math.max(...tokens.map((each) => each.reduce((a, b) => a + b))),
  };
}

/** Clients go from state to state, and each state holds some of two resources. So there are three invariants. */
const clients = fc
  .record({
    holds: fc.array(fc.subarray(['a', 'b']), { minLength: 3, maxLength: 3 }),
    moves: fc.array(fc.tuple(fc.nat(3), fc.nat(3)), { maxLength: 2 }),
    isRound: fc.boolean(),
    tokens: fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 3, maxLength: 3 }),
    maxDim: fc.constantFrom(undefined, undefined, 1, 2),
  })
  .map(({ holds, moves, isRound, tokens: [s0, a, b], maxDim }) => {
    const held = [[], ...holds];
    const only = (state, other) =>
      held[state].filter((resource) => !held[other].includes(resource)).join(' ');
    const steps = [[0, 1], [1, 2], [2, 3], ...(isRound ? [[3, 0]] : []), ...moves];
    const arcs = steps.map(([from, to], at) => [
      `t${at}`,
      `s${from} ${only(to, from)} > s${to} ${only(from, to)}`,
    ]);
    const net = netOf({ s0, s1: 0, s2: 0, s3: 0, a, b }, Object.fromEntries(arcs));
    const rules = { semantics: 'a-posteriori', maxDim };
    return { net, rules, cells: new Reference(net, rules).explore(2000) };
  });

for (const [title, subjects, count] of [
  ['clients with resources', clients, 60],
  ['random nets', cases('plain', 'a-posteriori'), 100],
  ['nets with tests', cases('tests', 'st'), 30],
])
  test(`what is counted on a polytope is what the reference counts (${title})`, (t) => {
    let answered = 0;
    const property = fc.property(subjects, ({ net, rules, cells }) => {
      const counts = counted(net, rules);
      if (counts) assert.deepEqual(counts, countsOf(cells));
      answered += +(counts !== undefined);
    });
    fc.assert(property, runs(count));
    t.true(subjects === clients ? answered > count / 2 : answered < count);
  });

test('the whole points of a polytope are counted by weight', (t) => {
  let answered = 0;
  const list = (value) => fc.array(value, { minLength: 6, maxLength: 6 });
  const equation = fc.record({ factors: list(fc.constantFrom(-1, 0, 0, 1, 1)), constant: fc.nat(2) });
  const property = fc.property(
    fc.array(equation, { maxLength: 3 }),
    list(fc.nat(2)),
    fc.nat(10),
    (some, weights, degree) => {
      const equations = [{ factors: Array(6).fill(1), constant: 4 }, ...some];
      const expected = Array(degree + 1).fill(0n);
      for (let code = 0; code < 5 ** 6; code++) {
        const times = (factors) =>
          factors.reduce((sum, factor, at) => sum + factor * (Math.floor(code / 5 ** at) % 5), 0);
        if (
          equations.every(({ factors, constant }) => times(factors) === constant) &&
          times(weights) <= degree
        )
          expected[times(weights)]++;
      }
      try {
        const polytope = finished(Polytope.of(6, equations));
        if (polytope) assert.deepEqual(finished(latticePoints(polytope, { weights, degree })), expected);
        else assert.ok(expected.every((count) => count === 0n));
        answered += +(polytope !== undefined);
      } catch (error) {
        if (!(error instanceof Unsuitable)) throw error;
      }
    },
  );
  fc.assert(property, runs(60));
  t.true(answered > 10);
});

const locking = (clients, a, b) =>
  netOf(
    { clients, a, b, hasA: 0, hasBoth: 0, hasB: 0, hasBothAgain: 0, hasAAgain: 0 },
    {
      lockA: 'clients a > hasA',
      lockB: 'hasA b > hasBoth',
      freeA: 'hasBoth > hasB a',
      lockAAgain: 'hasB a > hasBothAgain',
      freeB: 'hasBothAgain > hasAAgain b',
      leave: 'hasAAgain > clients a',
    },
  );

test('long: a net with one solution that cannot be reached is left to the diagrams', async (t) => {
  t.is(counted(locking(32, 16, 16)), undefined);
  for (const net of [locking(32, 16, 16), locking(32, 16, 17)])
    t.deepEqual(
      await stats(net, { engine: 'symbolic', maxDim: 2 }),
      await stats(net, { engine: 'explicit', maxDim: 2 }),
    );
});

test('the counts agree with those of the diagrams where they have many digits', async (t) => {
  const net = generate('kanban', 6);
  t.like(await stats(net, { engine: 'symbolic' }), counted(net));
});

test('thousands of tokens are counted in a small budget, and a store keeps the result', async (t) => {
  const store = scratch(t)('store');
  const input = JSON.stringify(netOf({ p: 9000, q: 0, r: 0 }, { a: 'p > q', b: 'q > r', c: 'r > p' }));
  const first = await hdaflow(['stats', '--json', '--memory', '256M', '--timeout', '100', '--store', store], {
    input,
  });
  const choose = (n, k) => (k === 0n ? 1n : (choose(n - 1n, k - 1n) * n) / k);
  t.regex(first.stdout, new RegExp(`"cells":${choose(9005n, 5n)},"cellsByDim":\\[${choose(9002n, 2n)},`));
  t.is((await hdaflow(['resume', store])).stdout, first.stdout);
});

test('past the limit on dimension, only the reachability graph is counted', (t) => {
  const model = modelOf(netOf({ p: 10 ** 6, q: 0 }, { a: 'p > q' }));
  t.deepEqual(finished(polytopeFindings(model)), {
    markings: { count: 10 ** 6 + 1, maxTokensInPlace: 10 ** 6, maxTokensPerMarking: 10 ** 6 },
    firings: { count: 10 ** 6, fired: [0] },
    deadlocks: 1,
  });
});
