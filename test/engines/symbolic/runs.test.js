import test from 'ava';
import { analyze, generate, stats, status, writeNetJson } from 'hdaflow';
import { fixture, generated, hdaflow, output, refused, scratch, start, until } from '../../support/cli.js';
import { deepCounter, netOf } from '../../support/nets.js';

const SYMBOLIC = ['--engine', 'symbolic'];

test.serial('csv gives the whole table of a net with 63 billion cells, with one worker too', async (t) => {
  const net = generated(scratch(t), 'kanban', 5);
  for (const flags of [[], ['--workers', 1]])
    t.regex(await output(['csv', net, ...flags]), /,true,63394486296,77827498,77443128,/);
});

test.serial('symbolic refuses by name what it cannot do', async (t) => {
  const attempt = (...args) => hdaflow([...args, ...SYMBOLIC]);
  refused(t, await attempt('stats', fixture('transfer')), /marking-dependent weights/);
  refused(t, await attempt('dot', fixture('square')), /only counts/);
  refused(t, await attempt('stats', fixture('square'), '--max-cells', 3), /--max-cells/);
});

test.serial('an unbounded net is named', async (t) => {
  const { stop } = await stats(netOf({ p: 1, q: 0 }, { a: 'p > p q' }), { engine: 'symbolic' });
  t.is(stop.reason, 'unbounded');
  t.regex(stop.message, /place "q" grows/);
});

test.serial('long: where the diagram does not fit, symbolic says so and auto goes on', async (t) => {
  const net = deepCounter(3_000_000);
  t.is((await stats(net, { engine: 'symbolic', memory: '8M', maxDim: 1 })).stop.reason, 'memory-limit');
  t.deepEqual(
    await stats(net, { memory: '64M', maxDim: 1 }),
    await stats(net, { engine: 'explicit', maxDim: 1 }),
  );
});

test.serial(
  'long: a symbolic run resumes after a kill and in slices, and its store serves further outputs',
  async (t) => {
    const file = scratch(t);
    const [net, store] = [generated(file, 'kanban', 60), file('store')];
    const args = ['stats', '--json', net, ...SYMBOLIC];
    const { child, ended } = start([...args, '--store', store, '--checkpoint-every', 0.1]);
    await until(async () => /checkpointed/.test((await hdaflow(['status', '--json', store])).stdout));
    child.kill('SIGKILL');
    await ended;
    let result;
    do result = await hdaflow(['resume', store, '--timeout', 1]);
    while (result.code === 3);
    t.is(result.stdout, await output(args));
    t.is(status(store).state, 'complete');
    t.regex(
      await output(['resume', store, '--csv', '-', '--no-distinct']),
      new RegExp(`,${/"cells":(\d+)/.exec(result.stdout)[1]},`),
    );
  },
);

test.serial(
  'long: under auto, saved diagrams are loaded off the clock, so that even the shortest slices end',
  async (t) => {
    const file = scratch(t);
    const args = ['stats', '--json', generated(file, 'kanban', 12)];
    let result = await hdaflow([...args, '--store', file('store'), '--timeout', 0.1]);
    while (result.code === 3) result = await hdaflow(['resume', file('store'), '--timeout', 0.1]);
    t.is(result.stdout, await output(args));
  },
);

test.serial('a long listing is announced with its size', async (t) => {
  const { child, output: seen, ended } = start(['dot', generated(scratch(t), 'kanban', 5)], { keep: false });
  t.teardown(() => child.kill());
  child.stdout.resume();
  await until(() => seen.stderr !== '');
  child.kill();
  t.regex((await ended).stderr, /lists 63,394,486,296 cells, about [\d.]+ TB/);
});

test.serial('long: analyze answers on a net too large to list, and says what it leaves out', async (t) => {
  const net = generate('philosophers', 60);
  const [one, , far] = net.transitions.filter((_, index) => index % 5 === 0).map(({ id }) => id);
  const found = await analyze(net, { together: [one, far] });
  t.like(found, { complete: true, deadTransitions: [], deadlock: { status: 'reachable', shortest: false } });
  t.deepEqual(found.together.path.at(-1).conclist.toSorted(), [one, far].sort());
  t.is(
    BigInt(found.euler),
    found.cellsByDim.reduce((sum, count, d) => sum + BigInt(count) * (-1n) ** BigInt(d), 0n),
  );
  t.deepEqual(Object.keys(found.leftOut), ['betti']);
  t.is((await analyze(net, { together: [one, one] })).together.status, 'unreachable');
  refused(
    t,
    await hdaflow(['analyze', '--together', 'x'], { input: writeNetJson(net) }),
    /unknown transition "x"/,
  );
});

test.serial(
  'long: counts past 10^308 are abbreviated for people and plotted by their exponent',
  async (t) => {
    const net = generated(scratch(t), 'referendum', 500);
    t.regex(await output(['stats', net]), /cells +\d\.\d{3}×10\^349\n/);
    const exponents = [...(await output(['report', net])).matchAll(/<tspan[^>]*>(\d+)</g)].map(([, digits]) =>
      Number(digits),
    );
    t.true(Math.max(...exponents) >= 300 && Math.max(...exponents) <= 400, String(exponents));
  },
);

test.serial('under --max-dim a transition is started no more often than that allows', async (t) => {
  // All copies would make 50,000 nodes of as many edges, which do not fit.
  const found = await stats(deepCounter(50_000), { engine: 'symbolic', maxDim: 2, memory: '256M' });
  t.deepEqual(found.cellsByDim, [50_001, 50_000, 49_999]);
});
