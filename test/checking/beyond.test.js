// Nets whose states no method can go through, with all methods at work.
import test from 'ava';
import { check, replay, resume } from 'hdaflow';
import { generated, hdaflow, ROOT, scratch, start, until } from '../support/cli.js';
import { copiesOf, netOf } from '../support/nets.js';

const PRODUCER = `${ROOT}/fixtures/producer.net`;
const valuesOf = ({ answers }) => answers.map(({ value }) => value);
const patient = { timeout: 100, timing: true, onWarning: () => undefined };

/** Two processes that each lower their own flag and test the other's, and count their entries for ever. No invariant keeps them apart. */
const flags = netOf(
  { idle1: 1, idle2: 1, up1: 1, up2: 1, in1: 0, in2: 0, entries: 0 },
  {
    enter1: 'idle1 up1 up2 > in1 up2 entries',
    leave1: 'in1 > idle1 up1',
    enter2: 'idle2 up2 up1 > in2 up1 entries',
    leave2: 'in2 > idle2 up2',
  },
);

test.serial(
  'what never runs at once in an unbounded net is proved in every semantics, and under time',
  async (t) => {
    const inhibited = netOf(
      { ready: 1, made: 0, buffer: 0, full: 0 },
      {
        make: ['ready > made', { inhibitors: [{ place: 'full', weight: 1 }], wait: '[1,2]' }],
        put: 'made > ready buffer',
      },
    );
    const rules = [
      ...['a-posteriori', 'a-priori', 'a-priori-step', 'st'].map((semantics) => ({ semantics })),
      { time: true },
    ];
    for (const [net, options] of [[PRODUCER, {}], ...rules.map((each) => [inhibited, each])])
      t.deepEqual(
        valuesOf(
          await check(net, ['AG running(make) <= 1', 'max(running(make, put))'], { ...patient, ...options }),
        ),
        [true, 1],
      );
  },
);

test.serial('a proof about a condition decides the formulas around it, in CTL and LTL', async (t) => {
  const formulas = [
    'AG (in1 -> EF !(in1 && in2)) && AG AF !(in1 && in2)',
    'G F !(in1 && in2)',
    'EX EG (in1 && in2)',
    'max(in1 + in2)',
  ];
  t.deepEqual(valuesOf(await check(flags, formulas, patient)), [true, true, false, 1]);
});

test.serial('a long run is found at once, and its witness is a run of the net as it was given', async (t) => {
  const stages = Array.from({ length: 30 }, (_, at) => at);
  const pipeline = netOf(
    { ...Object.fromEntries(stages.map((at) => [`s${at}`, 0])), source: 200, s30: 0 },
    { feed: 'source > s0', ...Object.fromEntries(stages.map((at) => [`t${at}`, `s${at} > s${at + 1}`])) },
  );
  const net = copiesOf(pipeline, 3);
  const [answer] = (await check(net, 'EF (s30_0 == 150 && s17_1 == 40)', { ...patient, witness: true }))
    .answers;
  t.like(answer.path.at(-1).marking, { s30_0: 150, s17_1: 40 });
  t.true((await replay(net, answer)).possible);
});

test.serial('a cycle may add tokens to a place that nothing reads, and is replayed', async (t) => {
  const [answer] = (await check(flags, 'F G idle1', { ...patient, witness: true })).answers;
  t.like(answer, { value: false });
  t.true(answer.path.at(-1).marking.entries > (answer.path[answer.loop - 1]?.marking.entries ?? 0));
  t.like(await replay(flags, answer), { possible: true, loop: answer.loop });
});

test.serial(
  'long: a value is given without a path that is too long, though the time has no limit',
  async (t) => {
    const { stdout, code } = await hdaflow(['check', PRODUCER, 'EF buffer >= 1000000000', '--witness']);
    t.regex(stdout, /^1: true .*\n {2}the path is left out: each one found is too long\n$/);
    t.is(code, 0);
  },
);

test.serial('--max-dim holds also where it is above the dimensions that can be listed', async (t) => {
  const formulas = ['EF dim > 20000', 'max(dim)', 'EF dim == 20000'];
  const checked = await check(netOf({ p: 100_000, q: 0 }, { a: 'p > q' }), formulas, {
    ...patient,
    maxDim: 20_000,
  });
  t.deepEqual(valuesOf(checked), [false, 20_000, true]);
});

test.serial('a store keeps a proof and a bound, and resuming adds the rest', async (t) => {
  const store = scratch(t)('store');
  const formulas = ['AG !(in1 && in2)', 'max(in1 + in2)', 'count(in1)'];
  const stopping = new AbortController();
  const onAnswer = ({ decided }) => decided && stopping.abort();
  const first = await check(flags, formulas, { ...patient, store, signal: stopping.signal, onAnswer });
  t.false(first.complete);
  const kept = await resume(store, { engine: 'symbolic', timeout: 0.2, outputs: () => [] });
  t.true(first.answers.every(({ decided, value }, at) => !decided || kept.answers[at].value === value));
  t.deepEqual(valuesOf(await resume(store, { engine: 'auto', outputs: () => [] })), [true, 1, null]);
});

test.serial('long: a signal ends the solver in the middle of its work', async (t) => {
  const net = generated(scratch(t), 'philosophers', 300);
  const formulas = ['AG !(running(release1) && running(release2))', 'max(dim)', 'count(EG dim > 7)'];
  const { child, output, ended } = start([
    'check',
    net,
    ...formulas,
    '--engine',
    'explicit',
    '--memory',
    '1G',
  ]);
  await until(() => output.stdout !== '');
  child.kill('SIGINT');
  t.like(await ended, { code: 130 });
  t.regex(output.stdout, /^1: true/);
});

test.serial(
  'with too little memory for the solver, the formula stays open and says what was tried',
  async (t) => {
    const [answer] = (
      await check(flags, 'AG (in1 + in2 <= 1 || entries == 0)', {
        memory: '8M',
        timeout: 0.5,
        onWarning: () => undefined,
      })
    ).answers;
    t.false(answer.decided);
    t.false(answer.tried.includes('state equation'));
  },
);

test.serial('long: neighbours among 20,000 philosophers never release at once', async (t) => {
  const net = generated(scratch(t), 'philosophers', 20_000);
  const { stdout } = await hdaflow([
    'check',
    net,
    'AG !(running(release1) && running(release2))',
    '--timeout',
    200,
  ]);
  t.regex(stdout, /^1: true over cells/);
});
