#!/usr/bin/env node
import { closeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { runCli } from './cli.js';
import { isMeantToOutliveTerminal } from './nohup.js';
import { FAILURE } from './results.js';

const SIGNAL_CODES = { SIGINT: 130, SIGTERM: 143, SIGHUP: 129 } as const;
/** With no store there is nothing to save, so a run gets only this long to close its outputs. */
const GRACE_MS = 900;

const interruption = new AbortController();
let signalCode: number | undefined;
let hasCheckpoint = false;

function interrupt(code: number): void {
  // Wrappers such as npx and timeout pass a signal on more than once, so a repeat must not cut the checkpoint short.
  if (signalCode !== undefined) return;
  signalCode = code;
  interruption.abort();
  if (!hasCheckpoint) setTimeout(() => process.exit(code), GRACE_MS);
}

const ignored = isMeantToOutliveTerminal() ? 'SIGHUP' : undefined;
for (const [signal, code] of Object.entries(SIGNAL_CODES))
  process.on(signal, () => signal === ignored || interrupt(code));
// At its exit Node resets each terminal that it began with, and aborts if that is gone. It passes over a closed descriptor.
const terminals = [0, 1, 2].filter((descriptor) => isatty(descriptor));
process.on('exit', () => terminals.forEach((descriptor) => isatty(descriptor) || closeSync(descriptor)));
// A failed write reports to its callback, but an unheard event would end the process.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

void runCli(process.argv.slice(2), {
  // Merely reading this getter makes a pipe non-blocking, for every process that shares it.
  stdin: () => (isatty(0) ? undefined : process.stdin),
  stdout: process.stdout,
  stderr: process.stderr,
  signal: interruption.signal,
  expectCheckpoint: () => (hasCheckpoint = true),
}).then((code) => {
  // A failed write may tell of a closed terminal before the signal does.
  if (terminals.includes(1) && !isatty(1)) signalCode ??= SIGNAL_CODES.SIGHUP;
  process.stderr.write('', () => process.exit(code === FAILURE ? code : (signalCode ?? code)));
});
