import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const HDAFLOW = [
  process.execPath,
  fileURLToPath(new URL('../../dist/bin/hdaflow.js', import.meta.url)),
];

/** The same for the built clone that RELEASE names, if that is set. */
export const RELEASED = process.env.RELEASE
  ? [process.execPath, join(process.env.RELEASE, 'dist/bin/hdaflow.js')]
  : undefined;

/** Removed when the process exits. */
export const scratch = mkdtempSync(join(tmpdir(), 'hdaflow-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));

export interface Measurement {
  seconds: number;
  /** Peak resident size, in MB of 2^20 bytes. */
  megabytes: number;
  stdout: string;
}

export function need(...programs: string[]): void {
  const missing = programs.filter(
    (program) => spawnSync('sh', ['-c', 'command -v "$0"', program]).status !== 0,
  );
  if (missing.length === 0) return;
  console.error(
    `This benchmark needs ${missing.join(' and ')}. On Debian: apt-get install spin gcc time redis-server`,
  );
  process.exit(2);
}

let runs = 0;

/** Times a whole process. Its output is kept unless `discard` sends it to /dev/null. With `mayStop`, a limit or a no is no failure. */
export async function measure(
  command: string[],
  { discard = false, cwd = scratch, mayStop = false } = {},
): Promise<Measurement> {
  const report = join(scratch, `time-${runs++}`);
  const started = performance.now();
  const child = spawn('/usr/bin/time', ['-f', '%M', '-o', report, ...command], {
    cwd,
    stdio: ['ignore', discard ? 'ignore' : 'pipe', mayStop ? 'ignore' : 'inherit'],
  });
  let stdout = '';
  child.stdout?.on('data', (chunk: Buffer) => (stdout += chunk.toString()));
  const [code] = (await once(child, 'close')) as [number];
  if (code !== 0 && !(mayStop && (code === 3 || code === 4)))
    throw new Error(`${command.join(' ')} ended with exit code ${code}`);
  return {
    seconds: (performance.now() - started) / 1000,
    megabytes: Number(readFileSync(report, 'utf8').trim().split('\n').at(-1)) / 1024,
    stdout,
  };
}

/** Runs hdaflow for at most so many seconds. MEMORY sets its budget. */
export function limited(args: string[], seconds: number, program = HDAFLOW): Promise<Measurement> {
  const limits = ['--memory', process.env.MEMORY ?? '4G', '--timeout', String(seconds)];
  return measure([...program, ...args, ...limits], { mayStop: true });
}

/** Whether a whole process has given a complete result in JSON within so many seconds. */
export function isAnswer(result: Measurement, seconds: number): boolean {
  return result.stdout.includes('"complete":true') && result.seconds <= seconds;
}

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >>> 1];

/** Medians of several contestants, which take turns so that a noisy minute hits all alike. */
export async function race<K extends string>(
  rounds: number,
  contestants: Record<K, () => Promise<Measurement>>,
): Promise<Record<K, Measurement>> {
  const names = Object.keys(contestants) as K[];
  const results = names.map((): Measurement[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, name] of names.entries()) results[index].push(await contestants[name]());
  }
  const medians = results.map((all) => ({
    seconds: median(all.map(({ seconds }) => seconds)),
    megabytes: median(all.map(({ megabytes }) => megabytes)),
    stdout: all[0].stdout,
  }));
  return Object.fromEntries(names.map((name, index) => [name, medians[index]])) as Record<K, Measurement>;
}

export function figure({ seconds, megabytes }: Measurement): string {
  return `${seconds.toFixed(2)} s, ${Math.round(megabytes)} MB`;
}

export const ratio = (slower: Measurement, faster: Measurement): string =>
  `${(slower.seconds / faster.seconds).toFixed(1)}×`;

export function row(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

export function table(title: string, ...columns: string[]): void {
  console.log(`\n${title}\n`);
  row(...columns);
  row(...columns.map(() => '---'));
}

export function agree(what: string, found: unknown, expected: unknown): void {
  if (JSON.stringify(found) !== JSON.stringify(expected))
    throw new Error(`${what}: ${JSON.stringify(found)} is not ${JSON.stringify(expected)}`);
}

export interface Counted {
  cells: number;
  cellsByDim: number[];
}

export const counted = ({ stdout }: Measurement): Counted => JSON.parse(stdout) as Counted;
