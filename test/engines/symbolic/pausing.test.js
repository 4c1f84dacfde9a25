// Short slices get somewhere.
import test from 'ava';
import { generate } from 'hdaflow';
import { TemporaryStore } from '../../../dist/store/store.js';
import { modelOf, work } from '../../support/diagrams.js';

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
