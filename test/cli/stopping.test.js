// Every command that can take long ends when told, with the right code, whatever it is doing.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { generate, writeNetJson } from 'hdaflow';
import {
  BINARY,
  generated,
  hdaflow,
  launch,
  output,
  read,
  records,
  refused,
  scratch,
  testWith,
  until,
} from '../support/cli.js';
import { longIf } from '../support/long.js';
import { deepCounter } from '../support/nets.js';

/** Too deep for either engine. */
const ENDLESS = writeNetJson(deepCounter(1e9));
const LONGER = scratch({ teardown: (remove) => process.on('exit', remove) })(
  'longer.json',
  writeNetJson(deepCounter(2e9)),
);
const COUNTING = ['stats', 'csv', 'analyze', 'report'];
const LISTING = [
  'explore',
  'dot',
  'st',
  'cells-csv',
  'edges-csv',
  'jsonl',
  'aut',
  'chomp',
  'flatten',
  'symmetrize',
];

/** These stop as `stats`, `analyze` or `explore` do, which stand for them in the quick tests. */
const ALIKE = ['csv', 'report', 'truncate', ...LISTING.slice(1)];

/** A command, and its standard input. Without one, the input stays open and silent. */
const CASES = [
  ...COUNTING.flatMap((command) =>
    ['explicit', 'symbolic'].map((engine) => [[command, '--engine', engine], ENDLESS]),
  ),
  ...LISTING.map((command) => [[command], ENDLESS]),
  [['truncate', '1'], ENDLESS],
  [['minimize'], ENDLESS],
  [['compare', '-', '--by', 'st', LONGER], ENDLESS],
  [['stats'], ENDLESS],
  [['stats']],
  [['dot']],
].map(([args, input]) => [[...args, '--max-dim', '1'], input]);
CASES.push(
  [['symmetrize'], writeNetJson(generate('referendum', 12))],
  [['dot', '--format', 'svg'], writeNetJson(generate('philosophers', 4))],
);

async function stopped(args, input, signal) {
  const child = spawn(process.execPath, [BINARY, ...args, '-q'], { stdio: ['pipe', 'ignore', 'pipe'] });
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  // The pipe takes this much only once the process is reading, and so listens to signals.
  await new Promise((resolve) => child.stdin.write(' '.repeat(1 << 19), resolve));
  if (input) child.stdin.end(input);
  if (signal) void sleep(300).then(() => child.kill(signal));
  const [code] = await once(child, 'close');
  return { code, stderr };
}

for (const [index, [args, input]] of CASES.entries()) {
  const kind = longIf(input === ENDLESS && ALIKE.includes(args[0]));
  test.serial(
    `${kind}${args.join(' ')}${input ? '' : ' on a silent input'} obeys a timeout and a signal`,
    async (t) => {
      const [signal, code] = index % 2 === 0 ? ['SIGINT', 130] : ['SIGTERM', 143];
      const [timed, signalled] = await Promise.all([
        stopped([...args, '--timeout', '0.3'], input),
        stopped(args, input, signal),
      ]);
      refused(t, timed, /incomplete: .*--timeout/, 3);
      t.is(signalled.code, code);
    },
  );
}

test.serial('--max-cells counts the cells that come out of a stage', async (t) => {
  const net = generated(scratch(t), 'referendum', 5);
  for (const input of [await output(['parse', net]), await output(['explore', net])]) {
    for (const stage of [['symmetrize'], ['truncate', 1]]) {
      const { code, stdout } = await hdaflow([...stage, '--max-cells', 150], { input });
      t.is(code, 3);
      t.is(records(stdout).filter(({ type }) => type === 'cell').length, 150);
      t.like(records(stdout).at(-1), { reason: 'max-cells', cells: 150 });
    }
  }
});

test.serial('long: a net too wide for the budget is refused with the budget that it needs', async (t) => {
  const net = generated(scratch(t), 'philosophers', 15_000);
  refused(t, await hdaflow(['stats', net, '--memory', '256M']), /does not fit.*Give --memory \d+M/);
});

test.serial('a budget above what the machine has is lowered, with a warning', async (t) => {
  const { stderr, code } = await hdaflow(['stats', generated(scratch(t), 'kanban', 1), '--memory', '900T']);
  t.regex(stderr, /--memory 900T is above .*; using \d+M/);
  t.is(code, 0);
});

testWith('script')('a terminal that is closed ends the run with 129', async (t) => {
  const file = scratch(t);
  const run = `'${process.execPath}' '${BINARY}' stats '${LONGER}' --max-dim 1`;
  // The shell stays to tell the exit code, and passes the hangup on as an interactive one does.
  const session = `${run} & p=$!; trap 'kill -HUP $p' HUP; wait $p; wait $p; echo $? > '${file('code')}'`;
  const { child, output: seen } = launch('script', ['-qc', session, '/dev/null'], {
    env: { SHELL: '/bin/sh' },
  });
  await until(() => seen.stdout.includes('cells'));
  child.kill('SIGKILL');
  await until(() => existsSync(file('code')) && read(file('code')) !== '');
  t.is(read(file('code')), '129\n');
});
