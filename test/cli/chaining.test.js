import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import {
  BINARY,
  fixture,
  generated,
  hdaflow,
  launch,
  lines,
  output,
  read,
  records,
  refused,
  scratch,
  start,
  testWith,
  until,
} from '../support/cli.js';

const SINKS = ['dot', 'st', 'csv', 'cells-csv', 'edges-csv', 'jsonl', 'aut'];

for (const [name, ...flags] of [['contact'], ['mutual-inhibitor', '--semantics', 'a-priori'], ['transfer']]) {
  test.serial(`chained stages, direct commands and one pass give the same bytes (${name})`, async (t) => {
    const file = scratch(t);
    const stream = await output(['explore', ...flags], await output(['parse', fixture(name)]));
    await output(['explore', fixture(name), ...flags, ...SINKS.flatMap((sink) => [`--${sink}`, file(sink)])]);
    for (const sink of SINKS) {
      const [direct, chained] = await Promise.all([
        output([sink, fixture(name), ...flags]),
        output([sink], stream),
      ]);
      t.is(chained, direct, sink);
      t.is(read(file(sink)), direct, sink);
    }
  });
}

test.serial('the kind of input is told by content, gzipped or not', async (t) => {
  const expected = await output(['st', fixture('square')]);
  const inputs = [
    read(fixture('square')),
    await output(['parse', fixture('square')]),
    await output(['explore', fixture('square')]),
  ];
  for (const input of inputs) t.is(await output(['st', '-'], gzipSync(input)), expected);
});

test.serial('truncate and symmetrize are stream stages', async (t) => {
  const stream = await output(['explore', fixture('square')]);
  const cells = async (...stage) =>
    JSON.parse(await output(['stats', '--json'], await output(stage, stream))).cellsByDim;
  t.deepEqual(await cells('truncate', 1), [4, 4]);
  t.deepEqual(await cells('symmetrize'), [4, 4, 2]);
});

test.serial('a cut-off stream is refused, and nothing made from it passes for whole', async (t) => {
  const stream = await output(['explore', fixture('matchbox')]);
  const atLineEnd = `${lines(stream).slice(0, -1).join('\n')}\n`;
  for (const [sink, input] of [
    ['st', atLineEnd],
    ['jsonl', stream.slice(0, -90)],
    ['stats', atLineEnd],
  ]) {
    const result = await hdaflow([sink], { input });
    refused(t, result, /standard input:\d+: the cell stream is cut off/);
    t.notRegex(result.stdout, /end complete|"complete":true|: complete/);
  }
  refused(t, await hdaflow(['st'], { input: gzipSync(stream).subarray(0, -30) }), /cut off/);
});

test.serial('an incomplete stream stays incomplete down the chain', async (t) => {
  const { stdout } = await hdaflow(['explore', fixture('matchbox'), '--max-cells', 5]);
  const { code, stdout: text } = await hdaflow(['st'], { input: stdout });
  t.is(code, 3);
  t.is(lines(text).at(-1), 'end incomplete max-cells');
});

test.serial('a reader that closes the pipe ends a huge run quietly', async (t) => {
  const { child, ended } = start(['explore', generated(scratch(t), 'referendum', 15)]);
  await once(child.stdout, 'data');
  child.stdout.destroy();
  t.like(await ended, { code: 0, stderr: '' });
});

test.serial('long: a reader that sleeps holds the run back', async (t) => {
  const file = scratch(t);
  const { child, ended } = start(['explore', generated(file, 'referendum', 15), '--store', file('store')], {
    keep: false,
  });
  await once(child.stdout, 'readable');
  await sleep(2000);
  t.like(JSON.parse(await output(['status', '--json', file('store')])), { state: 'running' });
  t.true(JSON.parse(await output(['status', '--json', file('store')])).cells < 20_000);
  child.stdout.destroy();
  t.is((await ended).code, 0);
});

test.serial('the order of events changes conclists, and labels follow --labels', async (t) => {
  const transitions = ['b', 'aa'].map((name, i) => ({ id: `t${i}`, name, inputs: [{ place: `p${i}` }] }));
  const net = JSON.stringify({ places: [0, 1].map((i) => ({ id: `p${i}`, tokens: 1 })), transitions });
  const square = async (...flags) =>
    records(await output(['explore', ...flags], net)).find((line) => line.conclist?.length === 2).conclist;
  t.deepEqual(await square(), ['b', 'aa']);
  t.deepEqual(await square('--order', 'lex'), ['aa', 'b']);
  t.deepEqual(await square('--labels', 'id'), ['t0', 't1']);
});

const onTerminal = (file, command) =>
  launch('script', ['-qec', `exec "$NODE" "$BINARY" ${command}`, file('log')], {
    cwd: file(),
    env: { NODE: process.execPath, BINARY },
  });

testWith('script')('a terminal gets a histogram, and a pipe does not', async (t) => {
  const file = scratch(t);
  const net = generated(file, 'kanban', 1);
  t.regex((await onTerminal(file, 'stats kanban-1.pnml').ended).stdout, /█/);
  t.notRegex(await output(['stats', net]), /█/);
});

testWith('script')('a terminal gets a progress line, and a pipe does not', async (t) => {
  const file = scratch(t);
  const flags = ['--max-dim', 1, '--engine', 'explicit', '--timeout', 200];
  const piped = start(['stats', generated(file, 'counter', 1e9), ...flags, '--store', file('piped')]);
  const watched = onTerminal(file, `stats counter-1000000000.pnml ${flags.join(' ')} --store watched`);
  const statusOf = async (store) =>
    JSON.parse((await hdaflow(['status', '--json', file(store)])).stdout || '{}');
  await until(() => /cells.*frontier.*\/s.*MB/.test(watched.output.stdout));
  // A run notes its count in the store less often than it draws the line.
  for (let notes = 0, last = 0; notes < 2; notes++) {
    await until(async () => (await statusOf('piped')).states > last);
    last = (await statusOf('piped')).states;
  }
  for (const store of ['piped', 'watched']) process.kill((await statusOf(store)).pid, 'SIGKILL');
  await watched.ended;
  t.like(await piped.ended, { stdout: '', stderr: '' });
});
