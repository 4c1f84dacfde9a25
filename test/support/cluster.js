import { once } from 'node:events';
import { createServer } from 'node:net';
import { Redis } from 'ioredis';
import { launch, lines, scratch, start, until } from './cli.js';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export async function kill({ child, ended }) {
  child.kill('SIGKILL');
  await ended;
}

async function ready(t, process) {
  t.teardown(() => kill(process));
  const log = () => process.output.stdout + process.output.stderr;
  await until(() => /ready/i.test(log()) || process.child.exitCode !== null);
  if (process.child.exitCode !== null) throw new Error(log());
  return process;
}

export const startRedis = (t, ...settings) =>
  ready(
    t,
    launch('redis-server', [
      '--bind',
      '127.0.0.1',
      '--save',
      '',
      '--maxmemory-policy',
      'noeviction',
      ...settings,
    ]),
  );

export const startWorker = (t, args, options) => ready(t, start(['worker', ...args], options));

/** A real Redis on a free loopback port, and worker processes, all of which end with the test. */
export async function cluster(t, size, memory = '1M', settings = []) {
  const file = scratch(t);
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const server = await startRedis(t, '--port', port, ...settings);
  const worker = (index) =>
    startWorker(t, ['--redis', url, '--store', file(`worker-${index}`), '--memory', memory]);
  const workers = await Promise.all([...Array(size).keys()].map(worker));
  const client = new Redis(url).on('error', () => undefined);
  t.teardown(() => client.disconnect());
  return { file, port, url, server, worker, workers, client, flags: ['--redis', url, '--shards', size] };
}

/** The paths in the `host:path` lines that `explore` prints on a cluster. */
export const pathsOf = (listing) => lines(listing).map((line) => line.slice(line.indexOf(':') + 1));
