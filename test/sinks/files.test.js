// No way of naming an output destroys a file.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import test from 'ava';
import { explore, readNet, resume, run, status, write } from 'hdaflow';
import {
  fixture,
  generated,
  hdaflow,
  output,
  read,
  refused,
  scratch,
  succeeded,
  shell,
} from '../support/cli.js';
import { digest } from '../support/subjects.js';

/** Ways to name the file at a path. `other` is a free path beside the project. */
const NAMES = {
  itself: (path) => path,
  'a detour': (path) => path.replace(/[^/]*$/, './$&'),
  'a symbolic link': (path, other) => (fs.symlinkSync(path, other), other),
  'a hard link': (path, other) => (fs.linkSync(path, other), other),
  'a linked folder': (path, other) => (
    fs.symlinkSync(join(path, '..'), other),
    join(other, path.split('/').at(-1))
  ),
};

/** Kinds of clash: the file at stake, the message, and a command and calls that would write to it under the name `to`. */
const CLASHES = {
  'the input': [
    'net.pnml',
    /both an input and an output/,
    (at, to) => [
      [
        ['explore', at('net.pnml'), '--dot', to],
        ['report', at('net.pnml'), '-o', to],
        ['analyze', at('net.pnml'), '--list-maximal', to],
      ],
      [
        () => run(at('net.pnml'), [{ format: 'dot', to }]),
        () => write(explore(at('net.pnml')), [{ format: 'dot', to }]),
        async () => run(await readNet(at('net.pnml')), [{ format: 'dot', to }]),
      ],
    ],
  ],
  'another output': [
    'old',
    /two outputs/,
    (at, to) => [
      [['explore', at('net.pnml'), '--dot', at('old'), '--st', to]],
      [
        () =>
          write(explore(at('net.pnml')), [
            { format: 'dot', to: at('old') },
            { format: 'st', to },
          ]),
      ],
    ],
  ],
  ...Object.fromEntries(
    ['store.json', 'pages/CURRENT'].map((name) => [
      `the store's ${name}`,
      [
        `run/${name}`,
        /belongs to a store/,
        (at, to) => [
          [['resume', at('run'), '--dot', to]],
          [() => resume(at('run'), { outputs: [{ format: 'dot', to }] })],
        ],
      ],
    ]),
  ),
};

for (const [clash, [victim, message, attempts]] of Object.entries(CLASHES)) {
  test.serial(`an output that is ${clash} is refused under every name`, async (t) => {
    const at = scratch(t);
    at('old', 'years of work');
    await run(at('net.pnml', read(fixture('square'))), [], { store: at('run') });
    const before = read(at(victim));
    for (const [way, name] of Object.entries(NAMES)) {
      const [commands, calls] = attempts(at, name(at(victim), at(way)));
      for (const result of await Promise.all(commands.map((args) => hdaflow(args))))
        refused(t, result, message);
      for (const call of calls) await t.throwsAsync(call, { code: 'BAD_USAGE', message });
      t.is(read(at(victim)), before);
    }
  });
}

test.serial('long: descriptors are outputs like any other, and keep appending', async (t) => {
  const at = scratch(t);
  const net = read(at('net', read(fixture('square'))));
  refused(t, await shell('hdaflow explore net --dot o --st - > o', at()), /two outputs/);
  refused(t, await shell('hdaflow explore net --dot /dev/fd/1 --st -', at()), /two outputs/);
  refused(t, await shell('hdaflow analyze net --list-maximal o > o', at()), /two outputs/);
  for (const command of ['parse net >> net', 'dot < net >> net', 'explore --dot net < net'])
    refused(t, await shell(`hdaflow ${command}`, at()), /both an input/);
  t.is(read(at('net')), net);
  at('log', 'first\n');
  for (const flag of ['/dev/fd/1 >> log', '/dev/stderr 2>> log', '/proc/self/fd/5 5>> log'])
    succeeded(await shell(`hdaflow explore net --dot /dev/null --st /dev/null --csv ${flag}`, at()));
  t.is(read(at('log')), `first\n${(await output(['csv', at('net')])).repeat(3)}`);
  const stream = fs.createWriteStream(at('net'), { flags: 'a' });
  await t.throwsAsync(run(at('net'), [{ format: 'st', to: stream }]), { message: /both an input/ });
  await once(stream.end(), 'close');
});

test.serial('an old file stays until the new one has its end, and keeps its links and mode', async (t) => {
  const at = scratch(t);
  const stream = await output(['explore', generated(at, 'philosophers', 4)]);
  fs.chmodSync(at('old', 'years of work'), 0o640);
  fs.symlinkSync(at('old'), at('link'));
  const names = fs.readdirSync(at());
  refused(t, await hdaflow(['explore', '--st', at('link')], { input: stream.slice(0, -200) }), /cut off/);
  t.is(read(at('old')), 'years of work');
  await output(['explore', '--jsonl', at('link')], stream);
  t.true(read(at('old')) === stream && fs.lstatSync(at('link')).isSymbolicLink());
  t.is(fs.statSync(at('old')).mode & 0o777, 0o640);
  t.deepEqual(fs.readdirSync(at()), names);
});

/** A folder `a` with a store whose run has stopped inside its outputs. */
async function project(t) {
  const at = scratch(t);
  const net = generated(at, 'philosophers', 5);
  fs.mkdirSync(at('a'));
  await hdaflow(
    [
      'explore',
      net,
      '--store',
      'run',
      '--st',
      'o.st',
      '--jsonl',
      'o.gz',
      '--csv',
      'o.csv',
      '--max-cells',
      300,
    ],
    { cwd: at('a') },
  );
  const expected = await Promise.all(['st', 'jsonl', 'csv'].map((sink) => output([sink, net])));
  const isWhole = (folder) =>
    t.deepEqual(
      [
        read(at(`${folder}/o.st`)),
        String(gunzipSync(fs.readFileSync(at(`${folder}/o.gz`)))),
        read(at(`${folder}/o.csv`)),
      ].map(digest),
      expected.map(digest),
    );
  return { at, net, isWhole };
}

test.serial('long: a copied or moved project writes its own files, and only those', async (t) => {
  const { at, isWhole } = await project(t);
  const before = read(at('a/o.st'));
  fs.cpSync(at('a'), at('b'), { recursive: true });
  t.like(await hdaflow(['resume', 'run'], { cwd: at('b') }), { code: 0, stderr: '' });
  isWhole('b');
  fs.cpSync(at('a/run'), at('a/twin'), { recursive: true });
  refused(t, await hdaflow(['resume', at('a/twin')]), /moved or copied/);
  fs.cpSync(at('a/run'), at('c/run'), { recursive: true });
  at('c/o.st', 'years of work');
  refused(t, await hdaflow(['resume', at('c/run')]), /moved or copied/);
  t.deepEqual([read(at('a/o.st')), read(at('c/o.st'))], [before, 'years of work']);
  fs.renameSync(at('a'), at('d'));
  await output(['resume', at('d/run')]);
  isWhole('d');
});

for (const [what, detour] of Object.entries({
  'other outputs are asked for': (at) => ['--dot', at('o.dot')],
  'the status file is emptied': (at) => (at('a/run/status.json', ''), []),
  'another command has used the store': async (at, net) => {
    await output(['stats', net, '--store', at('a/run')]);
    assert.equal(status(at('a/run')).unfinished.length, 3);
    return [];
  },
})) {
  test.serial(`unfinished outputs get finished when ${what}`, async (t) => {
    const { at, net, isWhole } = await project(t);
    await output(['resume', at('a/run'), ...(await detour(at, net))]);
    isWhole('a');
    t.is(status(at('a/run')).unfinished, undefined);
  });
}
