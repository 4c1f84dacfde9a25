import test from 'ava';
import fc from 'fast-check';
import { DeduplicatingSet } from '../../dist/store/deduplicating-set.js';
import { TemporaryStore } from '../../dist/store/store.js';
import { runs } from '../support/nets.js';

const keyOf = (number) => [1 + (number % 3), ...Array(1 + (number % 3)).fill(number)];

async function queueOf(set) {
  const numbers = [];
  for (let position = 0; position < set.length;) {
    const keys = await set.read(position);
    for (let at = 0; at < keys.length; at += keys[at] + 1) numbers.push(keys[at + 1]);
    position += keys.length;
  }
  return numbers;
}

for (const [tier, bytes] of [
  ['in memory', 2 ** 24],
  ['on disk', 2 ** 16],
]) {
  test.serial(`each key is queued exactly once, also across a save (${tier})`, async (t) => {
    const ranges = fc.array(fc.tuple(fc.nat(30_000), fc.nat(8_000)), { minLength: 2, maxLength: 8 });
    const property = fc.asyncProperty(ranges, ranges, async (...sittings) => {
      const store = new TemporaryStore();
      const [added, queued] = [new Set(), []];
      let saved = { logs: [], suspects: [] };
      for (const sitting of sittings) {
        const set = new DeduplicatingSet(store.pages, bytes, 2);
        for await (const _ of set.restore(saved));
        for (const [first, length] of sitting) {
          const numbers = Array.from({ length }, (_, i) => first + i);
          numbers.forEach((number) => added.add(number));
          await set.add(Int32Array.from(numbers.flatMap(keyOf)));
        }
        // The first sitting leaves its suspects to the second.
        if (sitting === sittings[1]) await set.detectAll();
        queued.push(await queueOf(set));
        saved = await set.save();
      }
      await store.close();
      t.true(queued.flat().sort().join() === [...added].sort().join());
    });
    await fc.assert(property, runs(8));
  });
}
