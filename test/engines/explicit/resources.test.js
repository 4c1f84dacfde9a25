// Memory and workers change neither a count nor the set of lines.
import { readdirSync } from 'node:fs';
import test from 'ava';
import { generate, run } from 'hdaflow';
import { explicitStats as stats } from '../../support/library.js';
import { generated, hdaflow, read, scratch, start, until } from '../../support/cli.js';

import { digest, SUBJECTS } from '../../support/subjects.js';

const EXPLICIT = ['--engine', 'explicit'];
const SETTINGS = [{ memory: '1M' }, { workers: 3, memory: '2M' }];

async function listed(t, net, options) {
  const file = scratch(t);
  await run(
    net,
    ['csv', 'aut'].map((format) => ({ format, to: file(format) })),
    { ...options, engine: 'explicit' },
  );
  return [read(file('csv')), digest(read(file('aut')))];
}

for (const [name, { net, rules }] of Object.entries(SUBJECTS)) {
  test.serial(`long: spilling and threads change nothing for ${name}`, async (t) => {
    const outcome = async (settings) => ({
      counted: await stats(net, { ...rules, ...settings }),
      listed: await listed(t, net, { ...rules, ...settings }),
    });
    const expected = await outcome({});
    for (const settings of SETTINGS) t.deepEqual(await outcome(settings), expected);
  });
}

test.serial('long: the store outlives the thread that was first to spill', async (t) => {
  const outputs = [{ format: 'aut', to: '/dev/null' }];
  t.like(await run(generate('philosophers', 6), outputs, { expander: 'general', workers: 3, memory: '2M' }), {
    complete: true,
  });
});

test.serial('long: a net many times the memory is counted exactly', async (t) => {
  const expected = await stats(generate('kanban', 4));
  t.is(expected.cellsByDim[0], 454_475);
  t.deepEqual(await stats(generate('kanban', 4), { memory: '3M', workers: 2 }), expected);
});

test.serial('long: the temporary store is removed after an end, a limit and a signal', async (t) => {
  const net = generated(scratch(t), 'kanban', 6);
  const env = { TMPDIR: scratch(t)() };
  const { child, ended } = start(['stats', net, ...EXPLICIT, '--memory', '1M'], { env });
  await until(() => readdirSync(env.TMPDIR).length > 0);
  child.kill('SIGTERM');
  t.is((await ended).code, 143);
  t.is((await hdaflow(['stats', net, ...EXPLICIT, '--memory', '1M', '--timeout', 0.5], { env })).code, 3);
  t.is(
    (await hdaflow(['stats', generated(scratch(t), 'kanban', 3), ...EXPLICIT, '--memory', '1M'], { env }))
      .code,
    0,
  );
  t.deepEqual(readdirSync(env.TMPDIR), []);
});
