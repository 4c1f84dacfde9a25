import { isAscii, isUtf8 } from 'node:buffer';
import { badInput, located, quote, type HdaflowError, type Location, type Warn } from '../../base/errors.js';

/** Decodes one chunk, or the rest when given none. Bytes that do not fit the encoding give `undefined`. */
type Decode = (bytes?: Buffer) => string | undefined;

const SIGNATURES: [hex: string, encoding: string][] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** The encoding that the first bytes themselves show: by a byte-order mark, or by the zeros of UTF-16. */
function evidentEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  const marked = SIGNATURES.find(([hex]) => start.startsWith(hex));
  if (marked) return marked[1];
  if (head[0] !== 0 && head[1] === 0 && head[3] === 0) return 'utf-16le';
  return head[0] === 0 && head[1] !== 0 && head[2] === 0 ? 'utf-16be' : undefined;
}

function declaredEncoding(head: Buffer): string {
  const declaration = /^\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']*)["']/.exec(
    head.toString('latin1', 0, 1024),
  );
  const declared = declaration?.[1].trim().toLowerCase() ?? 'utf-8';
  // A declaration that is legible as single bytes is not UTF-16, whatever it says.
  if (/^(utf-?(8|16|32)|(us-)?ascii|unicode)/.test(declared)) return 'utf-8';
  // Files that claim Latin-1 mostly come from Windows, whose code page only adds characters.
  return /^(iso[-_]?8859[-_]?1|latin-?1)$/.test(declared) ? 'windows-1252' : declared;
}

function strictDecoder(encoding: string): Decode {
  const decoder = new TextDecoder(encoding, { fatal: true });
  return (bytes) => {
    try {
      return decoder.decode(bytes, { stream: bytes !== undefined });
    } catch {
      return undefined;
    }
  };
}

async function decoderFor(encoding: string, file: string): Promise<Decode> {
  if (/^utf-(8|16)/.test(encoding)) return strictDecoder(encoding);
  const { default: iconv } = await import('iconv-lite');
  if (!iconv.encodingExists(encoding) || /base64|hex|internal/.test(encoding)) {
    throw badInput({ file, line: 1 }, `unknown encoding ${quote(encoding)}. Save the file as UTF-8`);
  }
  const decoder = iconv.getDecoder(encoding);
  return (bytes) => (bytes ? decoder.write(bytes) : (decoder.end() ?? ''));
}

/** Whether the bytes are UTF-8, perhaps with their last character cut by the end of the chunk. */
function looksLikeUtf8(bytes: Buffer): boolean {
  return [0, 1, 2, 3].some((cut) => {
    const whole = bytes.subarray(0, bytes.length - cut);
    return isUtf8(whole) && !isAscii(whole);
  });
}

export function notInEncoding(encoding: string, where: Location): HdaflowError {
  const remedy =
    'Save the file as UTF-8, or in XML declare its encoding, as in <?xml version="1.0" encoding="windows-1252"?>';
  return badInput(where, `the bytes here are not valid ${encoding.toUpperCase()}. ${remedy}`);
}

function countLines(text: string): number {
  let lines = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) lines++;
  return lines;
}

/**
 * Turns bytes into text with "\n" for every line end.
 * The first chunk must be long enough to hold an XML declaration, if there is one.
 */
export async function* decodeText(
  bytes: AsyncIterable<Buffer>,
  file: string,
  warn: Warn,
): AsyncGenerator<string> {
  let decode: Decode | undefined;
  let encoding = 'utf-8';
  let onlyDeclared = false;
  let line = 1;
  /** XML declares its encoding and JSON is UTF-8. The other formats say nothing, so all ASCII so far leaves it open. */
  let isOpen = false;
  let afterReturn = false;
  const invalid = (chunk?: Buffer): never => {
    const readable = chunk && encoding === 'utf-8' ? chunk.toString().split(/(?<=[^\ufffd])\ufffd/)[0] : '';
    throw notInEncoding(encoding, { file, line: line + countLines(readable) });
  };
  for await (const chunk of bytes) {
    if (decode === undefined) {
      const evident = evidentEncoding(chunk);
      encoding = evident ?? declaredEncoding(chunk);
      onlyDeclared = evident === undefined && encoding === 'windows-1252';
      isOpen = evident === undefined && !/^\s*(<|\{\s*")/.test(chunk.toString('latin1', 0, 256));
      decode = await decoderFor(encoding, file);
    }
    if (isOpen && !isAscii(chunk)) {
      isOpen = false;
      if (!looksLikeUtf8(chunk) && !isUtf8(chunk.subarray(0, -1))) {
        warn(located({ file }, 'the file is not UTF-8, and is read as Windows-1252'));
        decode = await decoderFor((encoding = 'windows-1252'), file);
      }
    }
    if (onlyDeclared && !isAscii(chunk)) {
      onlyDeclared = false;
      // Text editors convert a file to UTF-8 and leave its declaration as it was.
      if (looksLikeUtf8(chunk)) {
        warn(located({ file }, 'the file declares a Western encoding but holds UTF-8, and is read as UTF-8'));
        decode = strictDecoder((encoding = 'utf-8'));
      }
    }
    const raw: string = decode(chunk) ?? invalid(chunk);
    const text = (afterReturn && raw.startsWith('\n') ? raw.slice(1) : raw).replace(/\r\n?/g, '\n');
    if (raw !== '') afterReturn = raw.endsWith('\r');
    line += countLines(text);
    yield text;
  }
  if (decode) yield decode() ?? invalid();
}
