import { generate } from 'hdaflow';
import {
  fixture,
  hdaflow,
  installed,
  launch,
  output,
  read,
  refused,
  scratch,
  succeeded,
  testWith,
} from '../../../support/cli.js';
import { cluster, freePort, pathsOf, startRedis, startWorker } from '../../../support/cluster.js';
import { netOf } from '../../../support/nets.js';
import { copies, digest, flagsOf, SUBJECTS } from '../../../support/subjects.js';

const test = testWith('redis-server');

const SMALL = [
  { net: generate('philosophers', 5), rules: {} },
  { net: await copies('mutual-inhibitor', 4), rules: { semantics: 'a-priori' } },
  { net: await copies('transfer', 3), rules: {} },
  { net: generate('fischer', 3), rules: { time: true } },
  { net: generate('crossing', 2), rules: { classes: true } },
];
const LARGE = [
  { net: generate('philosophers', 6), rules: {} },
  SUBJECTS['an a-priori net'],
  SUBJECTS['a G-net'],
];

for (const [kind, size, subjects] of [
  ['', 2, SMALL.slice(0, 1)],
  ['long: ', 2, [...SMALL.slice(1), ...LARGE]],
  ['long: ', 3, [...SMALL, ...LARGE]],
]) {
  test(`${kind}${size} workers give a single process's statistics and cells, and leave no key`, async (t) => {
    const { file, flags, client } = await cluster(t, size, '256M');
    for (const { net, rules } of subjects) {
      const given = [file('net.json', JSON.stringify(net)), ...flagsOf(rules)];
      const expected = await output(['explore', ...given, '--csv', '-', '--jsonl', file('cells')]);
      t.is(await output(['csv', ...given, ...flags]), expected);
      const parts = pathsOf(await output(['explore', ...given, ...flags]));
      t.is(digest(await output(['merge', ...parts])), digest(read(file('cells'))));
      t.deepEqual(await client.keys('*'), []);
    }
  });
}

test('long: merge refuses a set with a part missing, doubled or foreign, and other commands refuse a part', async (t) => {
  const { flags } = await cluster(t, 2);
  const [first, second] = pathsOf(await output(['explore', fixture('matchbox'), ...flags]));
  const [, foreign] = pathsOf(await output(['explore', fixture('square'), ...flags]));
  refused(t, await hdaflow(['merge', first]), /part 2 of 2 is missing/);
  refused(t, await hdaflow(['merge', first, first, second]), /part 1 again/);
  refused(t, await hdaflow(['merge', first, foreign]), /another run/);
  refused(t, await hdaflow(['stats', first]), /hdaflow merge/);
  const pump = JSON.stringify(netOf({ p: 1, q: 0 }, { a: 'p > p q' }));
  refused(t, await hdaflow(['stats', ...flags], { input: pump }), /unbounded/, 3);
});

test('with no Redis or no worker the user is told', async (t) => {
  const port = await freePort();
  const command = ['stats', fixture('square'), '--redis', `redis://127.0.0.1:${port}`, '--shards', 2];
  refused(t, await hdaflow(command), /cannot use Redis/, 1);
  await startRedis(t, '--port', port);
  refused(t, await hdaflow(command), /no worker is connected/, 1);
});

(installed('openssl') ? test : testWith('openssl'))(
  'long: TLS and passwords work, and no password is printed',
  async (t) => {
    const file = scratch(t);
    const [key, certificate] = [file('key.pem'), file('certificate.pem')];
    const request =
      'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
    succeeded(await launch('openssl', [...request.split(' '), '-keyout', key, '-out', certificate]).ended);
    const port = await freePort();
    const tls = [
      '--tls-port',
      port,
      '--tls-key-file',
      key,
      '--tls-cert-file',
      certificate,
      '--tls-auth-clients',
      'no',
    ];
    await startRedis(t, '--port', 0, ...tls, '--requirepass', 'se@cret');
    const env = { NODE_EXTRA_CA_CERTS: certificate };
    const worker = await startWorker(t, ['--store', file('worker')], {
      env: { ...env, HDAFLOW_REDIS_URL: `rediss://127.0.0.1:${port}`, HDAFLOW_REDIS_PASSWORD: 'se@cret' },
    });
    const attempt = (password, options) =>
      hdaflow(
        [
          'stats',
          '--json',
          fixture('square'),
          '--shards',
          1,
          '--redis',
          `rediss://:${password}@127.0.0.1:${port}`,
        ],
        options,
      );
    const results = [
      await attempt('se%40cret', { env }),
      await attempt('wrong-cret', { env }),
      await attempt('se%40cret'),
    ];
    t.is(JSON.parse(succeeded(results[0])).cells, 9);
    refused(t, results[1], /cannot use Redis.*password/, 1);
    refused(t, results[2], /certificate/, 1);
    t.notRegex(JSON.stringify([results, worker.output]), /cret/);
  },
);
