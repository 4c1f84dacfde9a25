// Results that would look right and be wrong.
import test from 'ava';
import { fixture, hdaflow, lines, output, refused } from '../support/cli.js';
import { written } from '../support/library.js';
import { netOf } from '../support/nets.js';

const SQUARE = fixture('square');
const stats = async (args, input) => JSON.parse(await output(['stats', '--json', ...args], input));

test('a switch takes yes and no, and a flag with a value cannot be negated', async (t) => {
  t.is((await stats([SQUARE, '--autoconcurrency=yes'])).autoconcurrency, undefined);
  t.is((await stats([SQUARE, '--autoconcurrency=no'])).autoconcurrency, false);
  refused(t, await hdaflow(['stats', SQUARE, '--json=perhaps']), /--json or --no-json/);
  for (const flag of ['--no-store', '--no-dot'])
    refused(t, await hdaflow(['explore', SQUARE, flag]), /takes a value/);
});

test('statistics say what they are of', async (t) => {
  t.like(await stats([SQUARE, '--max-dim', 1, '--order', 'lex']), {
    maxDim: 1,
    order: 'lex',
    labels: undefined,
  });
  t.regex(
    await output(['stats'], await output(['truncate', 1, SQUARE])),
    /^square .*: complete, --max-dim 1\n/,
  );
  t.like(await stats([], await output(['symmetrize', SQUARE])), { symmetric: true });
});

test('the end line tells a doubled line from a filtered stream', async (t) => {
  const stream = lines(await output(['explore', SQUARE]));
  const text = (list) => `${list.join('\n')}\n`;
  refused(
    t,
    await hdaflow(['stats'], { input: text(stream.toSpliced(1, 0, stream[1])) }),
    /10 cell lines.* says 9/,
  );
  const filtered = await hdaflow(['truncate', 2], { input: text(stream.toSpliced(2, 1)) });
  t.regex(filtered.stderr, /cells have been removed/);
  t.like(await stats([], filtered.stdout), { complete: true, filtered: true, cells: 8 });
  t.like(await stats([], text(stream.with(-1, '{"type":"end","complete":true}'))), {
    cells: 9,
    filtered: undefined,
  });
  const part = JSON.stringify({ ...JSON.parse(stream[0]), part: { run: 'x', index: 0, shards: 1 } });
  refused(
    t,
    await hdaflow(['merge', '-'], { input: text([part, ...stream.slice(2)]) }),
    /8 cell lines.* says 9/,
  );
});

test('different edges and cells never share their text', async (t) => {
  const names = ['a', 'b', 'a, b', 'a+', '2a', 'a + b'];
  const net = netOf({ p: 2 }, Object.fromEntries(names.map((name) => [name, 'p > p'])));
  const labels = async (format) =>
    lines(await written(net, format))
      .slice(1)
      .map((line) => /"(.*)"/.exec(line)[1]);
  for (const found of [
    await labels('aut'),
    await labels('steps-aut'),
    lines(await written(net, 'cells-csv')).map((row) => row.slice(20)),
  ])
    t.is(new Set(found).size, found.length);
});
