import { appendFileSync, truncateSync } from 'node:fs';
import test from 'ava';
import { status } from 'hdaflow';
import {
  BINARY,
  generated,
  hdaflow,
  launch,
  output,
  read,
  refused,
  scratch,
  start,
  until,
} from '../support/cli.js';
import { digest } from '../support/subjects.js';

function setUp(t, family = 'philosophers', size = 5) {
  const file = scratch(t);
  return { file, net: generated(file, family, size), store: file('store') };
}

test.serial('a run stopped by --max-cells continues under a higher limit, and then under none', async (t) => {
  const { file, net, store } = setUp(t);
  const command = [
    'explore',
    net,
    '--store',
    store,
    '--st',
    file('st'),
    '--cells-csv',
    file('cells'),
    '--csv',
    file('csv'),
  ];
  refused(t, await hdaflow([...command, '--max-cells', 100]), /Continue with: hdaflow resume /, 3);
  t.like(status(store), { state: 'stopped', cells: 100, stop: { reason: 'max-cells' } });
  t.is((await hdaflow([...command, '--max-cells', 1000, '--workers', 2])).code, 3);
  t.is(read(file('st')).match(/^state/gm).length, 1000);
  await output(['resume', store]);
  for (const [sink, name] of [
    ['st', 'st'],
    ['cells-csv', 'cells'],
    ['csv', 'csv'],
  ]) {
    t.is(digest(read(file(name))), digest(await output([sink, net])));
  }
  t.like(status(store), { state: 'complete', complete: true });
});

test.serial('a resumed run writes standard output whole, from its first line', async (t) => {
  const { net, store } = setUp(t);
  t.is((await hdaflow(['explore', net, '--store', store, '--max-cells', 500])).code, 3);
  t.is(digest(await output(['resume', store])), digest(await output(['explore', net])));
});

test.serial('an output that changed since the checkpoint is written again', async (t) => {
  const { file, net, store } = setUp(t);
  await hdaflow(['explore', net, '--store', store, '--max-cells', 500, '--st', file('st')]);
  truncateSync(file('st'), 1000);
  appendFileSync(file('st'), 'x'.repeat(500_000));
  t.regex((await hdaflow(['resume', store])).stderr, /has changed since the checkpoint/);
  t.is(digest(read(file('st'))), digest(await output(['st', net])));
});

test.serial('a finished store serves further sinks', async (t) => {
  const { file, net, store } = setUp(t);
  await output(['stats', net, '--store', store]);
  t.is(digest(await output(['dot', net, '--store', store])), digest(await output(['dot', net])));
  await output(['resume', store, '--csv', file('csv')]);
  t.is(read(file('csv')), await output(['csv', net]));
});

for (const [length, signal, code] of [
  ['long: ', 'SIGINT', 130],
  ['', 'SIGTERM', 143],
]) {
  test.serial(`${length}${signal} checkpoints, and other workers take over`, async (t) => {
    const { net, store } = setUp(t, 'kanban', 4);
    const { child, ended } = start([
      'stats',
      '--json',
      net,
      '--store',
      store,
      '--memory',
      '1M',
      '--workers',
      2,
      '-q',
      '--engine',
      'explicit',
    ]);
    await until(async () =>
      /"state":"running".*"states":[1-9]/.test((await hdaflow(['status', '--json', store])).stdout),
    );
    child.kill(signal);
    refused(t, await ended, /interrupted\. Continue with: hdaflow resume .*store$/, code);
    t.like(status(store), { state: 'stopped', stop: { reason: 'interrupted' } });
    t.is(
      await output(['resume', store, '--workers', 3, '--memory', '1G']),
      await output(['stats', '--json', net]),
    );
  });
}

// A limit on the size of files fails writes just as a full disk does.
const withLittleRoom = (args) =>
  launch('sh', ['-c', 'ulimit -f 400; exec "$@"', 'sh', process.execPath, BINARY, ...args]).ended;

test.serial(
  'a disk that is too full for the store ends with exit code 1, and the store resumes',
  async (t) => {
    const { net, store } = setUp(t, 'kanban', 4);
    refused(
      t,
      await withLittleRoom(['stats', net, '--engine', 'explicit', '--store', store, '--checkpoint-every', 0]),
      /store.*no space left/,
      1,
    );
    t.is(await output(['resume', store]), await output(['stats', net]));
  },
);

test.serial('a disk that is too full for an output leaves a table that cannot pass for whole', async (t) => {
  const { file, net, store } = setUp(t, 'philosophers', 6);
  refused(
    t,
    await withLittleRoom([
      'explore',
      net,
      '--store',
      store,
      '--checkpoint-every',
      0,
      '--edges-csv',
      file('edges'),
    ]),
    /edges: no space left/,
    1,
  );
  t.regex(read(file('edges')), /^UNFINISHED/);
  await output(['resume', store]);
  t.is(digest(read(file('edges'))), digest(await output(['edges-csv', net])));
});
