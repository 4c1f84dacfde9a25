import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import {
  agree,
  counted,
  figure,
  HDAFLOW,
  measure,
  type Measurement,
  need,
  race,
  ratio,
  row,
  scratch,
  table,
} from './measure.js';
import { nameOf, netFiles } from './nets.js';

async function freePort(): Promise<string> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return String(port);
}

/** Starts a server, and waits until its log says that it is ready. */
function serve([program, ...args]: string[]): Promise<ChildProcess> {
  const child = spawn(program, args);
  return new Promise((resolve, reject) => {
    for (const log of [child.stdout, child.stderr])
      log.on('data', (text: Buffer) => /ready/i.test(text.toString()) && resolve(child));
    child.on('exit', () => reject(new Error(`${program} ended before it was ready`)));
  });
}

interface Traffic {
  peakBytes: number;
  /** Into and out of Redis. */
  bytes: number;
}

/** Times a command on a new Redis and two new workers, whose start is not counted. */
async function onCluster(command: string[]): Promise<Measurement & Traffic> {
  const port = await freePort();
  const redis = ['--redis', `redis://127.0.0.1:${port}`];
  const servers = [await serve(['redis-server', '--bind', '127.0.0.1', '--port', port, '--save', ''])];
  try {
    while (servers.length < 3)
      servers.push(
        await serve([...HDAFLOW, 'worker', ...redis, '--store', mkdtempSync(join(scratch, 'worker-'))]),
      );
    const result = await measure([...command, ...redis, '--shards', '2']);
    const info = execFileSync('redis-cli', ['-h', '127.0.0.1', '-p', port, 'info'], { encoding: 'utf8' });
    const field = (name: string): number => Number(new RegExp(`^${name}:(\\d+)`, 'm').exec(info)![1]);
    return {
      ...result,
      peakBytes: field('used_memory_peak'),
      bytes: field('total_net_input_bytes') + field('total_net_output_bytes'),
    };
  } finally {
    for (const server of servers) server.kill('SIGKILL');
  }
}

/** Two worker processes against two threads. */
export async function cluster(names: string[], rounds: number): Promise<void> {
  need('redis-server', 'redis-cli');
  table(
    '`stats` on a cluster',
    'Net',
    '2 threads',
    '2 processes',
    'Slow-down',
    "Redis's peak memory",
    'Bytes a firing',
  );
  for (const file of netFiles(names)) {
    const command = [...HDAFLOW, 'stats', '--json', '--engine', 'explicit', file];
    let traffic: Traffic = { peakBytes: 0, bytes: 0 };
    const { threads, processes } = await race(rounds, {
      threads: () => measure([...command, '--workers', '2']),
      processes: async () => (traffic = await onCluster(command)),
    });
    agree(`the counts of ${file}`, processes.stdout, threads.stdout);
    const bytes = (traffic.bytes / counted(threads).cellsByDim[1]).toFixed(1);
    row(
      nameOf(file),
      figure(threads),
      `${processes.seconds.toFixed(2)} s`,
      ratio(processes, threads),
      `${(traffic.peakBytes / 2 ** 20).toFixed(1)} MB`,
      bytes,
    );
  }
}
