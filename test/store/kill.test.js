import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import fc from 'fast-check';
import { generate, status } from 'hdaflow';
import { output, read, scratch, start, succeeded, until } from '../support/cli.js';
import { runs } from '../support/nets.js';
import { digest } from '../support/subjects.js';

const SINKS = ['dot', 'st', 'edges-csv', 'csv'];

function holder(store) {
  try {
    return status(store).pid;
  } catch {
    return undefined;
  }
}

const CASES = ['auto', 'general'].flatMap((expander) => [
  { most: 4, philosophers: 7, expander },
  { most: 16, philosophers: 9, expander },
]);

for (const { most, philosophers, expander } of CASES) {
  test.serial(
    `long: ${most} kills at random moments lose and double nothing (${expander} expander)`,
    async (t) => {
      const file = scratch(t);
      const net = file('net.json', JSON.stringify(generate('philosophers', philosophers)));
      const command = (name) => [
        'explore',
        net,
        '--max-dim',
        1,
        '--expander',
        expander,
        ...SINKS.flatMap((sink) => [`--${sink}`, file(`${name}.${sink}`)]),
      ];
      const outputs = (name) => SINKS.map((sink) => digest(read(file(`${name}.${sink}`))));
      await output(command('unbroken'));
      const expected = outputs('unbroken');
      const delays = fc.sample(fc.noBias(fc.integer({ min: 0, max: 900 })), { ...runs(), numRuns: 1000 });
      // A run that finishes between two kills is checked, and the remaining kills go to a new one.
      for (let round = 0, kills = 0; kills < most; round++) {
        const store = file(`store-${round}`);
        for (let result; result?.code !== 0;) {
          const workers = kills % 3 === 2 ? 2 : 1;
          const { child, ended } = start([
            ...command('broken'),
            '--store',
            store,
            '--memory',
            '1M',
            '--checkpoint-every',
            0.05,
            '--workers',
            workers,
          ]);
          await until(() => holder(store) === child.pid || child.exitCode !== null);
          if (kills < most) void sleep(delays.pop()).then(() => child.kill('SIGKILL'));
          result = await ended;
          t.notRegex(result.stderr, /written again/);
          if (result.code === 'SIGKILL') kills++;
          else succeeded(result);
        }
        t.deepEqual(outputs('broken'), expected);
      }
    },
  );
}
