import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { analyze } from 'hdaflow';
import { cases, KINDS, runs } from '../support/nets.js';
import { byDimension, markingKey } from '../support/reference.js';

const alternatingSum = (counts) => counts.reduce((sum, count, d) => sum + (d % 2 === 0 ? count : -count), 0);

test.serial(
  'Betti numbers, their alternating sum and the maximal cells are those of the reference',
  async (t) => {
    const property = fc.asyncProperty(
      cases('tests', 'a-posteriori'),
      async ({ net, rules, reference, cells }) => {
        const { betti, euler, cellsByDim, maximalCellsByDim } = await analyze(net, rules);
        assert.deepEqual(betti, reference.betti(cells));
        assert.deepEqual([alternatingSum(betti), euler], Array(2).fill(alternatingSum(cellsByDim)));
        const faces = new Set([...cells.values()].flatMap((cell) => reference.faces(cell)));
        const maximal = [...cells].filter(([key]) => !faces.has(key)).map(([, cell]) => cell);
        assert.deepEqual(maximalCellsByDim, byDimension(maximal, cellsByDim.length));
      },
    );
    await t.notThrowsAsync(fc.assert(property, runs(80)));
  },
);

/** The cells in which a path may end. Running copies that differ only in memory make several. */
function replay(reference, path) {
  const ids = (events) =>
    events
      .map(({ id }) => id)
      .sort()
      .join();
  return path.reduce(
    (cells, step) =>
      cells
        .flatMap((cell) => reference.edges(cell))
        .filter(({ kind, events }) => kind === step.kind && ids(events) === step.events.toSorted().join())
        .map(({ to }) => to)
        .filter(({ marking }) => markingKey(marking) === markingKey(step.marking)),
    [reference.initial],
  );
}

for (const [kind, semantics] of KINDS) {
  test.serial(`every trace replays and is shortest (${kind}, ${semantics})`, async (t) => {
    const property = fc.asyncProperty(
      cases(kind, semantics),
      fc.nat(),
      async ({ net, rules, reference, cells }, pick) => {
        const all = [...cells.values()];
        // The free marking of a higher cell is often no marking of the net, so both answers occur.
        const goal = markingKey(all[pick % all.length].marking);
        const { deadlock, reach } = await analyze(net, { ...rules, reach: goal || '0', maximal: false });
        const searches = [
          [deadlock, (cell) => reference.edges(cell).length === 0],
          [reach, (cell) => markingKey(cell.marking) === goal],
        ];
        for (const [{ status, path }, fits] of searches) {
          const isGoal = (cell) => cell.events.length === 0 && fits(cell);
          const nearest = all.find(isGoal);
          assert.equal(status, nearest ? 'reachable' : 'unreachable');
          assert.equal(path?.length, nearest?.distance);
          assert.ok(!nearest || replay(reference, path).some(isGoal));
        }
      },
    );
    await t.notThrowsAsync(fc.assert(property, runs(25)));
  });
}
