import { gzipSync } from 'node:zlib';
import test from 'ava';
import { check, generate, resume, status } from 'hdaflow';
import {
  fixture,
  generated,
  hdaflow,
  lines,
  output,
  read,
  records,
  refused,
  scratch,
  start,
  until,
} from '../support/cli.js';
import { copiesOf, netOf } from '../support/nets.js';
import { philosophers } from '../support/symmetric.js';

const SQUARE = fixture('square');
const valuesOf = async (...args) => (await check(...args)).answers.map(({ value }) => value);

const property = (id, formula) =>
  `<property><id>${id}</id><description>x</description>\n<formula>${formula}</formula></property>`;
const contest = (...properties) =>
  `<?xml version="1.0"?>\n<property-set xmlns="http://mcc.lip6.fr/">\n${properties.join('\n')}</property-set>`;
const wrapped = (tags, inner) =>
  tags.split(' ').reduceRight((text, tag) => `<${tag}>${text}</${tag}>`, inner);
const fireable = (id) => wrapped('is-fireable transition', id);

test.serial('answers come in order, each over its own states, and the exit code sums them up', async (t) => {
  const { stdout, code } = await hdaflow([
    'check',
    '--json',
    SQUARE,
    'count(true)',
    'mine: count(dim >= 0)',
    'max(p1, p1 > 1)',
  ]);
  t.deepEqual(records(stdout), [
    { id: '1', formula: 'count(true)', over: 'markings', value: 4, decided: true },
    { id: 'mine', formula: 'count(dim >= 0)', over: 'cells', value: 9, decided: true },
    { id: '3', formula: 'max(p1, p1 > 1)', over: 'markings', value: null, decided: true },
  ]);
  t.is(code, 0);
  t.is((await hdaflow(['check', SQUARE, 'true', 'AG p1'])).code, 4);
  for (const [flags, count] of [
    [['--max-dim', 1], 8],
    [['--semantics', 'st'], 9],
    [['--no-autoconcurrency', '--over', 'markings'], 4],
  ])
    t.is(JSON.parse(await output(['check', '--json', SQUARE, 'count(true)', ...flags])).value, count);
  t.regex(await output(['check', 'EF p2'], read(SQUARE)), /^1: true/);
  t.regex(await output(['check', '-', 'count(dim)'], await output(['explore', SQUARE])), /^1: 5 /);
  refused(
    t,
    await hdaflow(['check', '-', 'true'], { input: await output(['filter', SQUARE, '--running', 'a']) }),
    /not the whole automaton/,
  );
  refused(t, await hdaflow(['check', 'missing.pnml', 'true']), /no such file/);
  refused(t, await hdaflow(['check', 'missing', 'true']), /no such file/);
  refused(t, await hdaflow(['check', 'true', SQUARE]), /The net comes first/);
  refused(t, await hdaflow(['check', SQUARE]), /nothing to check/);
});

test('operators bind as documented, and awkward names can be written', async (t) => {
  const net = netOf({ A: 1, E: 2, U: 0, max: 3, 'a-b': 4 }, { t: 'A > U' });
  const truths = [
    '!A > 1',
    '!U && A',
    'A || U && U',
    'U -> U -> U',
    'EX U && A',
    'E[A U U]',
    'A[E U U]',
    'E - A - A == 0',
    '1 + 2 * E = 5',
    'not U and (U or A)',
    '-A < 0',
    '"max" + "a-b" == 7 # seven',
  ];
  t.deepEqual(
    await valuesOf(net, truths),
    truths.map(() => true),
  );
});

test.serial('a bad formula gets its line and column, a caret and the nearest name', async (t) => {
  const file = scratch(t)('list.txt', '# two\n\nfirst: true\nsecond: EF (p1 && enabled(bb))\n');
  const { stderr, code, stdout } = await hdaflow(['check', SQUARE, '--properties', file]);
  t.is(
    stderr,
    `hdaflow: ${file}:4:27: unknown transition "bb". Did you mean "b"?\n  EF (p1 && enabled(bb))\n${' '.repeat(20)}^\n`,
  );
  t.deepEqual([code, stdout], [2, '']);
  const faults = {
    'EF (p1': /1:7: expected "\)", but the formula ends/,
    'p1 * p2': /linear/,
    '0 < p1 < 2': /do not chain/,
    '(p1 && p2) + 1': /where a term is needed/,
    'EF a': /running\(a\) or enabled\(a\)/,
    'EF max(p1)': /stands only alone/,
    'p1 & p2': /Write &&/,
    'ef p1': /expected an operator/,
    'p1 < 99999999999999999999': /limit/,
    ['('.repeat(100_000)]: /limit of 200/,
    [`${'!'.repeat(201)}p1`]: /limit of 200/,
  };
  for (const [text, message] of Object.entries(faults))
    await t.throwsAsync(check(SQUARE, text), { code: 'BAD_INPUT', message });
  await t.throwsAsync(check(SQUARE, 'dim', { over: 'markings' }), { message: /dim needs cells/ });
});

test.serial('long: the deepest formulas and very long ones are checked on both engines', async (t) => {
  const deep = `${'A[p1 || p2 U '.repeat(200)}p4${']'.repeat(200)}`;
  const long = Array.from({ length: 5000 }, (_, i) => `p1 + p2 != ${i + 2}`).join(' && ');
  for (const engine of ['explicit', 'symbolic'])
    t.deepEqual(await valuesOf(SQUARE, [deep, `${'EX '.repeat(200)}p1`, `AG (${long})`], { engine }), [
      true,
      false,
      true,
    ]);
});

test.serial(
  "the contest's files are read, as LTL if one formula is, and no unknown element is skipped",
  async (t) => {
    const file = scratch(t);
    const atMostOne = `<integer-le>${wrapped('tokens-count', '<place>p2</place><place>p4</place>')}<integer-constant>1</integer-constant></integer-le>`;
    const untilGoal = wrapped(
      'exists-path until',
      `<reach>${fireable('b')}</reach><before>${atMostOne}</before>`,
    );
    const text = contest(
      property('safe', wrapped('all-paths globally', atMostOne)),
      property('ltl', wrapped('all-paths globally finally', fireable('a'))),
      property('until', untilGoal),
      property('bound', wrapped('place-bound', '<place>p2</place><place>p4</place>')),
    );
    const args = ['check', SQUARE, '--properties', file('all.xml.gz', gzipSync(text))];
    const answers = records((await hdaflow([...args, '--json'])).stdout);
    t.deepEqual(
      answers.map(({ formula, value }) => [formula, value]),
      [
        ['G (p2 + p4 <= 1)', false],
        ['G F enabled(a)', false],
        ['E[(p2 + p4 <= 1) U enabled(b)]', true],
        ['max(p2 + p4)', 2],
      ],
    );
    const contestLines = lines((await hdaflow([...args, '--format', 'mcc'])).stdout).map(
      (line) => /^FORMULA (.*) TECHNIQUES( [A-Z_]+)+$/.exec(line)[1],
    );
    t.deepEqual(contestLines.sort(), ['bound 2', 'ltl FALSE', 'safe FALSE', 'until TRUE']);
    const attempt = (formula) =>
      hdaflow(['check', SQUARE, '--properties', file('one.xml', contest(property('x', formula)))]);
    const neither = wrapped('exists-path globally finally', fireable('a'));
    refused(t, await attempt(neither), /1 of 1 formulas undecided/, 3);
    refused(t, await attempt(wrapped('negation is-live', '')), /one.xml:4: <is-live> is unknown/);
    refused(t, await attempt(wrapped('negation', fireable('a') + fireable('b'))), /needs one element/);
    refused(t, await attempt(fireable('a<b/>')), /no <b>/);
    refused(t, await attempt(`\n${fireable('c')}`), /one.xml:5: unknown transition "c"/);
    refused(t, await hdaflow([...args, '-o', file('all.xml.gz'), '--format', 'mcc']), /all.xml.gz/);
  },
);

test.serial('coloured names stand for all that they unfold to, after parse too', async (t) => {
  const { coloured } = JSON.parse(await output(['parse'], philosophers(4)));
  const [place, transition] = [coloured.places[0], coloured.transitions[0]];
  t.deepEqual([place.nodes.length, transition.nodes.length], [4, 4]);
  const formulas = [
    `AG ${place.id} == ${place.nodes.join(' + ')}`,
    `AG running(${transition.id}) == running(${transition.nodes})`,
    `max(${place.id})`,
  ];
  for (const input of [philosophers(4), await output(['parse'], philosophers(4))])
    t.deepEqual(
      records(await output(['check', '--json', '-', ...formulas], input)).map(({ value }) => value),
      [true, true, 4],
    );
});

test.serial('in an infinite automaton, what a few states show is decided, and nothing else', async (t) => {
  const net = netOf({ p: 1, q: 0, r: 0 }, { grow: 'p > p q', stop: 'p > r', idle: '> r' });
  const decidable = [
    'EF q > 5000',
    'EF (running(idle) > 2 && running(grow))',
    'EF (r && EX q == 3)',
    'max(p)',
  ];
  // With no time limit, the search would give up after a few seconds, which a busy machine may need.
  t.deepEqual(await valuesOf(net, decidable, { timeout: 600 }), [true, true, true, 1]);
  const { answers, stop } = await check(net, ['count(q)', 'EF q', 'max(q)'], { timeout: 600 });
  t.like(answers, [{ decided: false, value: null }, { value: true }, { value: 'unbounded' }]);
  t.regex(answers[0].reason, /"q"|"r"/);
  t.is(stop.reason, 'unbounded');
  t.like(await check(net, 'AG (EF q > 1 || r)', { timeout: 0.3 }), { complete: false });
});

test.serial('long: with no time limit, the check of an unbounded net ends by itself', async (t) => {
  const { stop } = await check(netOf({ p: 1, q: 0 }, { grow: 'p > p q' }), 'AG EF q');
  t.is(stop.reason, 'unbounded');
});

test.serial('plain questions go out of core, and nested ones say that they do not fit', async (t) => {
  const formulas = ['count(true)', 'AG EF enabled(leftFirst1) || AG EF deadlock'];
  const { answers } = await check(generate('philosophers', 9), formulas, {
    engine: 'explicit',
    memory: '1M',
  });
  t.like(answers, [{ value: 3 ** 9 }, { decided: false }]);
  t.regex(answers[1].reason, /do not fit into/);
});

test.serial(
  'long: a term that passes the limit is never rounded, and leaves the other formulas their answers',
  async (t) => {
    const large = 4e15 + 1;
    for (const [engine, r] of [
      ['symbolic', 3],
      ['explicit', 3],
      ['explicit', 30_000],
    ]) {
      const net = netOf({ p: 1001, q: 1000, r, s: 0 }, { move: 'r > s' });
      const formulas = [
        `max(${large} * p - ${large} * q)`,
        `${large} * p > q`,
        `max(${large} * s)`,
        'count(true)',
        'AF deadlock',
      ];
      t.deepEqual(await valuesOf(net, formulas, { engine }), [null, null, null, r + 1, true]);
    }
  },
);

test.serial('resume after check also finishes the files of an earlier run', async (t) => {
  const file = scratch(t);
  await hdaflow(['explore', SQUARE, '--max-cells', 3, '--store', file('store'), '-o', file('cells.jsonl')]);
  await output(['check', SQUARE, 'EF deadlock', '--store', file('store')]);
  t.regex(await output(['resume', file('store')]), /^1: true/);
  t.like(records(read(file('cells.jsonl'))).at(-1), { complete: true, cells: 9 });
});

test.serial('a bound that the arcs show and a run reaches needs no state space', async (t) => {
  const formulas = ['max(work2)', 'max(work1 + flaw1 + done1)', 'AG done3 + card3 <= 5000'];
  t.deepEqual(await valuesOf(generate('kanban', 5000), formulas, { engine: 'explicit' }), [5000, 5000, true]);
});

test.serial('the path of a random run is cut down to what it needs', async (t) => {
  const options = { semantics: 'a-priori', witness: true, engine: 'explicit' };
  const [{ path }] = (await check(generate('ring', 60), 'EF (busy0 && busy1 && busy30)', options)).answers;
  t.like(path.at(-1).marking, { busy0: 1, busy1: 1, busy30: 1 });
  t.true(path.length < 20);
});

test.serial('long: huge nets are checked on diagrams, with paths', async (t) => {
  const formulas = [
    'AG !(running(release1) && running(release2))',
    'max(dim)',
    'AG (running(release1) -> EF !running(release1))',
    'count(dim == 0)',
    'EG !deadlock',
  ];
  const { answers } = await check(generate('philosophers', 40), formulas, {
    witness: true,
    engine: 'symbolic',
  });
  t.deepEqual(
    answers.map(({ value }) => value),
    [true, 40, true, 3n ** 40n, true],
  );
  t.is(answers[1].path.at(-1).conclist.length, 40);
  t.true(answers[4].loop < answers[4].path.length);
  const kept = await output(
    ['filter', '--where', 'dim == 40'],
    await output(['generate', 'philosophers', 40]),
  );
  t.like(records(kept).at(-1), { complete: true, cells: 2 });
  refused(t, await hdaflow(['filter', '--where', 'EF deadlock'], { input: kept }), /no temporal operator/);
});

test.serial('long: an unfinished diagram settles what one marking can', async (t) => {
  const [net, formula] = [generate('kanban', 3000), 'EF (done1 > 10 || done4 > 10 || flaw1 > 10)'];
  t.deepEqual(await valuesOf(net, formula, { engine: 'symbolic', memory: '2G' }), [true]);
});

test.serial('long: a G-net is checked in slices, and resume gives all answers', async (t) => {
  const store = scratch(t)('store');
  const net = copiesOf(netOf({ p: 1, q: 0 }, { a: ['p > q', { resets: ['q'] }] }), 13);
  let result = await check(net, ['count(true)', 'count(q_0)', 'EF q_1'], {
    store,
    timeout: 0.05,
    memory: '64M',
  });
  t.false(result.complete);
  while (!result.complete) result = await resume(store, { timeout: 0.1 });
  t.deepEqual(
    result.answers.map(({ value }) => value),
    [2 ** 13, 2 ** 12, true],
  );
  t.is(status(store).state, 'complete');
  t.like((await check(net, 'count(q_0)', { store, timeout: 1e-6 })).answers, [{ value: 2 ** 12 }]);
});

test.serial('a signal keeps the decided answers, and a hard formula holds up no other', async (t) => {
  const file = scratch(t);
  const args = [
    'check',
    generated(file, 'philosophers', 30),
    'hard: count(true)',
    'easy: AG !deadlock',
    '--engine',
    'explicit',
  ];
  const {
    child,
    output: seen,
    ended,
  } = start([...args, '--format', 'mcc', '--store', file('store'), '--memory', '300M']);
  await until(() => seen.stdout !== '');
  child.kill('SIGINT');
  t.is((await ended).code, 130);
  const resumed = await hdaflow(['resume', file('store'), '--engine', 'symbolic']);
  t.regex(resumed.stdout, /^FORMULA easy FALSE TECHNIQUES \w+\nFORMULA hard 205891132094649 /);
  t.true(resumed.stdout.startsWith(seen.stdout));
  t.is(resumed.code, 4);
});
