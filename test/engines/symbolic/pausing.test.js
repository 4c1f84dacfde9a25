// Pauses, full diagrams and checkpoints change no result, and short slices get somewhere.
import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { generate } from 'hdaflow';
import { FINDERS } from '../../../dist/engines/symbolic/finders.js';
import { countsFrom, findingsFor } from '../../../dist/engines/symbolic/findings.js';
import { TemporaryStore } from '../../../dist/store/store.js';
import { disturbed, modelOf, work } from '../../support/diagrams.js';
import { cases, netOf, runs } from '../../support/nets.js';
import { Reference, referenceStats } from '../../support/reference.js';

function assertCounts(given, seed) {
  const model = modelOf(given.net, given.rules);
  const [solve, found] = [disturbed(model, seed), {}];
  for (const name of findingsFor(model, true))
    found[name] = solve(name, (markings) => FINDERS[name](markings, found));
  const { distinctConclists, distinctMarkings } = found;
  const counted = { complete: true, ...countsFrom(model, found), distinctConclists, distinctMarkings };
  assert.deepEqual(counted, { ...counted, ...referenceStats(given) });
}

test('a diagram that fills up at any moment gives the counts of the reference', (t) => {
  const arbitrary = fc.oneof(cases('plain', 'a-posteriori'), cases('tests', 'a-priori', fc.constant(1)));
  t.notThrows(() => fc.assert(fc.property(arbitrary, fc.nat(), assertCounts), runs(200)));
});

test('a transition with no input starts once, even if the diagram fills up midway', (t) => {
  const net = netOf({ p: 1, q: 0 }, { a: 'p > q', idle: '>', rest: '>' });
  const rules = { semantics: 'a-posteriori', maxDim: 3, autoconcurrency: true };
  const reference = new Reference(net, rules);
  for (let seed = 0; seed < 200; seed++)
    t.notThrows(() => assertCounts({ net, rules, reference, cells: reference.explore() }, seed));
});

test('a run that is saved after every few turns goes on with its search for orders, and ends', async (t) => {
  const model = modelOf(generate('kanban', 22));
  const unbroken = (await work(model)).opened.find(['markings']).found;
  const store = new TemporaryStore();
  t.teardown(() => store.close());
  let [saved, found, slices] = [undefined, {}, 0];
  while (found.markings === undefined && ++slices < 100) {
    const { opened, pause } = await work(model, { saved, pages: store.pages.address });
    pause();
    for (let turn = 0; turn < 5; turn++) ({ found } = opened.find(['markings']));
    saved = await opened.save();
  }
  t.true(slices > 5);
  t.deepEqual(found.markings, unbroken.markings);
  t.true(slices < 100);
});
