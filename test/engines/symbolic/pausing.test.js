// Short slices get somewhere.
import test from 'ava';
import { generate } from 'hdaflow';
import { SymbolicEngine } from '../../../dist/engines/symbolic/symbolic-engine.js';
import { TemporaryStore } from '../../../dist/store/store.js';
import { modelOf, work } from '../../support/diagrams.js';

test('long: a run that is saved after every few turns goes on with its search for orders, and ends', async (t) => {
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

test('a search that is closed just as it finds the markings starts no further thread', async (t) => {
  const run = { model: modelOf(generate('kanban', 2)), options: {}, pages: {} };
  const engine = new SymbolicEngine(run, false, 2 ** 26);
  const { search } = engine;
  const find = search.find.bind(search);
  search.find = (wanted) => find(wanted).then(() => engine.close());
  await engine.work.turn().news;
  t.true(engine.counted.isGraphOnly);
});
