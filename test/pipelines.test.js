import { copyFileSync, mkdirSync, realpathSync, renameSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import test from 'ava';
import { parse } from 'csv-parse/sync';
import {
  fixture,
  generated,
  installed,
  launch,
  lines,
  output,
  read,
  ROOT,
  scratch,
  succeeded,
  testWith,
  until,
} from './support/cli.js';
import { pnml } from './support/pnml.js';

const pipeline = (name, ...args) => launch(join(ROOT, 'pipelines', `${name}.sh`), args).ended;

function folder(file) {
  mkdirSync(file('my nets'));
  copyFileSync(fixture('square'), file('my nets/-a $(b).pnml'));
  copyFileSync(fixture('matchbox'), file('my nets/matchbox.PNML'));
  return file('my nets');
}

const cellsByNet = (csv) =>
  Object.fromEntries(parse(csv, { columns: true }).map(({ net, cells }) => [net, cells]));

test.serial('net-to-svg draws the automaton', async (t) => {
  t.regex(succeeded(await pipeline('net-to-svg', fixture('square'))), /<svg.*\(0, \[a, b\]\)/s);
});

test.serial('folder-stats has a row for each net, whatever its file is called', async (t) => {
  t.deepEqual(cellsByNet(succeeded(await pipeline('folder-stats', folder(scratch(t))))), {
    square: '9',
    matchbox: '25',
  });
});

test.serial('table-and-plot writes both, even if one net is broken', async (t) => {
  const file = scratch(t);
  const nets = folder(file);
  file('my nets/broken.pnml', '<pnml>');
  t.is((await pipeline('table-and-plot', nets, file('out'), '--no-distinct')).code, 2);
  t.deepEqual(cellsByNet(read(file('out/table.csv'))), { square: '9', matchbox: '25' });
  t.regex(read(file('out/report.html')), /The automata of 2 nets/);
});

testWith('jq')('filter-cells leaves a stream that later stages accept', async (t) => {
  const stream = succeeded(await pipeline('filter-cells', fixture('matchbox'), '.conclist | length >= 2'));
  t.deepEqual(JSON.parse(await output(['stats', '--json'], stream)).cellsByDim, [0, 0, 5]);
});

const inSlices = test.macro(async (t, size, seconds) => {
  const file = scratch(t);
  const net = generated(file, 'philosophers', size);
  const sliced = await pipeline(
    'time-slices',
    seconds,
    file('store'),
    'explore',
    net,
    '--st',
    file('out.st'),
    '--csv',
    '-',
  );
  t.is(succeeded(sliced), await output(['csv', net]));
  t.regex(sliced.stderr, /--timeout/);
  t.true(
    lines(read(file('out.st')))
      .sort()
      .join() ===
      lines(await output(['st', net]))
        .sort()
        .join(),
  );
});

// The first slice must be too short on any machine.
test.serial('long: time-slices goes on until the run is complete', inSlices, 4, 0.002);
test.serial('long: time-slices goes on until a larger run is complete', inSlices, 6, 0.1);

test.serial('a slice that ends before there is a store says so, and the next one begins anew', async (t) => {
  const file = scratch(t);
  succeeded(await launch('mkfifo', [file('net')]).ended);
  const script = join(ROOT, 'pipelines/time-slices.sh');
  const { output: seen, ended } = launch(script, [0.1, file('store'), 'csv', file('net')]);
  await until(() => seen.stderr.includes('\n'));
  renameSync(file('whole', read(fixture('square'))), file('net'));
  t.regex(seen.stderr, /^.*--timeout\. Nothing is stored yet, so repeat the command\n/);
  t.is(succeeded(await ended), await output(['csv', fixture('square')]));
});

test.serial('time-slices gives up on an infinite automaton', async (t) => {
  const { code, stderr } = await pipeline(
    'time-slices',
    1,
    scratch(t)('store'),
    'stats',
    fixture('preset-free'),
  );
  t.is(code, 3);
  t.regex(stderr, /consumes nothing/);
});

testWith('redis-server')('long: local-cluster counts on its own Redis and workers', async (t) => {
  const result = await pipeline(
    'local-cluster',
    2,
    scratch(t)('cluster'),
    'stats',
    fixture('matchbox'),
    '--json',
  );
  t.is(succeeded(result), await output(['stats', '--json', fixture('matchbox')]));
});

test.serial('a script without operands prints its usage', async (t) => {
  t.like(await pipeline('folder-stats'), { code: 2, stdout: '' });
  t.regex((await pipeline('time-slices')).stderr, /^usage: time-slices.sh SECONDS/);
});

const BENCHKIT = join(ROOT, 'pipelines/BenchKit_head.sh');

function examine(file, examination, env = {}, [script, ...flags] = [BENCHKIT]) {
  const limits = { BK_TIME_CONFINEMENT: '60', BK_MEMORY_CONFINEMENT: '1024' };
  return launch(script, flags, { cwd: file(), env: { BK_EXAMINATION: examination, ...limits, ...env } })
    .ended;
}

const withoutTechniques = (result) =>
  lines(succeeded(result)).map((line) => line.replace(/ TECHNIQUES( [A-Z_]+)+$/, '.'));

const tag = (name, ...parts) => `<${name}>${parts.join('')}</${name}>`;
const atLeast = (count, place) =>
  tag('integer-le', tag('integer-constant', count), tag('tokens-count', tag('place', place)));
const fireable = (transition) => tag('is-fireable', tag('transition', transition));
const some = (operator, formula) => tag('exists-path', tag(operator, formula));
const all = (operator, formula) => tag('all-paths', tag(operator, formula));

/** Two tokens go back and forth between p and q, by either of two transitions on the way there. */
function shuttle(t, tokens = 2) {
  const file = scratch(t);
  const move = (id, from, to) =>
    `<transition id="${id}"/><arc id="${id}1" source="${from}" target="${id}"/><arc id="${id}2" source="${id}" target="${to}"/>`;
  const places = `<place id="p">${tag('initialMarking', tag('text', tokens))}</place><place id="q"/>`;
  file('model.pnml', pnml(places + move('a', 'p', 'q') + move('b', 'p', 'q') + move('back', 'q', 'p')));
  return file;
}

const stateSpace = (...counts) =>
  ['STATES', 'TRANSITIONS', 'MAX_TOKEN_IN_PLACE', 'MAX_TOKEN_PER_MARKING'].map(
    (key, i) => `STATE_SPACE ${key} ${counts[i]}.`,
  );

test.serial('BenchKit_head answers StateSpace, also where nothing fires', async (t) => {
  t.deepEqual(withoutTechniques(await examine(shuttle(t), 'StateSpace')), stateSpace(3, 6, 2, 2));
  t.deepEqual(withoutTechniques(await examine(shuttle(t, 0), 'StateSpace')), stateSpace(1, 0, 0, 0));
});

for (const [examination, formulas] of Object.entries({
  UpperBounds: { 2: tag('place-bound', tag('place', 'q')) },
  ReachabilityCardinality: {
    TRUE: some('finally', atLeast(2, 'q')),
    FALSE: all('globally', atLeast(1, 'p')),
  },
  ReachabilityFireability: { TRUE: some('finally', fireable('back')), FALSE: all('globally', fireable('a')) },
  CTLCardinality: {
    TRUE: all('globally', some('finally', atLeast(2, 'q'))),
    FALSE: all('globally', all('finally', atLeast(2, 'q'))),
  },
  CTLFireability: {
    TRUE: all('globally', some('finally', fireable('a'))),
    FALSE: all('next', all('next', fireable('back'))),
  },
  LTLCardinality: {
    TRUE: all('globally', tag('finally', atLeast(1, 'q'))),
    FALSE: all('globally', tag('finally', atLeast(2, 'q'))),
  },
  LTLFireability: {
    TRUE: all('globally', tag('finally', fireable('back'))),
    FALSE: all('finally', tag('globally', fireable('a'))),
  },
})) {
  test.serial(`BenchKit_head answers ${examination}`, async (t) => {
    const file = shuttle(t);
    const properties = Object.entries(formulas).map(([value, formula]) =>
      tag('property', tag('id', `is-${value}`), tag('formula', formula)),
    );
    file(`${examination}.xml`, tag('property-set', ...properties));
    t.deepEqual(
      withoutTechniques(await examine(file, examination)).sort(),
      Object.keys(formulas)
        .map((value) => `FORMULA is-${value} ${value}.`)
        .sort(),
    );
  });
}

for (const [examination, value] of Object.entries({
  ReachabilityDeadlock: 'FALSE',
  QuasiLiveness: 'TRUE',
  StableMarking: 'FALSE',
  Liveness: 'TRUE',
  OneSafe: 'FALSE',
})) {
  test.serial(`BenchKit_head answers ${examination}`, async (t) => {
    t.deepEqual(withoutTechniques(await examine(shuttle(t), examination)), [
      `FORMULA ${examination} ${value}.`,
    ]);
  });
}

test.serial('long: BenchKit_head says when it has no answer, and still succeeds', async (t) => {
  const file = shuttle(t);
  t.is(succeeded(await examine(file, 'Sudoku')), 'DO_NOT_COMPETE\n');
  t.is(succeeded(await examine(file, 'UpperBounds')), 'CANNOT_COMPUTE\n');
  t.is(succeeded(await examine(file, 'StateSpace', { BK_TIME_CONFINEMENT: 'soon' })), 'CANNOT_COMPUTE\n');
  // No machine lists a billion markings in a second, but the other engine counts them.
  const listing = [BENCHKIT, '--engine', 'explicit'];
  t.is(
    succeeded(await examine(shuttle(t, 1e9), 'StateSpace', { BK_TIME_CONFINEMENT: '1' }, listing)),
    'CANNOT_COMPUTE\n',
  );
});

test.serial('long: BenchKit_head counts a billion markings', async (t) => {
  t.deepEqual(
    withoutTechniques(await examine(shuttle(t, 1e9), 'StateSpace')),
    stateSpace(1e9 + 1, 3e9, 1e9, 1e9),
  );
});

test.serial('BenchKit_head leaves a margin of time and memory', async (t) => {
  const limits = { HDAFLOW: 'echo', BK_TIME_CONFINEMENT: '3600', BK_MEMORY_CONFINEMENT: '16384' };
  t.regex(succeeded(await examine(scratch(t), 'OneSafe', limits)), / --timeout=3526 --memory=14336M\n$/);
});

test.serial('BenchKit_head works through a link, with only bash and node', async (t) => {
  const file = shuttle(t);
  symlinkSync(relative(realpathSync(file()), BENCHKIT), file('the head.sh'));
  mkdirSync(file('bin'));
  symlinkSync(installed('bash'), file('bin/bash'));
  symlinkSync(process.execPath, file('bin/node'));
  const result = await examine(file, 'StateSpace', { PATH: file('bin') }, ['./the head.sh']);
  t.deepEqual(withoutTechniques(result), stateSpace(3, 6, 2, 2));
  t.is(result.stderr, '');
});
