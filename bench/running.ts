import { spawnSync } from 'node:child_process';
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { runCli } from '../dist/cli/cli.js';
import { HDAFLOW } from './measure.js';

export interface Ended {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** Runs a command line of hdaflow as a process of its own. */
export function runApart(args: string[]): Promise<Ended> {
  return Promise.resolve(
    spawnSync(HDAFLOW[0], [HDAFLOW[1], ...args], { encoding: 'utf8', maxBuffer: 2 ** 30 }),
  );
}

/** The same in this process. For a small net, starting one takes longer than the command. */
export async function runHere(args: string[]): Promise<Ended> {
  // The compiled file lies a folder deeper than this one.
  const entry = new URL('../../dist/cli/cli.js', import.meta.url);
  const cli = (await import(entry.href)) as { runCli: typeof runCli };
  const [stdout, stderr] = [new PassThrough(), new PassThrough()];
  const texts = [text(stdout), text(stderr)];
  const { signal } = new AbortController();
  const status = await cli.runCli(args, { stdin: () => undefined, stdout, stderr, signal });
  for (const stream of [stdout, stderr]) stream.end();
  return { status, stdout: await texts[0], stderr: await texts[1] };
}
