import { copyFileSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { parse } from 'csv-parse/sync';
import {
  fixture,
  generated,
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
test.serial('time-slices goes on until the run is complete', inSlices, 4, 0.002);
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
