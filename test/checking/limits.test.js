// `check`, `analyze`, `filter` and `sample` under their limits, and what they say when one is reached.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Writable } from 'node:stream';
import test from 'ava';
import { analyze, check, generate, status } from 'hdaflow';
import {
  BINARY,
  fixture,
  generated,
  hdaflow,
  output,
  read,
  records,
  refused,
  scratch,
} from '../support/cli.js';
import { netOf } from '../support/nets.js';

const range = (length) => Array.from({ length }, (_, i) => i);
const plainFormulas = (count) => range(count).map((i) => `EF ${i + 1} * work2 + done1 >= ${2 * i + (i % 7)}`);

/** The exit code and the peak resident size, in MB, of a real process. */
async function measured(args) {
  const report = "process.on('exit', () => fs.writeSync(3, String(process.resourceUsage().maxRSS / 1024)))";
  const probe = `data:text/javascript,import fs from 'node:fs'; ${report}`;
  const child = spawn(process.execPath, ['--import', probe, BINARY, ...args.map(String)], {
    stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
  });
  const [[megabytes], [code]] = await Promise.all([once(child.stdio[3], 'data'), once(child, 'close')]);
  return { code, megabytes: Number(megabytes) };
}

test.serial('long: a path search beside a count does not change it', async (t) => {
  const formulas = ['count(E[work2 <= 4 U done1 + done4 >= 11])', 'EF done4 >= 8'];
  for (let round = 0; round < 5; round++) {
    const { answers } = await check(generate('kanban', 8), formulas, { engine: 'symbolic', witness: true });
    t.is(answers[0].value, 113_231_052);
  }
});

test.serial('long: a long path keeps no markings, and gives each in any order', async (t) => {
  const net = generate('philosophers', 150);
  const [{ path }] = (await check(net, 'EF deadlock', { witness: true })).answers;
  t.is(Object.getOwnPropertyDescriptor(path[0], 'marking').value, undefined);
  const backwards = path.toReversed().map((step) => ({ ...step }));
  t.deepEqual(JSON.parse(JSON.stringify(path)), backwards.reverse());
  t.deepEqual([Object.keys(path[1].marking).length, Object.keys(path.at(-1).marking).length], [299, 150]);
});

test.serial('long: a witness in a large net keeps to the budget', async (t) => {
  const net = generated(scratch(t), 'philosophers', 1000);
  const { code, megabytes } = await measured([
    'check',
    net,
    'EF deadlock',
    '--witness',
    '--engine',
    'symbolic',
    '--memory',
    '256M',
  ]);
  t.deepEqual([code, megabytes < 256], [0, true]);
});

test.serial('long: so do a chain of 100,000 places, 100,000 formulas and 100,000 atoms', async (t) => {
  const file = scratch(t);
  const chain = file(
    'chain.net',
    `pl p0 (1)\n${range(1e5)
      .map((i) => `tr t${i} p${i} -> p${i + 1}\n`)
      .join('')}`,
  );
  const atoms = `EF (${range(1e5)
    .map((i) => `${i + 1} * work2 != ${i + 7} * done3 + 1`)
    .join(' && ')})`;
  const kanban = generated(file, 'kanban', 2);
  for (const [budget, ...args] of [
    [512, chain, 'AG EF p99999'],
    [256, kanban, '--properties', file('formulas', plainFormulas(1e5).join('\n'))],
    [256, kanban, '--properties', file('atoms', atoms)],
  ]) {
    const { code, megabytes } = await measured(['check', ...args, '--memory', `${budget}M`, '--timeout', 8]);
    t.true([3, 4].includes(code) && megabytes < budget, `${code}, ${megabytes} MB`);
  }
});

test.serial('long: ten thousand plain formulas are all decided, on either engine', async (t) => {
  const values = async (engine) => {
    const { answers, complete } = await check(generate('kanban', 2), plainFormulas(10_000), {
      engine,
      timeout: 45,
    });
    t.true(complete);
    return answers.map(({ value }) => value);
  };
  t.deepEqual(await values('symbolic'), await values('auto'));
});

test.serial(
  'long: formulas that do not fit together go in lots, and one that does not fit at all says so',
  async (t) => {
    const large = range(8000)
      .map((i) => `work1 != ${i + 3}`)
      .join(' && ');
    const [net, formulas] = [generate('kanban', 1), plainFormulas(3000).toSpliced(2000, 0, large)];
    const whole = (await check(net, formulas)).answers;
    const { answers, stop } = await check(net, formulas, { memory: '4M', onWarning: () => undefined });
    t.like(
      [whole[2000], answers[2000], stop],
      [{ value: true }, { decided: false }, { reason: 'memory-limit' }],
    );
    t.deepEqual(answers.toSpliced(2000, 1), whole.toSpliced(2000, 1));
  },
);

test.serial(
  'long: answers that a stalled reader has not taken by the time limit count as cut off',
  async (t) => {
    const to = new Writable({ write: () => undefined });
    const options = { output: { format: 'text', to }, timeout: 0.3 };
    const alive = setInterval(() => undefined, 100);
    t.teardown(() => clearInterval(alive));
    t.like(await check(fixture('square'), 'true', options), { complete: false, cutOff: true });
    const formulas = scratch(t)(
      'formulas',
      range(4000)
        .map(() => 'p1 >= 0')
        .join('\n'),
    );
    const child = spawn(process.execPath, [
      BINARY,
      'check',
      fixture('square'),
      '--properties',
      formulas,
      '--json',
      '--timeout',
      1,
    ]);
    t.deepEqual(await once(child, 'exit'), [3, null]);
  },
);

test.serial('a sample from a listing stops at the time limit', async (t) => {
  const file = scratch(t);
  const args = [
    'sample',
    generated(file, 'kanban', 1),
    '--count',
    5e6,
    '--engine',
    'explicit',
    '--timeout',
    0.3,
  ];
  refused(t, await hdaflow([...args, '-o', file('sample.jsonl')]), /--timeout/, 3);
  t.like(records(read(file('sample.jsonl'))).at(-1), { complete: false, cells: 0 });
});

test.serial('long: a store is not complete while a filtered output is cut off', async (t) => {
  const file = scratch(t);
  for (const [engine, net] of [
    ['symbolic', generated(file, 'philosophers', 8)],
    ['explicit', generated(file, 'philosophers', 4)],
  ]) {
    const args = ['filter', net, '--where', `dim > ${engine === 'symbolic' ? 6 : 2} && EF deadlock`];
    const [store, kept] = [file(`${engine}.store`), file(`${engine}.jsonl`)];
    const flags = engine === 'explicit' ? ['--engine', engine] : [];
    t.is((await hdaflow([...args, ...flags, '--store', store, '-o', kept, '--max-cells', 10])).code, 3);
    t.like(status(store), { state: 'stopped', unfinished: [kept] });
    await output(['resume', store, '--csv', file('other.csv'), '--no-distinct']);
    t.is(records(read(kept)).at(-1).cells, records(await output(args)).at(-1).cells);
    t.like(status(store), { state: 'complete' });
  }
});

for (const engine of ['symbolic', 'explicit']) {
  test.serial(`long: nor is it while a sample is, which resume draws again (${engine})`, async (t) => {
    const file = scratch(t);
    const args = ['sample', fixture('square'), '--count', 60_000, '--engine', engine];
    t.is(
      (await hdaflow([...args, '--store', file('store'), '-o', file('s.jsonl'), '--timeout', 0.05])).code,
      3,
    );
    t.is(status(file('store')).state, 'stopped');
    await output(['resume', file('store')]);
    t.regex(read(file('s.jsonl')).slice(-200), /"complete":true.*"cells":60000/);
    t.is(status(file('store')).state, 'complete');
  });
}

test.serial('after check, status does not pass the states that were seen for a count', async (t) => {
  const file = scratch(t);
  await output(['check', generated(file, 'kanban', 3), 'EF done4 > 1', '--store', file('store')]);
  t.true(status(file('store')).approximate);
  t.regex(await output(['status', file('store')]), /cells +about /);
});

test.serial('long: analyze finds a deadlock even where counting takes all the time', async (t) => {
  const net = generate('referendum', 40);
  t.like(await analyze(net, { engine: 'explicit', timeout: 2, memory: '300M' }), {
    complete: false,
    deadlock: { status: 'reachable' },
    deadTransitions: [],
  });
});

test.serial('and it does not blame the exploration where only homology was cut short', async (t) => {
  const stopping = new AbortController();
  const net = netOf({ p: 25, q: 25, r: 0 }, { a: 'p > r', b: 'q >' });
  // The cells are counted, and then listed. Only the listing begins with none.
  let [runs, last] = [0, Infinity];
  const onProgress = ({ cells }) => {
    if (cells < last && ++runs === 2) stopping.abort();
    last = cells;
  };
  const { leftOut, cells } = await analyze(net, {
    engine: 'explicit',
    maximal: false,
    signal: stopping.signal,
    onProgress,
  });
  t.is(cells, 351 ** 2);
  t.regex(leftOut.betti, /all cells are counted, but .* cut short/);
});
