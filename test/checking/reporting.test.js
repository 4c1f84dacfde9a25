// What an answer says beside its value, and LTL and the verdicts under limits and in a store.
import { parse } from 'csv-parse/sync';
import test from 'ava';
import { analyze, check, generate, Report, resume } from 'hdaflow';
import { fixture, generated, hdaflow, read, ROOT, scratch, start, until } from '../support/cli.js';
import { copiesOf, netOf } from '../support/nets.js';

const [PETERSON, ORDER] = ['peterson', 'order'].map((name) => `${ROOT}/fixtures/${name}.net`);
const RESPONSE = 'G (running(release1) -> F !running(release1))';
const range = (length) => Array.from({ length }, (_, i) => i);

test.serial(
  'a table has a row for each formula, and no formula in it is one for a spreadsheet',
  async (t) => {
    const formulas = ['(-1 * cs0 <= 0)', 'G (w0 -> F cs0)', 'max(w0 + w1)', 'stable()'];
    const properties = scratch(t)('formulas', '-1 * w0 <= 0\n');
    const args = [PETERSON, ...formulas, '--properties', properties, '--fair', 'weak', '--format', 'csv'];
    const rows = parse((await hdaflow(['check', ...args])).stdout, { columns: true });
    t.deepEqual(
      rows.map(({ value }) => value),
      ['true', 'true', '2', 'false', 'true'],
    );
    t.like(rows[1], { id: '2', formula: formulas[1], over: 'markings', fair: 'weak', method: 'explicit' });
    t.true(rows.every(({ seconds }) => /^\d+(\.\d+)?$/.test(seconds)));
    t.notRegex(rows[4].formula, /^-/);
  },
);

test.serial('the method and the seconds come only when asked for', async (t) => {
  t.false('seconds' in (await check(PETERSON, 'F cs0')).answers[0]);
  const [{ method, seconds }] = (await check(PETERSON, 'F cs0', { timing: true, engine: 'symbolic' }))
    .answers;
  t.deepEqual([method, typeof seconds], ['decision diagrams', 'number']);
});

test.serial('progress counts the decided formulas, and an open one says what might help', async (t) => {
  const stopping = new AbortController();
  // Progress comes after each turn, and the open formula must have had some.
  let [formulas, turns] = [undefined, 0];
  const { answers } = await check(generate('philosophers', 40), ['EF eat1', RESPONSE], {
    ...{ engine: 'explicit', fair: 'ending', memory: '1G', signal: stopping.signal },
    onProgress: (progress) =>
      (formulas = progress.formulas)?.decided === 1 && ++turns === 20 && stopping.abort(),
  });
  t.deepEqual(formulas, { decided: 1, all: 2 });
  t.like(answers, [{ value: true }, { decided: false, tried: ['product search'] }]);
  const options = { engine: 'explicit', fair: 'ending', timeout: 0.3 };
  const [late] = (await check(generate('philosophers', 40), RESPONSE, options)).answers;
  t.regex(late.advice, /raise --timeout.*--max-dim 2.*both engines/);
});

test.serial('a cycle begins as early as it can', async (t) => {
  const [{ path, loop }] = (await check(PETERSON, 'G (w0 -> F cs0)', { witness: true })).answers;
  t.deepEqual([path.length, loop], [6, 4]);
});

test.serial('resume keeps the fairness, the final markings and the table', async (t) => {
  const file = scratch(t);
  const formulas = ['G (w0 -> F cs0)', 'EF final'];
  const output = { format: 'csv', to: file('table.csv') };
  const asked = { fair: 'weak', final: 'cs0 + idle1 + turn1', store: file('store'), output };
  t.false((await check(PETERSON, formulas, { ...asked, engine: 'symbolic', timeout: 0.001 })).complete);
  t.like((await resume(file('store'))).answers, [{ value: true, fair: ['weak'] }, { value: true }]);
  t.regex(read(file('table.csv')), /^id,formula,.*\n1,.*,weak,true,true,/);
  t.like((await check(PETERSON, formulas[0], { store: file('store') })).answers, [{ value: false }]);
});

test.serial('long: fair cycles on diagrams go on from slice to slice, beside other questions', async (t) => {
  const store = scratch(t)('store');
  const formulas = [RESPONSE, 'live()', 'AF deadlock', 'count(true)'];
  const options = { fair: 'ending', witness: true, engine: 'symbolic', timeout: 0.05, store };
  let result = await check(generate('philosophers', 25), formulas, options);
  t.false(result.complete);
  while (!result.complete) result = await resume(store, { timeout: 0.4 });
  t.deepEqual(
    result.answers.map(({ value }) => value),
    [true, false, false, 3 ** 25],
  );
});

test.serial('long: an automaton that passes the budget leaves only its own formula open', async (t) => {
  const net = copiesOf(netOf({ p: 1, q: 0 }, { a: 'p > q', b: 'q > p' }), 40);
  const wide = `(${range(40)
    .map((i) => `G F p_${i}`)
    .join(' && ')}) -> G F (${range(40)
    .map((i) => `X q_${i}`)
    .join(' || ')})`;
  for (const engine of ['explicit', 'symbolic']) {
    const { answers } = await check(net, [wide, 'F q_0'], { engine, memory: '128M', timeout: 2 });
    t.not(answers[0].value, false);
    t.is(answers[1].value, false);
  }
});

test.serial('a signal ends the search for a fair cycle', async (t) => {
  const net = generated(scratch(t), 'philosophers', 60);
  const args = [
    'check',
    net,
    'EF eat1',
    RESPONSE,
    '--fair',
    'strong',
    '--engine',
    'explicit',
    '--memory',
    '1G',
  ];
  const { child, output, ended } = start(args);
  await until(() => output.stdout !== '');
  child.kill('SIGTERM');
  t.like(await ended, { code: 143 });
  t.regex(output.stdout, /2: undecided/);
});

test.serial('analyze tells a proper end from getting stuck, and the report shows the verdicts', async (t) => {
  t.like(await analyze(ORDER), {
    verdicts: { live: false, quasilive: false, safe: true, bounded: true, sound: false },
    properEnd: { status: 'unreachable' },
    stuck: { status: 'reachable' },
  });
  t.like(await analyze(fixture('square'), { final: 'p2 + p4' }), {
    verdicts: { sound: true },
    deadlock: { status: 'reachable' },
    properEnd: { status: 'reachable' },
    stuck: { status: 'unreachable' },
  });
  t.false('properEnd' in (await analyze(PETERSON)));
  const report = new Report();
  await report.add(ORDER);
  t.regex(await report.html(), /not sound/);
});
