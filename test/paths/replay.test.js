import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import { analyze, check, generate, replay } from 'hdaflow';
import { fixture, hdaflow, output, read, refused, ROOT, scratch } from '../support/cli.js';
import { netOf } from '../support/nets.js';

const PETERSON = join(ROOT, 'fixtures/peterson.net');
const typed = ({ path }) =>
  path.map(({ kind, events }) => events.map((id) => id + (kind === 'starter' ? '+' : '-')).join()).join(' ');

test('a run gives its cells and its ipomset', async (t) => {
  const { path, ipomset } = JSON.parse(
    await output(['replay', fixture('matchbox'), 'c a+', 'b+', 'a-', '--json']),
  );
  t.deepEqual(path.at(-1), { kind: 'terminator', events: ['a'], marking: { p2: 1, p5: 1 }, conclist: ['b'] });
  t.deepEqual(ipomset, {
    events: ['c', 'a', 'b'],
    before: [
      [0, 1],
      [0, 2],
    ],
    running: [2],
  });
});

test('a move that is not possible is named, with what is in its way', async (t) => {
  const [inhibitors, reads] = [[{ place: 'q', weight: 2 }], [{ place: 'r', weight: 1 }]];
  const tested = netOf({ p: 2, q: 2, r: 0 }, { a: ['p >', { inhibitors, reads }], b: 'p >' });
  for (const [net, run, options, pattern] of [
    [fixture('mutex'), 'a+ b+', {}, /^2 b\+ b needs 1 token on p5, which has 0$/],
    [
      tested,
      'a',
      { semantics: 'st' },
      /read arc of a needs 1 token on r, which has 0; the inhibitor arc of a needs fewer than 2 tokens on q, which has 2/,
    ],
    [tested, 'b+ b+', { maxDim: 1 }, /--max-dim 1/],
    [tested, 'b+ b+', { autoconcurrency: false }, /b runs already/],
    [tested, 'b b-', {}, /^3 b- b does not run/],
    [tested, 'b+ b-,b-', {}, /fewer copies/],
    [
      {
        ...tested,
        places: [
          { id: 'p', tokens: 2 },
          { id: 'q', capacity: 1 },
        ],
        transitions: netOf({}, { a: 'p > q' }).transitions,
      },
      'a+ a+',
      {},
      /capacity 1 of q/,
    ],
    [fixture('mutual-inhibitor'), 'a+ b+', {}, /inhibitor arc of a needs no token on p4/],
    [
      fixture('mutual-inhibitor'),
      'a+ b+ a- b-',
      { semantics: 'a-priori' },
      /^3 a- the inhibitor arc of b .* p2 .*a-,b-$/,
    ],
  ]) {
    const { possible, obstacle } = await replay(net, run, options);
    t.false(possible);
    t.regex(Object.values(obstacle).join(' '), pattern);
  }
  const { code, stdout } = await hdaflow(['replay', fixture('mutex'), 'a+ b+']);
  t.is(code, 4);
  t.regex(stdout, /move 2, b\+, is not possible: b needs/);
});

test('names may have spaces, commas and signs, and an action stands for any of its transitions', async (t) => {
  const net = netOf(
    { p: 1, q: 0, r: 0, s: 0 },
    {
      left: ['p > q', { label: 'go' }],
      right: ['p > r', { label: 'go' }],
      'x+': 'r > s',
      't(1,2)': 's > p',
      'a b': 'q > p',
    },
  );
  t.is(
    typed(await replay(net, 'go x+ t(1,2) # comment\n go, "a b"+')),
    'right+ right- x++ x+- t(1,2)+ t(1,2)- left+ left- a b+',
  );
  t.like(await replay(net, 'go x+ x+'), { obstacle: { position: 5 } });
  t.is(typed(await replay(fixture('square'), 'a+, b+ a−, b−')), 'a+ b+ a- b-');
});

test('a compact firing sequence is a concurrent run, in which no process falls behind', async (t) => {
  const net = netOf({ p: 1, q: 0, r: 1, s: 0 }, { a: 'p > q', b: 'q >', c: 'r > s', d: 's >' });
  t.is(typed(await replay(net, 'a b c d', { compact: true })), 'a+ c+ a- b+ c- d+ b- d-');
  t.deepEqual((await replay(net, 'c a b', { compact: true })).ipomset.before, [[1, 2]]);
  t.is(typed(await replay(fixture('mutex'), 'b a', { compact: true })), 'b+ b- a+ a-');
});

test('what check and analyze print is a run, with its cycle, its sequel and its semantics', async (t) => {
  const replayed = async (net, command, ...flags) =>
    JSON.parse(
      await output(
        ['replay', net, '-', '--json'],
        (await hdaflow([command, net, '--json', ...flags])).stdout,
      ),
    );
  const [{ path, loop }] = (await check(PETERSON, 'G (w0 -> F cs0)', { witness: true })).answers;
  t.like(await replayed(PETERSON, 'check', 'AG !(cs0 && cs1)', 'G (w0 -> F cs0)', '--witness'), {
    path,
    loop,
  });
  const [nested] = (await check(PETERSON, 'AG (w0 -> AF cs0)', { witness: true })).answers;
  t.like(await replay(PETERSON, nested), {
    path: [...nested.path, ...nested.then.path],
    loop: nested.path.length + nested.then.loop,
  });
  const inhibiting = fixture('mutual-inhibitor');
  t.is(
    typed(await replayed(inhibiting, 'check', 'EF (p2 && p4)', '--semantics', 'a-priori', '--witness')),
    'a+ b+ a-,b-',
  );
  t.is(
    typed(await replayed(inhibiting, 'analyze', '--reach', 'p2+p4', '--semantics', 'a-priori')),
    'a+ b+ a-,b-',
  );
  t.false(
    (
      await replay(inhibiting, await analyze(inhibiting, { reach: 'p2+p4', semantics: 'a-priori' }), {
        semantics: 'a-posteriori',
      })
    ).possible,
  );
});

test('a file is read as people save it, and is never overwritten', async (t) => {
  const [file, net] = [scratch(t), fixture('square')];
  const spread = JSON.stringify(await replay(net, 'a b'), undefined, 2);
  for (const content of [
    '\uFEFFa+\r\na-\r\nb\r\n',
    Buffer.from('\uFEFFa b', 'utf16le'),
    gzipSync('a b'),
    spread,
    `${spread}\n${spread}\n`,
  ])
    t.is(typed(JSON.parse(await output(['replay', net, file('run', content), '--json']))), 'a+ a- b+ b-');
  refused(t, await hdaflow(['replay', net, file('run', 'a'), '-o', file('run')]), /input/);
  t.is(read(file('run')), 'a');
});

test('a faulty run gets one message', async (t) => {
  const [file, net] = [scratch(t), fixture('square')];
  for (const [args, input, pattern] of [
    [[file('run', 'a\nc+')], '', /run:2: unknown transition "c"/],
    [['missing.txt'], '', /neither a file nor a transition/],
    [['"a'], '', /quote is not closed/],
    [['-'], '', /standard input: it is empty/],
    [['-'], '{"id":"1","value":true}\n', /no path in it.*--witness/],
    [['-'], '{"path":[{"kind":"sta', /standard input:1: this is no JSON/],
    [['-'], '{"path":[{"kind":"jump"}]}', /edge 1 of the path/],
    [[], '', /needs a net and a run/],
  ])
    refused(t, await hdaflow(['replay', net, ...args], { input }), pattern);
  refused(t, await hdaflow(['replay', '-', '-']), /not both/);
});

test('a long run is replayed, and compacting it obeys the time limit', async (t) => {
  const net = generate('philosophers', 100);
  const meals = (count) =>
    Array.from({ length: count }, (_, at) =>
      'leftFirstN thenRightN releaseN'.replaceAll('N', 1 + (at % 100)),
    ).join(' ');
  t.is((await replay(net, meals(2000))).ipomset.before.length, 5999);
  t.like(await replay(net, meals(30_000), { compact: true, timeout: 0.2 }), {
    possible: null,
    stop: { reason: 'timeout' },
  });
});
