import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { analyze } from 'hdaflow';
import { cases, KINDS, runs, SEMANTICS } from '../support/nets.js';
import { byDimension, markingKey, replay } from '../support/reference.js';

const alternatingSum = (counts) => counts.reduce((sum, count, d) => sum + (d % 2 === 0 ? count : -count), 0);

test.serial(
  'long: Betti numbers, their alternating sum and the maximal cells are those of the reference',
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

const SEARCHES = [
  ...KINDS.map(([kind, semantics]) => ['explicit', kind, semantics]),
  ['symbolic', 'plain', 'a-posteriori'],
  ['symbolic', 'tests', 'a-priori', fc.constant(1)],
  ...SEMANTICS.map((semantics) => ['symbolic', 'tests', semantics]),
];

for (const [engine, kind, semantics, maxDim] of SEARCHES) {
  test.serial(
    `every path replays, and is shortest unless it says so (${engine}, ${kind}, ${semantics}${maxDim ? ', dimension 1' : ''})`,
    async (t) => {
      const property = fc.asyncProperty(
        cases(kind, semantics, maxDim),
        fc.nat(),
        fc.array(fc.nat(), { minLength: 1, maxLength: 3 }),
        async ({ net, rules, reference, cells }, pick, picks) => {
          const all = [...cells.values()];
          // The free marking of a higher cell is often no marking of the net, so both answers occur.
          const goal = markingKey(all[pick % all.length].marking);
          const ids = picks.map((index) => net.transitions[index % net.transitions.length].id);
          const copies = (list, id) => list.filter((other) => other === id).length;
          const found = await analyze(net, {
            ...rules,
            engine,
            reach: goal || '0',
            together: ids.join(),
            maximal: false,
          });
          const searches = [
            [found.deadlock, (cell) => cell.events.length === 0 && reference.edges(cell).length === 0],
            [found.reach, (cell) => cell.events.length === 0 && markingKey(cell.marking) === goal],
            [
              found.together,
              ({ events }) =>
                ids.every(
                  (id) =>
                    copies(
                      events.map((event) => event.id),
                      id,
                    ) >= copies(ids, id),
                ),
            ],
          ];
          for (const [{ status, path, shortest }, isGoal] of searches) {
            const nearest = all.find(isGoal);
            assert.equal(status, nearest ? 'reachable' : 'unreachable');
            if (engine === 'explicit' || shortest !== false) assert.equal(path?.length, nearest?.distance);
            assert.ok(!nearest || replay(reference, path).some(isGoal));
          }
          const started = new Set(all.flatMap(({ events }) => events.map(({ id }) => id)));
          const dead = net.transitions.map(({ id }) => id).filter((id) => !started.has(id));
          assert.deepEqual(found.deadTransitions, dead.sort());
        },
      );
      await t.notThrowsAsync(
        fc.assert(property, runs(engine === 'explicit' ? 25 : kind === 'plain' || maxDim ? 20 : 6)),
      );
    },
  );
}
