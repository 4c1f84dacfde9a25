import { spawn } from 'node:child_process';
import { accessSync, constants, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import test from 'ava';
import { generate, writePnml } from 'hdaflow';
import { runCli } from '../../dist/cli/cli.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BINARY = join(ROOT, 'dist/bin/hdaflow.js');

export const fixture = (name) => join(ROOT, 'fixtures', `${name}.pnml`);
export const read = (path) => readFileSync(path, 'utf8');
export const lines = (text) => text.split('\n').slice(0, -1);
export const records = (text) => lines(text).map((line) => JSON.parse(line));

/** A directory that goes when the test ends. Returns a function that names, and optionally writes, a file in it. */
export function scratch(t) {
  const directory = mkdtempSync(join(tmpdir(), 'hdaflow-test-'));
  t.teardown(() => rmSync(directory, { recursive: true, force: true, maxRetries: 3 }));
  return (name = '', content = undefined) => {
    if (content !== undefined) writeFileSync(join(directory, name), content);
    return join(directory, name);
  };
}

export const generated = (file, family, size) =>
  file(`${family}-${size}.pnml`, writePnml(generate(family, size)));

/** Starts a program. `output` fills as it runs, and `ended` resolves to it with the exit code. */
export function launch(program, args, { input = '', env, cwd, keep = true } = {}) {
  const child = spawn(program, args.map(String), { cwd, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  if (keep) child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  child.stdin.on('error', () => undefined).end(input);
  const ended = new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code, signal) => resolve({ ...output, code: code ?? signal }));
  });
  return { child, output, ended };
}

export const start = (args, options) => launch(process.execPath, [BINARY, ...args], options);

/** Runs a line of Bash, in which `hdaflow` is the real binary. */
export const shell = (script, cwd) =>
  launch('bash', ['-c', script.replaceAll(/\bhdaflow /g, '"$0" "$1" '), process.execPath, BINARY], { cwd })
    .ended;

/** Runs a command to its end. Starting a process takes longer than most commands, so it does that only for `env` or `cwd`. */
export async function hdaflow(args, { input = '', ...options } = {}) {
  if (Object.keys(options).length > 0) return start(args, { input, ...options }).ended;
  const chunks = { stdout: [], stderr: [] };
  const [stdout, stderr] = Object.values(chunks).map(
    (list) => new Writable({ write: (chunk, _, done) => (list.push(chunk), done()) }),
  );
  const stdin = Readable.from([Buffer.from(input)]);
  const code = await runCli(args.map(String), {
    stdin: () => stdin,
    stdout,
    stderr,
    signal: new AbortController().signal,
  });
  return {
    stdout: Buffer.concat(chunks.stdout).toString(),
    stderr: Buffer.concat(chunks.stderr).toString(),
    code,
  };
}

export function succeeded({ code, stdout, stderr }) {
  if (code !== 0) throw new Error(`exit code ${code}: ${stderr}`);
  return stdout;
}

/** The standard output of a run that must succeed. */
export const output = async (args, input) => succeeded(await hdaflow(args, { input }));

/** Asserts an exit code and one message, with no stack trace. */
export function refused(t, { code, stderr }, pattern, expectedCode = 2) {
  const messages = lines(stderr).filter((line) => !line.startsWith('hdaflow: warning:'));
  t.is(messages.length, 1, stderr);
  t.regex(messages[0], pattern);
  t.is(code, expectedCode);
}

/** The same for a fault in a formula, whose message is followed by the text and a mark. */
export const refusedAt = (t, { code, stderr }, pattern) =>
  refused(t, { code, stderr: stderr.replace(/\n.*\n *\^\n$/, '\n') }, pattern);

export async function until(condition) {
  for (const deadline = Date.now() + 90_000; !(await condition()); await sleep(10)) {
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${condition}`);
  }
}

/** The path of the first of these programs that is installed. */
export function installed(...programs) {
  const candidates = programs.flatMap((name) =>
    process.env.PATH.split(delimiter).map((dir) => join(dir, name)),
  );
  return candidates.find((path) => {
    try {
      accessSync(path, constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

/** `test.serial`, or where none of the programs is installed, a skipped test that says so. */
export function testWith(...programs) {
  if (installed(...programs)) return test.serial;
  return (title, body) => test.serial.skip(`${title} (skipped: ${programs[0]} is not installed)`, body);
}
