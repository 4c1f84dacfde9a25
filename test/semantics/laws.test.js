import assert from 'node:assert/strict';
import test from 'ava';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { explore, stats, symmetrize, truncate } from 'hdaflow';
import { cellsOf, written } from '../support/library.js';
import { longIf } from '../support/long.js';
import { cases, KINDS, runs, SEMANTICS } from '../support/nets.js';
import { markingKey } from '../support/reference.js';

const law = (title, arbitrary, count, check) =>
  test.serial(title, (t) => t.notThrowsAsync(fc.assert(fc.asyncProperty(arbitrary, check), runs(count))));

const terms = (text) =>
  text === '0' ? [] : text.split(' + ').map((term) => /^(\d*)(.*)$/.exec(term).slice(1));
const asMarking = (text) =>
  markingKey(Object.fromEntries(terms(text).map(([n, place]) => [place, Number(n || 1)])));
const asStep = (text) =>
  terms(text)
    .flatMap(([n, id]) => Array(Number(n || 1)).fill(id))
    .sort();

async function flattening(net, rules) {
  const rows = parse(await written(net, 'steps-csv', rules), { columns: true });
  return rows
    .map((row) => `${asMarking(row.sourceMarking)} ${asStep(row.step)} ${asMarking(row.targetMarking)}`)
    .sort();
}

for (const [kind, semantics] of KINDS) {
  const name = `${kind}, ${semantics}`;

  law(
    `${longIf(kind !== 'tests')}both expanders list the reference's cells and edges (${name})`,
    cases(kind, semantics),
    120,
    async ({ net, rules, reference, cells }) => {
      const ids = [];
      for (const expander of ['auto', 'general']) {
        const listed = await cellsOf(explore(net, { ...rules, expander }));
        assert.deepEqual(reference.describe(reference.adopt(listed)), reference.describe(cells));
        ids.push(listed.map((cell) => JSON.stringify(cell)).sort());
      }
      assert.deepEqual(ids[0], ids[1]);
    },
  );

  law(
    `${longIf(semantics !== 'a-priori')}counting gives the numbers that listing gives (${name})`,
    cases(kind, semantics),
    120,
    async ({ net, rules, reference, cells }) => {
      const expected = reference.stats(cells);
      const listed = await stats(net, { ...rules, distinct: true });
      assert.deepEqual(listed, { ...listed, ...expected, complete: true });
      const { distinctConclists, distinctMarkings } = expected;
      for (const expander of ['auto', 'general']) {
        const counted = await stats(net, { ...rules, expander });
        assert.deepEqual({ ...counted, distinctConclists, distinctMarkings }, listed);
      }
    },
  );

  law(
    `the 1-truncation is the reachability graph (${name})`,
    cases(kind, semantics, fc.constant(1)),
    60,
    async ({ net, rules, reference }) => {
      assert.deepEqual(await flattening(net, rules), reference.stepGraph(1));
    },
  );
}

for (const semantics of ['a-posteriori', 'a-priori-step']) {
  law(
    `the flattening is the step graph (${semantics})`,
    cases('tests', semantics),
    80,
    async ({ net, rules, reference, cells }) => {
      const steps = reference.stepGraph(rules.maxDim ?? Infinity);
      assert.deepEqual(await flattening(net, rules), steps);
      assert.equal(steps.length, [...cells.values()].filter(({ events }) => events.length > 0).length);
    },
  );
}

for (const semantics of SEMANTICS) {
  law(
    `face maps commute wherever both sides exist (${semantics})`,
    cases('tests', semantics),
    60,
    async ({ net, rules }) => {
      const cells = await cellsOf(explore(net, rules));
      const faces = new Map(cells.map(({ id }) => [id, new Map()]));
      for (const { id, starters, terminators } of cells) {
        for (const { events, to } of starters) faces.get(to).set(`lower ${events}`, id);
        for (const { events, to } of terminators)
          if (events.length === 1) faces.get(id).set(`upper ${events}`, to);
      }
      for (const { id, conclist } of cells) {
        if (semantics === 'a-posteriori') assert.equal(faces.get(id).size, 2 * new Set(conclist).size);
        for (const [one, oneFace] of faces.get(id)) {
          for (const [other, otherFace] of faces.get(id)) {
            const ends = [faces.get(oneFace).get(other), faces.get(otherFace).get(one)];
            if (!ends.includes(undefined)) assert.equal(ends[0], ends[1]);
          }
        }
      }
    },
  );
}

law(
  'on a plain net all four semantics agree',
  cases('plain', 'a-posteriori'),
  40,
  async ({ net, rules, reference, cells }) => {
    for (const semantics of SEMANTICS) {
      const listed = await cellsOf(explore(net, { ...rules, semantics, expander: 'general' }));
      assert.deepEqual(reference.describe(reference.adopt(listed)), reference.describe(cells));
    }
  },
);

law(
  'on an HDA, truncate agrees with --max-dim',
  cases('tests', 'a-posteriori', fc.constant(undefined)),
  40,
  async ({ net, rules }) => {
    const sorted = async (packets) => (await cellsOf(packets)).map((cell) => JSON.stringify(cell)).sort();
    assert.deepEqual(
      await sorted(explore(net, rules).pipe(truncate(2))),
      await sorted(explore(net, { ...rules, maxDim: 2 })),
    );
  },
);

law(
  'symmetrize gives one cell for each distinct order, and no loose edge',
  cases('plain', 'a-posteriori'),
  40,
  async ({ net, rules, cells }) => {
    const orders = (ids) =>
      ids.length === 0
        ? 1
        : [...new Set(ids)].reduce((sum, id) => sum + orders(ids.toSpliced(ids.indexOf(id), 1)), 0);
    const listed = await cellsOf(explore(net, rules).pipe(symmetrize()));
    const ids = new Set(listed.map(({ id }) => id));
    assert.equal(
      ids.size,
      [...cells.values()].reduce((sum, { events }) => sum + orders(events.map(({ id }) => id)), 0),
    );
    assert.equal(listed.length, ids.size);
    assert.ok(listed.every((cell) => [...cell.starters, ...cell.terminators].every(({ to }) => ids.has(to))));
  },
);
