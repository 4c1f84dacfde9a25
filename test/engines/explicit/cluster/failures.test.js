import { readdirSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import { generate } from 'hdaflow';
import { output, read, refused, start, succeeded, testWith, until } from '../../../support/cli.js';
import { cluster, kill, pathsOf, startRedis } from '../../../support/cluster.js';
import { digest } from '../../../support/subjects.js';

const test = testWith('redis-server');
const NET = JSON.stringify(generate('philosophers', 8));
const RULES = ['--max-dim', 1];
const expected = await Promise.all(['stats', 'explore'].map((command) => output([command, ...RULES], NET)));

/** A cluster in the middle of a run, past its second checkpoint. */
async function midRun(t, size, ...more) {
  const context = await cluster(t, size);
  const { file, flags } = context;
  const coordinate = (command) =>
    start([command, ...RULES, ...flags, '--checkpoint-every', 0, ...more], { input: NET });
  const coordinator = coordinate('explore');
  t.teardown(() => kill(coordinator));
  await until(() => {
    try {
      const [run] = readdirSync(file('worker-0/runs'));
      return JSON.parse(read(file(`worker-0/runs/${run}/status.json`))).checkpoints > 3;
    } catch {
      return false;
    }
  });
  const endsWell = async (running = coordinator) => {
    const result = await running.ended;
    const parts = pathsOf(succeeded(result));
    const [stats, stream] = await Promise.all([coordinate('stats').ended, output(['merge', ...parts])]);
    t.is(succeeded(stats), expected[0]);
    t.is(digest(stream), digest(expected[1]));
    t.deepEqual(await context.client.keys('*'), []);
    return result;
  };
  return { ...context, coordinator, coordinate, endsWell };
}

test('long: a killed worker that restarts on its directory continues', async (t) => {
  const { workers, worker, endsWell } = await midRun(t, 3);
  await kill(workers[1]);
  const restarted = await worker(1);
  t.regex((await endsWell()).stderr, /going back to the last checkpoint/);
  t.regex(restarted.output.stderr, /from checkpoint/);
});

test('long: a killed coordinator continues when its command is repeated', async (t) => {
  const { coordinator, coordinate, endsWell, workers } = await midRun(t, 2);
  await kill(coordinator);
  await endsWell(coordinate('explore'));
  t.is(workers[0].output.stderr.match(/from the start/g).length, 1);
});

test('long: jobs that are delivered twice change nothing', async (t) => {
  const { client, file, coordinator, endsWell } = await midRun(t, 2);
  const { worker } = JSON.parse(read(file('worker-0/store.json'))).content;
  const queue = new Queue(`worker-${worker}`, {
    connection: client,
    prefix: 'hdaflow:default',
    skipMetasUpdate: true,
  });
  const repeated = new Map();
  while (repeated.size < 5 && coordinator.child.exitCode === null) {
    for (const job of await queue.getActive()) {
      if (job?.data.order.op !== 'step' || repeated.has(job.data.ticket)) continue;
      repeated.set(job.data.ticket, job.data);
      // Each comes again at once, and the first of them also long after its turn.
      for (const data of [job.data, [...repeated.values()][0]])
        await queue.add('step', data, { removeOnComplete: true });
    }
  }
  await queue.close();
  t.is(repeated.size, 5);
  await endsWell();
});

test('long: the run recovers from the stores when Redis restarts empty', async (t) => {
  const { server, port, endsWell } = await midRun(t, 2);
  await kill(server);
  await startRedis(t, '--port', port);
  await endsWell();
});

test('long: a shard whose disk is gone is named, now and when the command is repeated', async (t) => {
  const { workers, worker, file, coordinator, coordinate } = await midRun(t, 2, '--patience', 20);
  await kill(workers[1]);
  rmSync(file('worker-1'), { recursive: true });
  await worker(1);
  refused(t, await coordinator.ended, /the store of shard \d of 2 \(.*worker-1\) is gone/, 1);
  const again = await coordinate('stats').ended;
  refused(t, again, /no connected worker has shard \d of 2/, 1);
  t.is(again.stdout, '');
});

test('long: a frozen worker is given up after --patience, and a signal does not wait for it', async (t) => {
  const { workers, coordinator, coordinate, endsWell } = await midRun(t, 2, '--patience', 1);
  workers[1].child.kill('SIGSTOP');
  refused(t, await coordinator.ended, /no connected worker has shard/, 1);
  workers[1].child.kill('SIGCONT');
  await endsWell(coordinate('explore'));
  const other = await midRun(t, 2);
  other.workers[0].child.kill('SIGSTOP');
  other.coordinator.child.kill('SIGINT');
  t.is((await other.coordinator.ended).code, 130);
});

test('long: a Redis that closes idle clients and forbids CLIENT loses no worker', async (t) => {
  const { client, flags, url } = await cluster(t, 2, '1M', [
    '--timeout',
    1,
    '--user',
    'default',
    'on',
    'nopass',
    '~*',
    '+@all',
    '-client',
  ]);
  await sleep(2200);
  t.like(await start(['stats', ...RULES, ...flags], { input: NET }).ended, {
    stdout: expected[0],
    stderr: '',
  });
  t.deepEqual(await client.keys('*'), []);
  refused(
    t,
    await start(['stats', '--redis', `${url}/99`, '--shards', 2], { input: NET }).ended,
    /DB index/,
    1,
  );
});
