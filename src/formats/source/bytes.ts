import { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { badInput, codeOf, HdaflowError, ioFailure, messageOf } from '../../base/errors.js';
import { noteGarbage } from '../../base/garbage.js';
import { LIMITS } from '../../base/limits.js';
import { pause, unlessAborted } from '../../base/pauses.js';
import { openForReading } from '../../base/pipes.js';

/** A path, or a stream of the content. */
export type Source = string | AsyncIterable<Uint8Array | string>;

/** Enough to hold an XML declaration. */
const HEAD_BYTES = 256;
const GZIP = '1f8b';
const OTHER_ARCHIVES = { zip: '504b0304', xz: 'fd377a58', bzip2: '425a68', zstd: '28b52ffd' };
const BINARY_FILES = {
  'a PDF document': '25504446',
  'a PNG picture': '89504e47',
  'a JPEG picture': 'ffd8ff',
  "a Java program's own save file": 'aced0005',
  'an Office document': 'd0cf11e0',
};

export const EXPECTED_INPUT =
  'Give a net as PNML, TINA, Roméo, LoLA, APT, GreatSPN .PNPRO or JSON, or a cell stream';

/** No text has control characters, and in UTF-16 and UTF-32 zeros come at regular places. */
function isBinary(head: Buffer): boolean {
  const start = head.subarray(0, 64);
  const isWide =
    /^(fffe|feff|0000feff)/.test(start.toString('hex')) ||
    [0, 1].some(
      (odd) => start.length > 3 && start.subarray(0, 8).every((byte, i) => (byte === 0) === (i % 2 === odd)),
    );
  return (
    !isWide &&
    !/^\W*?[<{]/.test(start.toString('latin1', 0, 8)) &&
    start.some((byte) => byte < 9 || (byte > 13 && byte < 26))
  );
}

const UNREADABLE: Record<string, string> = {
  ENOENT: 'there is no such file. Check the path',
  ENOTDIR: 'there is no such file. Check the path',
  ENAMETOOLONG: 'the name is too long for a file. Check the path',
  EISDIR: 'this is a directory, and no store. Name a file in it',
  EACCES: 'the file may not be read. Check its permissions',
};

/** Joins chunks at the start of a stream until `enough` is satisfied, and returns them and the whole stream. */
export async function peek<T>(
  chunks: AsyncGenerator<T>,
  join: (parts: T[]) => T,
  enough: (part: T) => boolean,
): Promise<[head: T, all: AsyncGenerator<T>]> {
  const parts: T[] = [];
  for (let next = await chunks.next(); !next.done; next = await chunks.next()) {
    parts.push(next.value);
    if (enough(next.value)) break;
  }
  const head = join(parts);
  async function* all(): AsyncGenerator<T> {
    try {
      yield head;
      yield* chunks;
    } finally {
      await chunks.return(undefined);
    }
  }
  return [head, all()];
}

function peekBytes(chunks: AsyncGenerator<Buffer>): Promise<[Buffer, AsyncGenerator<Buffer>]> {
  let length = 0;
  return peek<Buffer>(
    chunks,
    (parts) => Buffer.concat(parts),
    (part) => (length += part.length) >= HEAD_BYTES,
  );
}

async function* rawBytes(source: Source, file: string, signal?: AbortSignal): AsyncGenerator<Buffer> {
  let stream: Exclude<Source, string> | undefined;
  let chunks: AsyncIterator<Uint8Array | string> | undefined;
  try {
    stream = typeof source === 'string' ? openForReading(source) : source;
    chunks = stream[Symbol.asyncIterator]();
    for (;;) {
      const next = await unlessAborted(chunks.next(), signal);
      if (next.done) return;
      yield Buffer.isBuffer(next.value) ? next.value : Buffer.from(next.value);
      noteGarbage(next.value.length);
      await pause(signal);
    }
  } catch (error) {
    signal?.throwIfAborted();
    const problem = UNREADABLE[String(codeOf(error))];
    throw problem ? badInput({ file }, problem) : ioFailure(`cannot read ${file}`, error);
  } finally {
    // A source that is silent would never answer.
    if (stream instanceof Readable) stream.destroy();
    chunks?.return?.().catch(() => undefined);
  }
}

async function* gunzipped(compressed: AsyncGenerator<Buffer>, file: string): AsyncGenerator<Buffer> {
  const gunzip = createGunzip({ chunkSize: 1 << 16 });
  const input = Readable.from(compressed, { objectMode: false }).on('error', (error) =>
    gunzip.destroy(error),
  );
  let produced = 0;
  try {
    for await (const chunk of input.pipe(gunzip) as AsyncIterable<Buffer>) {
      produced += chunk.length;
      if (produced > Math.max(LIMITS.gzipAllowance, LIMITS.gzipRatio * gunzip.bytesWritten)) {
        throw badInput(
          { file },
          `the gzip data expands beyond the limit of ${LIMITS.gzipRatio} times. If it is genuine, unpack it first`,
        );
      }
      yield chunk;
      noteGarbage(chunk.length);
    }
  } catch (error) {
    if (codeOf(error) === 'Z_BUF_ERROR')
      throw new HdaflowError('CUT_OFF', `${file}: the gzip data is cut off. Copy or write it again`);
    if (!String(codeOf(error)).startsWith('Z_')) throw error;
    throw badInput({ file }, `the gzip data is damaged (${messageOf(error)}). Copy or write it again`);
  } finally {
    input.destroy();
  }
}

/** The content of a source, unpacked if it is gzipped. The first chunk is long enough to tell its encoding. */
export async function readBytes(
  source: Source,
  file: string,
  signal?: AbortSignal,
): Promise<[head: Buffer, all: AsyncGenerator<Buffer>]> {
  let [head, bytes] = await peekBytes(rawBytes(source, file, signal));
  if (head.toString('hex', 0, 2) === GZIP) [head, bytes] = await peekBytes(gunzipped(bytes, file));
  for (const [archive, signature] of Object.entries({ ...OTHER_ARCHIVES, 'doubly packed gzip': GZIP })) {
    if (head.toString('hex', 0, 4).startsWith(signature))
      throw badInput({ file }, `this is a ${archive} archive. Unpack it first`);
  }
  const binary = Object.entries(BINARY_FILES).find(([, signature]) =>
    head.toString('hex', 0, 4).startsWith(signature),
  )?.[0];
  if (binary || isBinary(head))
    throw badInput(
      { file },
      `this is ${binary ?? 'a binary file'}. Open the net in the tool that made it, and export it as PNML`,
    );
  return [head, bytes];
}
