import { createWriteStream } from 'node:fs';
import type { Writable } from 'node:stream';
import { resolve } from '../../base/paths.js';
import { pause } from '../../base/pauses.js';
import { openForWriting } from '../../base/pipes.js';
import type { Origin } from '../../cells/origin.js';
import { oneOf } from '../../semantics/options.js';
import { FORMATS, sinkKind, type Format, type FormatOptions } from '../formats.js';
import type { SinkKind } from '../sink.js';
import { checkDestinations, locate, statOf } from './clashes.js';
import { compressed } from './compressed.js';
import { NOWHERE, StreamDestination, type Destination } from './destination.js';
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

/** An output without its stream, and with its path made absolute. A descriptor means nothing to a later process. */
export function describeOutput({ format, distinct, short, to }: Output): Output & { to?: string } {
  return {
    format,
    distinct,
    short,
    to: typeof to === 'string' && typeof locate(to) === 'string' ? resolve(to) : undefined,
  };
}

/** The sinks that write these outputs, once it is known that they harm nothing that the run reads. */
export function sinksFor(outputs: readonly Output[], origin: Origin): SinkOutput[] {
  const sinks = outputs.map((output): SinkOutput => {
    const kind = sinkKind(oneOf('the format', output.format, FORMATS), output);
    return { name: JSON.stringify(describeOutput(output)), kind, to: output.to ?? process.stdout };
  });
  checkDestinations(
    sinks.map(({ to }) => to),
    origin,
  );
  return sinks;
}

export interface DestinationOptions {
  signal?: AbortSignal;
  /** Whether a file is written where it lies, for a later run to continue, rather than replaced at the end. */
  inPlace?: boolean;
  openEnded?: boolean;
}

export function openDestination(to: SinkOutput['to'], options: DestinationOptions): Destination {
  if (to === undefined) return NOWHERE;
  const destination = uncompressed(to, options);
  return typeof to === 'string' && /\.gz$/i.test(to) ? compressed(destination) : destination;
}

function uncompressed(
  to: string | Writable,
  { signal, inPlace = false, openEnded = false }: DestinationOptions,
): Destination {
  const file = typeof to === 'string' ? locate(to) : undefined;
  if (to === process.stdout || file === 1)
    return new StreamDestination(process.stdout, 'standard output', false, signal);
  if (typeof to !== 'string') return new StreamDestination(to, 'the output stream', false, signal);
  if (statOf(to)?.isFile() === false && file !== 2)
    return new StreamDestination(openForWriting(to), to, true, signal);
  if (typeof file !== 'number') return new FileDestination(to, openEnded, inPlace);
  // Opening the descriptor's name anew would forget that it appends.
  return new StreamDestination(
    file === 2 ? process.stderr : createWriteStream('', { fd: file, autoClose: false }),
    to,
    false,
    signal,
  );
}

/** So much of a text goes out even after the signal has aborted, since a run that is stopped still says what it has found. */
const LAST_WORDS_BYTES = 2 ** 23;

/** Sends a text that comes in pieces. It throws the signal's reason if that has cut a long one off. */
export async function sendText(
  destination: Destination,
  pieces: Iterable<string>,
  signal?: AbortSignal,
): Promise<void> {
  let [text, late] = ['', 0];
  for (const piece of pieces) {
    if ((text += piece).length < 2 ** 16) continue;
    await destination.send(Buffer.from(text));
    if (signal?.aborted) late += text.length;
    text = '';
    await pause(late > LAST_WORDS_BYTES ? signal : undefined);
  }
  await destination.send(Buffer.from(text));
}

/** Writes such a text with all the care of any other output. */
export async function writeText(
  to: string | Writable,
  pieces: Iterable<string>,
  signal?: AbortSignal,
): Promise<void> {
  const destination = openDestination(to, { signal });
  let isWhole = false;
  try {
    await sendText(destination, pieces, signal);
    isWhole = true;
  } finally {
    await destination.close(isWhole);
  }
}
