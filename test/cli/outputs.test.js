// What `-o` writes, and what it does to a file that is there.
import { chownSync, existsSync, readdirSync, statSync } from 'node:fs';
import test from 'ava';
import { status } from 'hdaflow';
import {
  fixture,
  generated,
  hdaflow,
  launch,
  output,
  read,
  refused,
  scratch,
  shell,
  succeeded,
} from '../support/cli.js';
import { copiesOf, netOf } from '../support/nets.js';

const SQUARE = fixture('square');
const mayMount = (await launch('sh', ['-c', 'unshare -rm true']).ended).code === 0;
const otherGroup =
  process.getuid() === 0 ? 1 : process.getgroups().find((group) => group !== process.getgid());

test.serial('a name that promises another format is refused, and no file is touched', async (t) => {
  const file = scratch(t);
  for (const [name, ...args] of [
    ['f.pdf', 'draw', SQUARE, '-o'],
    ['f.pdf', 'draw', SQUARE, '--format', 'svg', '-o'],
    ['f.png', 'dot', SQUARE, '-o'],
    ['f.png', 'explore', SQUARE, '--dot'],
    ['f.dot.xz', 'dot', SQUARE, '-o'],
    ['f.tex', 'dot', SQUARE, '-o'],
    ['f.csv', 'stats', SQUARE, '-o'],
    ['f.html', 'explore', SQUARE, '-o'],
    ['f.lola', 'parse', SQUARE, '-o'],
  ]) {
    refused(t, await hdaflow([...args, file(name)]), /has no \.\w+ format|is named for the format/);
    t.false(existsSync(file(name)));
  }
  for (const name of ['f.txt', 'f.out', 'f', 'f.gv']) await output(['dot', SQUARE, '-o', file(name)]);
  await output(['dot', SQUARE, '--format', 'dot', '-o', file('f.svg')]);
  t.regex(read(file('f.svg')), /^digraph/);
});

test.serial('resume -o takes the place of the file that the run wrote', async (t) => {
  const file = scratch(t);
  const net = generated(file, 'philosophers', 3);
  const stopped = async (store, ...outputs) =>
    t.is((await hdaflow(['explore', net, '--store', file(store), '--max-cells', 9, ...outputs])).code, 3);
  await stopped('one', '-o', file('old.st'));
  refused(
    t,
    await hdaflow(['resume', file('one'), '-o', file('new.dot')]),
    /named for the format dot, but this writes st/,
  );
  await output(['resume', file('one'), '-o', file('new.st')]);
  t.deepEqual([read(file('new.st')), read(file('old.st'))], Array(2).fill(await output(['st', net])));
  await output(['resume', file('one'), '--csv', file('table.csv'), '-o', file('new.dot')]);
  t.is(read(file('new.dot')), await output(['dot', net]));
  await stopped('two', '--st', file('a.st'), '--dot', file('a.dot'));
  refused(t, await hdaflow(['resume', file('two'), '-o', file('b.st')]), /wrote 2 files/);
});

(otherGroup === undefined ? test.serial.skip : test.serial)(
  'a file that is replaced keeps its group',
  async (t) => {
    const path = scratch(t)('out.st', 'old');
    chownSync(path, process.getuid(), otherGroup);
    await output(['st', SQUARE, '-o', path]);
    t.deepEqual([statSync(path).gid, read(path)], [otherGroup, await output(['st', SQUARE])]);
  },
);

(mayMount ? test.serial : test.serial.skip)(
  'a file that is a mount point gets its new content',
  async (t) => {
    const file = scratch(t);
    for (const name of ['real', 'mounted']) file(name, 'old');
    succeeded(
      await shell(
        `unshare -rm sh -c 'mount --bind real mounted && exec "$@"' sh hdaflow st ${SQUARE} -o mounted`,
        file(),
      ),
    );
    t.is(read(file('real')), await output(['st', SQUARE]));
    t.deepEqual(readdirSync(file()).sort(), ['mounted', 'real']);
  },
);

test.serial('status gives counts past 2^53 exactly, from either engine', async (t) => {
  const file = scratch(t);
  const net = file('net.json', JSON.stringify(copiesOf(netOf({ p: 2 }, { a: 'p > p' }), 40)));
  for (const engine of ['explicit', 'symbolic']) {
    await output(['stats', net, '--engine', engine, '--store', file(engine)]);
    t.regex(await output(['status', '--json', file(engine)]), new RegExp(`"cells":${3n ** 40n},"states":1,`));
    t.like(status(file(engine)), { cells: 3n ** 40n, approximate: undefined });
  }
});

test.serial('a repeated list keeps a name that has a comma', async (t) => {
  const file = scratch(t);
  const net = file('net.json', JSON.stringify(netOf({ p: 1, q: 0, r: 0 }, { 'a,b': 'p > q', c: 'q > r' })));
  const idle = file('idle.json', JSON.stringify(netOf({ p: 1 }, {})));
  t.is((await hdaflow(['compare', net, idle, '--hide', 'a,b', '--hide', 'c'])).code, 0);
  const kept = await output(['filter', net, '--not-running', 'a,b', '--not-running', 'c']);
  t.deepEqual(JSON.parse(await output(['stats', '--json'], kept)).cellsByDim, [3]);
});
