// When a run that is given no number of workers starts threads, and that the handover loses nothing.
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import test from 'ava';
import { generate, stats } from 'hdaflow';
import { generated, hdaflow, scratch } from '../../support/cli.js';

const withCores = availableParallelism() > 1 ? test.serial : test.serial.skip;
const OPTIONS = { engine: 'explicit', maxDim: 1, memory: '1G' };
/** The markings and firings of kanban 6, as one worker counts them. SPIN finds as many markings. */
const KANBAN = [11_261_376, 115_708_992];

async function watchingThreads(action, onThread = () => {}) {
  let threads = 0;
  const count = () => onThread(++threads);
  process.on('worker', count);
  try {
    return { ...(await action()), threads };
  } finally {
    process.off('worker', count);
  }
}

withCores('a short run starts no thread', async (t) => {
  t.like(await watchingThreads(() => stats(generate('kanban', 4), OPTIONS)), { complete: true, threads: 0 });
});

withCores('long: a long run starts threads early, and its resumption starts with them', async (t) => {
  const net = generate('kanban', 6);
  const options = { ...OPTIONS, store: scratch(t)('store') };
  const controller = new AbortController();
  let hasThreads = false;
  const onProgress = ({ states }) => hasThreads && states > KANBAN[0] / 4 && controller.abort();
  const first = await watchingThreads(
    () => stats(net, { ...options, onProgress, signal: controller.signal }),
    () => (hasThreads = true),
  );
  t.false(first.complete);
  t.true(first.cellsByDim[0] < KANBAN[0] / 2);

  let reports = 0;
  const second = await watchingThreads(
    () => stats(net, { ...options, onProgress: () => reports++ }),
    () => t.is(reports, 0),
  );
  t.like(second, { complete: true, cellsByDim: KANBAN, threads: first.threads });
});

withCores('long: a run that fits in memory needs no temporary directory', async (t) => {
  const file = scratch(t);
  writeFileSync(file('file'), '');
  const args = [
    'stats',
    generated(file, 'kanban', 6),
    '--json',
    '--engine',
    'explicit',
    '--max-dim',
    1,
    '--memory',
    '1G',
  ];
  const { code, stdout } = await hdaflow(args, { env: { TMPDIR: file('file') } });
  t.is(code, 0);
  t.deepEqual(JSON.parse(stdout).cellsByDim, KANBAN);
});
