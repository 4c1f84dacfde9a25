import { createWriteStream, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Writable } from 'node:stream';
import { badUsage } from '../../base/errors.js';
import { oneOf } from '../../semantics/options.js';
import { type Format, type FormatOptions, FORMATS, sinkKind } from '../formats.js';
import type { SinkKind } from '../sink.js';
import { type Destination, NOWHERE, StreamDestination } from './destination.js';
import { FileDestination } from './file-destination.js';

export interface Output extends FormatOptions {
  format: Format;
  /** A path, or a stream, which is left open. The default is standard output. */
  to?: string | Writable;
}

/** A sink that a run is to feed, and where its bytes go, if it writes any. */
export interface SinkOutput {
  /** Equal in two runs if one can continue the other's output. */
  name: string;
  kind: SinkKind;
  to?: string | Writable;
}

/** An output as a store remembers it. */
export function describeOutput({ format, distinct, to }: Output): Output {
  return { format, distinct, to: typeof to === 'string' ? resolve(to) : undefined };
}

/** The sinks that write these outputs, once it is known that they harm none of the `inputs`. */
export function sinksFor(outputs: readonly Output[], inputs: readonly unknown[]): SinkOutput[] {
  const sinks = outputs.map((output): SinkOutput => {
    const kind = sinkKind(oneOf('the format', output.format, FORMATS), output);
    return { name: JSON.stringify(describeOutput(output)), kind, to: output.to ?? process.stdout };
  });
  checkDestinations(
    sinks.map(({ to }) => to),
    inputs,
  );
  return sinks;
}

function statOf(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Refuses outputs that would overwrite an input or each other, or that have nowhere to go. */
export function checkDestinations(
  destinations: readonly SinkOutput['to'][],
  inputs: readonly unknown[],
): void {
  const identity = (path: string): string | undefined => {
    const stat = statOf(path);
    if (stat === undefined) return resolve(path);
    return stat.isFile() ? `${stat.dev}:${stat.ino}` : undefined;
  };
  const paths = inputs.map((input) => (input === process.stdin ? '/dev/stdin' : input));
  const read = new Set(paths.filter((path) => typeof path === 'string').map(identity));
  const written = new Set<unknown>();
  for (const to of destinations) {
    const place = typeof to === 'string' ? identity(to) : to;
    const name = typeof to === 'string' ? to : 'the same stream';
    if (typeof to === 'string' && (to === '' || statOf(to)?.isDirectory()))
      throw badUsage(`cannot write to the directory ${to || '.'}. Name a file`);
    if (typeof to === 'string' && !statOf(dirname(to))?.isDirectory())
      throw badUsage(`cannot write ${to}: there is no directory ${dirname(to)}. Create it first`);
    if (place === undefined) continue;
    if (read.has(place as string))
      throw badUsage(`${name} is both an input and an output. Write to another file`);
    if (written.has(place)) throw badUsage(`two outputs go to ${name}. Give each a file of its own`);
    written.add(place);
  }
}

export function openDestination({ to, kind }: SinkOutput, signal?: AbortSignal): Destination {
  if (to === undefined) return NOWHERE;
  if (to === process.stdout || to === '/dev/stdout')
    return new StreamDestination(process.stdout, 'standard output', false, signal);
  if (typeof to !== 'string') return new StreamDestination(to, 'the output stream', false, signal);
  if (statOf(to)?.isFile() === false) return new StreamDestination(createWriteStream(to), to, true, signal);
  return new FileDestination(to, kind.openEnded ?? false);
}
