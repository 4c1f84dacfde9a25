import { Clock, stopBehind } from '../base/clock.js';
import { badUsage } from '../base/errors.js';
import { checkDestinations } from '../sinks/files/clashes.js';
import type { Destination } from '../sinks/files/destination.js';
import { openDestination, sendText } from '../sinks/files/outputs.js';
import type { Context } from './command.js';
import type { Host } from './host.js';
import { parseArguments, type Invocation } from './invocation.js';
import { Messages } from './messages.js';
import {
  decisiveAmong,
  exitCodeOf,
  messageFor,
  resultOfError,
  type Continuation,
  type Result,
} from './results.js';

/** Runs a command line, and gives its exit code. Commands return results, and all messages are printed here. */
export async function runCli(args: readonly string[], host: Host): Promise<number> {
  const messages = new Messages(host);
  const codes = new Set<number>();
  let continuation: Continuation | undefined;
  const note = (result: Result): void => {
    const message = messageFor(result, continuation);
    if (message !== undefined) messages.say(message);
    codes.add(exitCodeOf(result));
  };
  try {
    const invocation = await parseArguments(args, host.stdout.columns);
    ({ continuation } = invocation);
    messages.isQuiet = invocation.isQuiet;
    if (continuation) host.expectCheckpoint?.();
    await carryOut(invocation, contextFor(invocation, host, messages), note);
  } catch (error) {
    note(resultOfError(error, host.signal.aborted));
  }
  messages.clear();
  return decisiveAmong(codes);
}

function contextFor({ file, isVerbose }: Invocation, host: Host, messages: Messages): Context {
  return {
    output: file ?? host.stdout,
    isOnTerminal: file === undefined && host.stdout.isTTY === true,
    hooks: {
      signal: host.signal,
      onWarning: (message) => messages.inform(`warning: ${message}`),
      onProgress: (progress) => messages.progress(progress),
      onDiagnosis: isVerbose ? (line) => messages.say(line) : undefined,
      name: 'standard input',
    },
    inform: (message) => messages.inform(message),
    sourceOf(name = '-') {
      const source = name === '-' ? host.stdin() : name;
      if (source === undefined) throw badUsage('no input. Name a file, or pipe one in; --help shows how');
      return source;
    },
  };
}

/** Sends the text of each result to the output, which is opened only once there is some. */
async function carryOut(
  invocation: Invocation,
  context: Context,
  note: (result: Result) => void,
): Promise<void> {
  const { timeout, inputs, store } = invocation;
  checkDestinations([context.output], { sources: inputs.map((name) => context.sourceOf(name)), store });
  // Each input has the time limit to itself. Beyond their sum, a reader that has stalled is not waited for.
  const { signal } = new Clock({
    signal: context.hooks.signal,
    timeout: timeout && timeout * Math.max(1, inputs.length),
  });
  const results = invocation.run(context);
  let destination: Destination | undefined;
  let hasStopped = false;
  try {
    for await (const result of Symbol.asyncIterator in results ? results : [results]) {
      const { text, stop } = result;
      hasStopped = stop !== undefined;
      // The result counts even if no one reads its text.
      if (text === undefined) note(result);
      else {
        destination ??= openDestination(context.output, { signal });
        await sendText(destination, typeof text === 'string' ? [text] : text, signal).finally(() =>
          note(result),
        );
      }
    }
  } catch (error) {
    await destination?.close(false).catch(() => undefined);
    return note({ stop: stopBehind(error, signal) });
  }
  await destination?.close(true).catch((error: unknown) => {
    const stop = stopBehind(error, signal);
    if (!hasStopped) note({ stop });
  });
}
