import { join } from 'node:path';
import test from 'ava';
import { analyze, check, draw, generate, language, replay, stats } from 'hdaflow';
import {
  generated,
  hdaflow,
  lines,
  output,
  read,
  records,
  refused,
  refusedAt,
  ROOT,
  scratch,
  start,
  until,
} from '../support/cli.js';
import { netOf } from '../support/nets.js';

const time = { time: true };
const valuesOf = async (...args) => (await check(...args)).answers.map(({ value }) => value);
const sorted = (text) => lines(text).sort();
const APART = netOf(
  { p: 1, q: 1, r: 0, s: 0 },
  {
    a: ['p > r', { wait: '[0,1]', duration: '[1,1]' }],
    b: ['q > s', { wait: '[3,4]', duration: '[0.1,0.2]' }],
  },
);

test("Fischer's protocol needs its time, and time can bound a net", async (t) => {
  const exclusion = 'AG !(critical1 && critical2)';
  t.deepEqual(
    [
      await valuesOf(generate('fischer', 2), exclusion),
      await valuesOf(generate('fischer', 2), exclusion, time),
    ],
    [[false], [true]],
  );
  const buffer = netOf(
    { p: 1, q: 0 },
    { make: ['p > p q', { wait: '[2,3]' }], use: ['q >', { wait: '[0,1]' }] },
  );
  t.deepEqual(await valuesOf(buffer, ['bounded()', 'safe()', 'max(q)', 'G F (q == 0)'], time), [
    true,
    true,
    1,
    true,
  ]);
  t.like(await stats(buffer, time), { complete: true, maxTokensInPlace: 1 });
  t.like(await stats(buffer, { wait: 'use=[4,5]', maxCells: 50 }), {
    cells: 50,
    stop: { reason: 'max-cells' },
  });
  t.like(await stats(netOf({ p: 0 }, { a: '> p' }), time), { stop: { reason: 'endless-event' } });
});

test('what needs branching is undecided, and a transition that only waits is dead', async (t) => {
  const race = netOf({ p: 1 }, { quick: ['p >', { wait: '[0,1]' }], slow: ['p >', { wait: '[2,3]' }] });
  const { answers } = await check(
    race,
    ['AF deadlock', 'AG EF p', 'live()', 'reversible()', 'count(EX p)', 'EF enabled(slow)', 'quasilive()'],
    time,
  );
  t.deepEqual(
    answers.map(({ decided, reason }) => decided || /branching/.test(reason)),
    Array(7).fill(true),
  );
  t.like(answers, [
    ...Array(5).fill({ decided: false }),
    { value: true },
    { value: false, transitions: ['slow'] },
  ]);
  t.like(await analyze(race, time), {
    deadTransitions: ['slow'],
    ignored: undefined,
    deadlock: { path: [{ time: 0 }, { time: 0 }] },
  });
  refusedAt(t, await hdaflow(['check', 'earliest(p)'], { input: 'pl p (1)' }), /asks for a time. Add --time/);
  t.deepEqual(await valuesOf(netOf({ earliest: 1, latest: 0 }, {}), 'earliest && !latest'), [true]);
});

test('decimals are exact, also in a store, and a witness takes as long as its answer says', async (t) => {
  const store = scratch(t)('store');
  const formulas = ['earliest(s)', 'latest(s)', 'earliest(s, r)', 'latest(s, running(b))'];
  const { answers } = await check(APART, formulas, { ...time, witness: true, store });
  t.deepEqual(
    answers.map(({ value, over }) => [value, over]),
    [3.1, 4.2, 0, 0.2].map((value) => [value, 'cells']),
  );
  t.deepEqual(
    answers.slice(0, 2).map(({ path }) => path.at(-1).time),
    [3.1, 4.2],
  );
  t.deepEqual((await check(store, formulas, { witness: true })).answers, answers);
  t.regex(await output(['check', store, 'earliest(s)', '--witness']), /^1: 3.1 over cells.*\n {4}b-@3.1 /s);
});

test('replay says when a run is possible, or which deadline is in its way', async (t) => {
  const replayed = (run) => replay(APART, run, time);
  t.deepEqual(
    (await replayed('a b')).path.map((step) => step.time),
    [0, 1, 3, 3.1],
  );
  t.deepEqual(
    (await replayed('a+ a-@1.75 b@3.5')).path.map((step) => step.time),
    [0.75, 1.75, 3.5, 3.6],
  );
  t.like(await replayed('b a'), {
    obstacle: {
      position: 1,
      reason: 'it cannot come before 3, but a has waited since 0 and must start by 1',
    },
  });
  t.like(await replayed('a b+@2'), {
    obstacle: { position: 3, reason: 'it is at 2, but cannot come before 3' },
  });
  const either = netOf(
    { p: 1, q: 0 },
    {
      x: ['p > q', { label: 'go', wait: '[0,1]', duration: '[5,5]' }],
      y: ['p > q', { label: 'go', wait: '[0,1]' }],
    },
  );
  t.like(await replay(either, 'go+ go-@1', time), { path: [{ events: ['y'] }, { time: 1 }] });
  const open = netOf({ p: 2 }, { a: ['p >', { wait: ']0,1[' }] });
  t.deepEqual(
    (await replay(open, 'a a', time)).path.map((step) => step.time),
    [0.1, 0.1, 0.2, 0.2],
  );
});

test('the language has only what time allows, and tells copies apart', async (t) => {
  const all = async (net, options) => {
    const found = [];
    for await (const { events, before } of language(net, { maxEvents: 3, ...options }))
      found.push(`${events.join('')} ${before.join(' ')}`.trim());
    return found;
  };
  t.deepEqual(await all(APART, time), ['', 'a', 'ab 0,1']);
  // Three events follow each other beside a fourth only if that one may take longer than they do.
  const copies = (duration) => all(netOf({ p: 4 }, { a: 'p >' }), { wait: 'a=1', duration, maxEvents: 4 });
  t.false((await copies('a=1.5')).includes('aaaa 0,2 2,3'));
  t.true((await copies('a=[0.5,4]')).includes('aaaa 0,2 2,3'));
});

test('a run with times is a schedule, and the HDA shows what time rules out', async (t) => {
  const { text } = await draw([APART], { ...time, what: 'run', run: 'a b+ b-@3.2' });
  t.regex(text, /<title>a, from 0 to 1<\/title><path class="bar" d="M0,0 L200,0 /);
  t.regex(text, /class="tick"[^>]*>1.5</);
  const hda = (await draw([APART], time)).text;
  t.deepEqual(
    ['ruled-out-square', 'ruled-out-edge', 'edge-cell'].map(
      (style) => hda.split(`class="${style}"`).length - 1,
    ),
    [1, 2, 2],
  );
  const net = join(ROOT, 'fixtures/job-shop.net');
  const witness = await output([
    'check',
    net,
    'earliest(deadlock)',
    '--times',
    join(ROOT, 'fixtures/job-shop.csv'),
    '--witness',
    '--json',
  ]);
  const unchecked = await hdaflow(['draw', net, '--what', 'run', '--run', '-'], { input: witness });
  t.regex(unchecked.stdout + unchecked.stderr, />time<.*times of the run are not checked/s);
});

for (const flag of ['--time', '--classes']) {
  test(`every sink and stage takes a stream as it takes the net: ${flag}`, async (t) => {
    const input = 'tr a [0,2] p -> q\ntr {b, "c"} [1,3] q -> p\npl p (2)';
    const flags = [flag, '--duration', 'a=[1,2]'];
    const stream = await output(['explore', ...flags], input);
    for (const command of [
      ['st'],
      ['dot'],
      ['jsonl'],
      ['cells-csv'],
      ['edges-csv'],
      ['aut'],
      ['csv'],
      ['stats'],
      ['truncate', 1],
      ['symmetrize'],
      ['filter', '--where', 'enabled(a)'],
    ]) {
      const text = await output(command, stream);
      t.is(text, await output([...command, ...flags], input), command[0]);
      if (text.startsWith('{')) t.is(await output(['jsonl'], text), text);
      if (!['edges-csv', 'aut', 'csv', 'stats'].includes(command[0]))
        t.is(text.includes('a+ in [0,2]'), flag === '--classes', command[0]);
    }
    t.is(records(await output(['sample', '--count', 5, ...flags], input)).length, 7);
    t.regex(await output(['report', ...flags], input), flag === '--time' ? /class="explorer"/ : /no classes/);
    t.regex(await output(['dot', '--format', 'svg', ...flags], input), /<svg/);
    refused(t, await hdaflow(['flatten'], { input: stream }), /step/);
  });

  test(`long: memory, threads and time slices change no count and no line: ${flag}`, async (t) => {
    const file = scratch(t);
    const net = generated(file, ...(flag === '--time' ? ['fischer', 4] : ['crossing', 3]));
    const [counts, cells] = [
      await output(['stats', net, flag]),
      sorted(await output(['cells-csv', net, flag])),
    ];
    for (const flags of [
      ['--memory', '1M'],
      ['--workers', 2],
    ]) {
      t.is(await output(['stats', net, flag, ...flags]), counts);
      t.deepEqual(sorted(await output(['cells-csv', net, flag, ...flags])), cells);
    }
    const args = ['cells-csv', net, flag, '--store', file('store'), '-o', file('cells.csv')];
    t.like(await hdaflow([...args, '--max-cells', 500]), { code: 3 });
    await output(['resume', file('store'), '--workers', 2]);
    t.deepEqual(sorted(read(file('cells.csv'))), cells);
    refused(
      t,
      await hdaflow(['stats', net, flag, '--wait', '*=1', '--store', file('store')]),
      /a different version/,
    );
  });

  test.serial(`long: a count survives kills: ${flag}`, async (t) => {
    const file = scratch(t);
    const args = ['stats', generated(file, 'crossing', 4), flag, '--max-dim', 2, '--json'];
    const stored = [...args, '--store', file('store'), '--memory', '8M', '--checkpoint-every', 0.05];
    for (const delay of [700, 900, 1100]) {
      const [{ child, ended }, end] = [start(stored), Date.now() + delay];
      await until(() => Date.now() > end);
      child.kill('SIGKILL');
      await ended;
    }
    t.is(await output(stored), await output(args));
  });
}

test.serial('long: a delay obeys the limits, and the other questions are still answered', async (t) => {
  const growing = netOf({ p: 1, q: 0, r: 0 }, { a: ['p > p q', { wait: '[1,2]' }] });
  for (const [limit, pattern] of [
    [{ timeout: 4 }, /--timeout/],
    [{ maxCells: 100 }, /--max-cells/],
    [{ memory: '2M' }, /--memory/],
  ]) {
    const { answers } = await check(growing, ['earliest(r)', 'latest(q >= 5)', 'EF q >= 3'], {
      ...time,
      ...limit,
      onWarning: () => undefined,
    });
    t.like(answers, [{ decided: false }, { value: 10 }, { value: true }]);
    t.regex(answers[0].reason, pattern);
  }
});

test('over markings, the cycle of an unbounded delay begins and ends in a marking', async (t) => {
  const [{ value, path, loop }] = (
    await check(generate('crossing', 2), 'latest(Up, Down)', { ...time, witness: true })
  ).answers;
  t.deepEqual([value, path.length % 2, loop % 2], ['unbounded', 0, 0]);
});
