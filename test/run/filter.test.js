import test from 'ava';
import fc from 'fast-check';
import { cells, explore, filter, generate, status } from 'hdaflow';
import { fixture, hdaflow, lines, output, refused, scratch, until } from '../support/cli.js';
import { cellsOf } from '../support/library.js';
import { cases, KINDS, runs } from '../support/nets.js';

const some = fc.array(fc.nat(), { maxLength: 1 });
const picks = fc.record({
  running: fc.array(fc.nat(), { maxLength: 2 }),
  notRunning: some,
  marked: some,
  empty: some,
});

function meets({ marking, conclist }, { running, notRunning, marked, empty }) {
  const copies = (events, event) => events.filter((other) => other === event).length;
  return (
    running.every((event) => copies(conclist, event) >= copies(running, event)) &&
    notRunning.every((event) => !conclist.includes(event)) &&
    marked.every((place) => marking[place] > 0) &&
    empty.every((place) => !marking[place])
  );
}

for (const [kind, semantics] of KINDS)
  test(`filter keeps the cells that meet it and the edges among them: ${kind}, ${semantics}`, async (t) => {
    const property = fc.asyncProperty(cases(kind, semantics), picks, async ({ net, rules }, picked) => {
      const conditions = Object.fromEntries(
        Object.entries(picked).map(([name, numbers]) => {
          const nodes = /running/i.test(name) ? net.transitions : net.places;
          return [name, numbers.map((number) => nodes[number % nodes.length].id)];
        }),
      );
      const kept = (await cellsOf(explore(net, rules))).filter((cell) => meets(cell, conditions));
      const within = (edges) => edges.filter(({ to }) => kept.some(({ id }) => id === to));
      t.deepEqual(
        await cellsOf(explore(net, rules).pipe(filter(conditions))),
        kept.map((cell) => ({
          ...cell,
          starters: within(cell.starters),
          terminators: within(cell.terminators),
        })),
      );
    });
    await fc.assert(property, runs(25));
  });

test.serial('a filtered stream gives aut no phantom state', async (t) => {
  const stream = await output(['filter', fixture('square'), '--not-running', 'a']);
  t.regex(lines(await output(['aut'], stream))[0], /^des \(0, ?4, ?6\)/);
  refused(t, await hdaflow(['filter', fixture('square'), '--marked', 'nowhere']), /unknown place "nowhere"/);
});

test('cells gives what explore gives', async (t) => {
  const all = [];
  for await (const cell of cells(fixture('matchbox'))) all.push(cell);
  t.deepEqual(all, await cellsOf(explore(fixture('matchbox'))));
});

test.serial('cells waits for its loop, and break lets go of the store', async (t) => {
  const store = scratch(t)('run');
  for await (const cell of cells(generate('referendum', 40), { store, memory: '256M' })) {
    t.deepEqual(cell.conclist, []);
    break;
  }
  await until(async () => (await status(store)).state !== 'running');
  const again = [];
  for await (const cell of cells(generate('referendum', 40), { store, maxCells: 3 })) again.push(cell);
  t.is(again.length, 3);
});

test('cells throws where a loop would take a prefix for the whole, and names options', async (t) => {
  const drain = async (...args) => {
    for await (const cell of cells(...args)) t.truthy(cell.id);
  };
  await t.throwsAsync(drain(fixture('preset-free')), { code: 'INCOMPLETE', message: /^(?!.*--).*maxDim/ });
  await t.throwsAsync(drain(fixture('square'), { maxDim: -1 }), { code: 'BAD_USAGE', message: /^maxDim / });
});
