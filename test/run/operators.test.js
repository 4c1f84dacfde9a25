// Ordinary RxJS between a source and `write`, and what a program may pass in.
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { analyze, explore, generate, run, stats, symmetrize, toReadable, truncate, write } from 'hdaflow';
import * as rx from 'rxjs';
import { fixture, read, scratch } from '../support/cli.js';
import { written } from '../support/library.js';
import { digest } from '../support/subjects.js';

const NET = generate('philosophers', 6);
const OPERATORS = {
  delay: [rx.delay(1)],
  observeOn: [rx.observeOn(rx.asyncScheduler)],
  concatMap: [rx.concatMap(async (packet) => packet)],
  'a mergeMap that lets the end overtake': [
    rx.mergeMap((packet) => sleep(packet.type === 'cells' ? 30 : 0, packet)),
  ],
  toArray: [rx.toArray(), rx.concatAll()],
  'delays around a stage': [rx.delay(1), truncate(9), rx.delay(1)],
};

const EXPECTED = digest(await written(NET, 'aut'));

for (const [name, operators] of Object.entries(OPERATORS)) {
  test.serial(`write gets everything through ${name}`, async (t) => {
    const to = scratch(t)('out');
    t.deepEqual(await write(explore(NET).pipe(...operators), [{ format: 'aut', to }]), { complete: true });
    t.is(digest(read(to)), EXPECTED);
  });
}

test.serial('a slow operator keeps the source from running away', async (t) => {
  let [ahead, most] = [0, 0];
  const packets = explore(generate('referendum', 7)).pipe(
    rx.tap(() => (most = Math.max(most, ++ahead))),
    rx.concatMap((packet) => sleep(5, packet)),
    rx.tap(() => ahead--),
  );
  await write(packets, [{ format: 'st', to: '/dev/null' }]);
  t.true(most > 1 && most <= 64, `${most} packets were on their way`);
});

test.serial('a timeout is heard inside symmetrize', async (t) => {
  const packets = explore(generate('referendum', 12), { timeout: 0.2 }).pipe(symmetrize());
  t.like(await write(packets, [{ format: 'st', to: '/dev/null' }]), { stop: { reason: 'timeout' } });
});

test.serial('a signal that is already aborted is no error', async (t) => {
  const options = { signal: AbortSignal.abort() };
  const outputs = [{ format: 'aut', to: '/dev/null' }];
  for (const source of [NET, fixture('square')]) {
    for (const call of [
      () => stats(source, options),
      () => analyze(source, { ...options, reach: 'think1' }),
      () => run(source, outputs, { ...options, store: scratch(t)('store') }),
      () => write(explore(source, options), outputs),
      () => write(explore(source), outputs, options),
    ])
      t.like(await call(), { complete: false, stop: { reason: 'interrupted' } });
  }
});

test.serial('a store is free just after unsubscribing', async (t) => {
  const store = scratch(t)('store');
  await rx.firstValueFrom(explore(NET, { store }).pipe(rx.skip(2)));
  const stream = toReadable(explore(NET, { store }), 'st');
  for await (const chunk of stream) if (chunk) break;
  t.like(await stats(NET, { store }), { complete: true });
});

test.serial('a net may leave out its defaults, and an unknown option gets a warning', async (t) => {
  const warnings = [];
  const net = {
    places: [{ id: 'p', tokens: 2 }, { id: 'q' }],
    transitions: [{ id: 'a', inputs: [{ place: 'p' }] }],
  };
  const found = await stats(net, { maxdim: 1, onWarning: (message) => warnings.push(message) });
  t.deepEqual(found.cellsByDim, [3, 2, 1]);
  t.deepEqual(warnings, ['ignoring the unknown option "maxdim". Did you mean maxDim?']);
  await t.throwsAsync(stats(net, { autoconcurrency: 'no' }), { code: 'BAD_USAGE' });
});
