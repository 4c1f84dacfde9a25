import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import * as hdaflow from 'hdaflow';
import { firstValueFrom, skip } from 'rxjs';
import { fixture, launch, read, ROOT, scratch, succeeded, until } from '../support/cli.js';

const { explore, generate, stats, status, toReadable } = hdaflow;
const HUGE = generate('referendum', 16);

for (const page of ['README.md', 'docs/library.md']) {
  test.serial(`the example in ${page} prints what it says`, async (t) => {
    const [, code] = /```js\n(.*?)```/s.exec(read(join(ROOT, page)));
    const printed = succeeded(
      await launch(process.execPath, ['--input-type=module'], { input: code, cwd: ROOT }).ended,
    );
    t.is(printed, [...code.matchAll(/\/\/ prints (.*\n)/g)].map(([, line]) => line).join(''));
  });
}

test('the package exports what it promises to keep', (t) => {
  t.deepEqual(
    Object.keys(hdaflow).join(' '),
    'HdaflowError Report analyze automaton cells check compare draw explore filter generate language merge minimize parseNet readNet replay resume run runOnCluster sample serveCluster stats statsCsv status symmetrize toReadable truncate write writeNetJson writePnml writeTina',
  );
});

test.serial('a held packet keeps the source waiting', async (t) => {
  let [batches, release] = [0, undefined];
  const subscription = explore(HUGE).subscribe((packet) => {
    if (packet.type === 'cells' && ++batches === 2)
      packet.hold(new Promise((resolve) => (release = resolve)));
  });
  await until(() => release);
  await sleep(200);
  t.is(batches, 2);
  release();
  await until(() => batches > 2);
  subscription.unsubscribe();
});

test.serial('unsubscribing, or destroying the Node stream, closes the store', async (t) => {
  const store = scratch(t)('store');
  const closed = () => until(() => status(store).state !== 'running');
  await firstValueFrom(explore(HUGE, { store }).pipe(skip(2)));
  await closed();
  const stream = toReadable(explore(HUGE, { store }), 'st');
  await once(stream, 'data');
  stream.destroy();
  await closed();
  t.like(await stats(HUGE, { store, maxCells: 10 }), { cells: 10 });
});

test.serial('errors carry a stable code, and a net built by hand is checked', async (t) => {
  await t.throwsAsync(stats(fixture('nowhere')), { instanceOf: hdaflow.HdaflowError, code: 'BAD_INPUT' });
  await t.throwsAsync(stats(fixture('square'), { workers: 0 }), { code: 'BAD_USAGE' });
  const loose = {
    id: 'n',
    places: [],
    transitions: [{ id: 't', inputs: [{ place: 'p', weight: 1 }], outputs: [] }],
  };
  await t.throwsAsync(stats(loose), { code: 'BAD_INPUT', message: /no place "p"/ });
});

test('a net comes from a string, and may leave out tokens and weights', async (t) => {
  const loose = {
    places: [{ id: 'é', tokens: 1 }, { id: 'q' }],
    transitions: [{ id: 'a', inputs: [{ place: 'é' }] }],
  };
  const net = await hdaflow.readNet(loose);
  for (const write of [hdaflow.writePnml, hdaflow.writeNetJson, hdaflow.writeTina]) {
    t.is(write(loose), write(net));
    t.like(await hdaflow.parseNet(write(loose).replace('UTF-8', 'ISO-8859-1')), { places: net.places });
  }
  await t.throwsAsync(hdaflow.parseNet('<pnml>\n<net'), { message: /^the text:2:/ });
  const byHand = await hdaflow.automaton(loose);
  t.throws(() => byHand.edges({ marking: { z: 1 }, conclist: [] }), {
    code: 'BAD_USAGE',
    message: /no place "z"/,
  });
});
