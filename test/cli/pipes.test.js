// Pipes, named and not, and hangups. The process is the point here, so these run the real binary in a shell.
import { constants, openSync, closeSync } from 'node:fs';
import test from 'ava';
import { generate, status, writeNetJson } from 'hdaflow';
import {
  BINARY,
  fixture,
  generated,
  launch,
  output,
  read,
  refused,
  ROOT,
  scratch,
  shell,
  start,
  succeeded,
  testWith,
  until,
} from '../support/cli.js';

const onLinux = process.platform === 'linux' ? test.serial : test.serial.skip;

async function fifo(file, name = 'pipe') {
  succeeded(await launch('mkfifo', [file(name)]).ended);
  return file(name);
}

onLinux('a command that is given a file leaves its standard input as it is', async (t) => {
  const file = scratch(t);
  // The command runs until its reader goes, and has begun once it has written a byte.
  const script = `sleep 0 | { hdaflow st ${generated(file, 'philosophers', 7)} 2>/dev/null 3<&0 | { head -c1 >/dev/null; grep flags /proc/self/fdinfo/4; }; } 4<&0`;
  const flags = parseInt(/flags:\s*(\d+)/.exec(succeeded(await shell(script)))[1], 8);
  t.is(flags & constants.O_NONBLOCK, 0);
});

test.serial('named pipes carry input and output', async (t) => {
  const file = scratch(t);
  const expected = await output(['st', fixture('matchbox')]);
  await fifo(file);
  const script = `(sleep 0.5; cat ${fixture('matchbox')} > pipe) & hdaflow parse pipe -o >(cat) | hdaflow st <(cat)`;
  t.is(succeeded(await shell(script, file())), expected);
});

/** Node catches the other signals from its start, so the lowest bit, SIGHUP, shows that hdaflow has taken them over. */
const listensToSignals = (pid) => /^SigCgt:.*[13579bdf]$/m.test(read(`/proc/${pid}/status`));

const STALLED = {
  'an input with no writer': (pipe) => ['stats', pipe],
  'a silent input': (pipe) => ['stats', pipe],
  'an output with no reader': (pipe) => ['st', fixture('square'), '-o', pipe],
  'a result with no reader': (pipe) => ['analyze', fixture('square'), '-o', pipe],
  'a silent reader': (pipe, file) => ['st', generated(file, 'philosophers', 7), '-o', pipe],
};

for (const [title, argsFor] of Object.entries(STALLED)) {
  onLinux(`a timeout and a signal end the wait for ${title}`, async (t) => {
    const file = scratch(t);
    const pipe = await fifo(file);
    if (title.includes('silent')) {
      const descriptor = openSync(pipe, constants.O_RDWR);
      t.teardown(() => closeSync(descriptor));
    }
    const args = argsFor(pipe, file);
    const signalled = start(args);
    refused(t, await start([...args, '--timeout', 0.3]).ended, /incomplete: .*--timeout/, 3);
    await until(() => listensToSignals(signalled.child.pid));
    signalled.child.kill('SIGTERM');
    t.is((await signalled.ended).code, 143);
  });
}

test.serial('a reader that has had enough does not cut the other outputs off', async (t) => {
  const file = scratch(t);
  const net = generated(file, 'philosophers', 6);
  succeeded(await shell(`set -o pipefail; hdaflow explore ${net} --st - --dot o.dot | head -1`, file()));
  t.true(read(file('o.dot')) === (await output(['dot', net])));
});

test.serial('a difference and a limit keep their exit codes if no one reads', async (t) => {
  const unread = async (...args) => {
    const { child, ended } = start(args);
    child.stdout.destroy();
    return (await ended).code;
  };
  t.is(
    await unread('compare', ...['parallel', 'locked'].map((name) => `${ROOT}fixtures/pairs/${name}.net`)),
    4,
  );
  t.is(await unread('analyze', fixture('matchbox'), '--max-cells', 3), 3);
});

const ENDLESS = writeNetJson(generate('counter', 1e9));

/** Starts a long run by a line of shell, and hangs up on it. */
async function hungUp(t, commandLine, shellCommand = (line) => ['bash', ['-c', line]]) {
  const file = scratch(t);
  const run = `"${process.execPath}" "${BINARY}" stats ${file('net', ENDLESS)} --max-dim 1 --engine explicit --store ${file('store')} --timeout 60`;
  const { ended } = launch(...shellCommand(commandLine(`${run} </dev/null >/dev/null 2>&1`)));
  const look = () => {
    try {
      return status(file('store'));
    } catch {
      return {};
    }
  };
  await until(() => look().states > 0);
  const { pid, states } = look();
  process.kill(pid, 'SIGHUP');
  let moves = 0;
  let last = states;
  await until(() => {
    const now = look();
    if (now.states !== last) [moves, last] = [moves + 1, now.states];
    return moves === 3 || now.state !== 'running';
  });
  const { state } = look();
  if (state === 'running') process.kill(pid, 'SIGKILL');
  await ended;
  return state;
}

onLinux('long: a hangup stops a run, unless that is under nohup', async (t) => {
  const states = [(run) => run, (run) => `nohup ${run}`, (run) => `trap '' HUP; ${run}; true`].map((line) =>
    hungUp(t, line),
  );
  t.deepEqual(await Promise.all(states), ['stopped', 'running', 'running']);
});

testWith('script')('long: nohup protects a run that any shell starts on a terminal', async (t) => {
  t.is(
    await hungUp(
      t,
      (run) => `env -u _ nohup ${run}`,
      (line) => ['script', ['-qec', line, '/dev/null']],
    ),
    'running',
  );
});
