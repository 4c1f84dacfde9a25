import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import {
  BINARY,
  fixture,
  hdaflow,
  launch,
  lines,
  output,
  read,
  refused,
  ROOT,
  scratch,
  testWith,
} from '../support/cli.js';

const SQUARE = fixture('square');

test.serial('-o writes a file in the format of its extension, unless --format says otherwise', async (t) => {
  const file = scratch(t);
  const cases = [
    [['dot'], 'a.svg', /<svg/],
    [['dot', '--format', 'dot'], 'b.svg', /^digraph/],
    [['draw'], 'c.tex', /^\\begin\{tikzpicture\}/],
    [['parse'], 'd.net', /^net /],
    [['flatten'], 'e.aut', /^des /],
    [['stats'], 'f.json', /^\{"net":"square"/],
    [['truncate', 1], 'g.jsonl', /^\{"/],
  ];
  await Promise.all(
    cases.map(async ([command, name, content]) => {
      t.is(await output([...command, SQUARE, '-o', file(name)]), '');
      t.regex(read(file(name)), content);
    }),
  );
});

test.serial('a store is an input', async (t) => {
  const store = scratch(t)('run.store');
  const direct = await output(['dot', SQUARE, '--max-dim', 1, '--store', store]);
  t.is(await output(['dot', store]), direct);
  t.like(JSON.parse(await output(['stats', '--json', store])), { cellsByDim: [4, 4], maxDim: 1 });
});

test.serial('status on another folder says that it is no store', async (t) => {
  refused(t, await hdaflow(['status', scratch(t)()]), /is not a hdaflow store$/);
});

testWith('script')('report keeps its page off a terminal', async (t) => {
  const command = `"${process.execPath}" "${BINARY}" report "${SQUARE}"`;
  const { code, stdout } = await launch('script', ['-qec', command, '/dev/null'], { cwd: scratch(t)() })
    .ended;
  t.is(code, 2);
  t.regex(stdout, /-o report\.html/);
  t.notRegex(stdout, /<html/);
});

test.serial('the help of each command has an example, and completion offers its flags', async (t) => {
  const offered = async (...words) =>
    lines(await output(['--get-yargs-completions', 'hdaflow', ...words])).map((line) => line.split(':')[0]);
  const commands = (await offered('')).filter((name) => name !== 'completion');
  t.true(commands.length > 20);
  await Promise.all(
    commands.map(async (name) =>
      t.regex(await output([name, '--help']), new RegExp(`Examples:\\n.*hdaflow ${name}\\b`)),
    ),
  );
  t.regex(await output(['stats', '--help']), /--max-dim .*\[number\]/);
  t.true((await offered('draw', '--')).includes('--standalone'));
  t.regex(await output(['completion']), /--get-yargs-completions/);
});

test('each script of pipelines/ answers --help itself', async (t) => {
  for (const name of readdirSync(join(ROOT, 'pipelines')).filter((script) => script !== 'common.sh')) {
    const { code, stdout } = await launch('bash', [join(ROOT, 'pipelines', name), '--help']).ended;
    t.is(code, 0);
    t.regex(stdout, new RegExp(`usage: .*${name}`));
  }
});
