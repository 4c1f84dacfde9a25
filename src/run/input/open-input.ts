import { Readable } from 'node:stream';
import { elementsOf, mostElements, netTooLarge } from '../../base/budget.js';
import { stopBehind } from '../../base/clock.js';
import { grouped } from '../../base/count.js';
import { badUsage, located, quote, type Warn } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { noteOrigin, originOf } from '../../cells/origin.js';
import { readRunManifest } from '../../engines/manifest.js';
import type { ExploreOptions } from '../../engines/options.js';
import { checkSingleNet, INTERVALS_IGNORED, type Reading } from '../../formats/reading.js';
import { readTextNet, readXmlNet } from '../../formats/recognise.js';
import { peek, readBytes, type Source } from '../../formats/source/bytes.js';
import { decodeText } from '../../formats/source/decode.js';
import { wholeText } from '../../formats/source/whole-text.js';
import { withMarking } from '../../net/marking-text.js';
import { hasIntervals, type LooseNet, type Net } from '../../net/net.js';
import { normalizeNet } from '../../net/normalize.js';
import type { Rules } from '../../semantics/options.js';
import type { Output } from '../../sinks/files/outputs.js';
import { isStore } from '../../store/manifest.js';
import { accepted, definedIn } from '../options.js';
import { standIn, type Input } from './input.js';
import { setsTimes, withTimes, type TimesOptions } from './times.js';

export interface ReadOptions extends TimesOptions {
  /** Whether the intervals of the transitions count. */
  time?: boolean;
  /** Which net of a file that holds several. */
  net?: string;
  /** Input arcs of this weight are inhibitor arcs, as in files for pn2HDA. */
  inhibitorWeight?: number;
  /** Values for the templates of a GreatSPN project: `{ N: 3 }`, or texts such as `N=3`. */
  param?: Record<string, number> | string | readonly string[];
  /** Replaces the initial marking: `p1=2,p3=1` or `2p1+p3`. */
  marking?: string;
  /** What messages call a source that is not a path. */
  name?: string;
  signal?: AbortSignal;
  onWarning?: Warn;
  onDiagnosis?: (line: string) => void;
  /** A net that this budget cannot hold is refused. */
  memory?: number | string;
}

const STREAM_START = '{"type":"header"';

function nameOfSource(source: Source | LooseNet, { name }: ReadOptions): string {
  return typeof source === 'string' ? source : (name ?? ('places' in source ? 'the net' : 'the input'));
}

/** The files that a call reads, and that no output may replace. */
export const sourcesOf = (source: Source | LooseNet, { times }: ReadOptions): (Source | LooseNet)[] =>
  times === undefined ? [source] : [source, times];

/** Accepts the options and opens the input. A store as input brings its own rules, and is the run's store. */
export async function opened<O extends ReadOptions & ExploreOptions>(
  source: Source | LooseNet,
  given: O,
  outputs?: readonly Output[],
): Promise<[Input, O & { signal: AbortSignal }]> {
  const options = accepted(given, outputs);
  const input = await openInput(source, options);
  return [input, withStoreOf(input, options)];
}

export function withStoreOf<O extends ExploreOptions>(input: Input, options: O): O {
  if (input.kind !== 'net' || input.storeRules === undefined) return options;
  if (options.store !== undefined) throw badUsage(`${input.file} is a store already. Drop --store`);
  return { ...input.storeRules, ...definedIn(options), store: input.file };
}

/** Like `readInput`, but a timeout or a signal is no error. */
export function openInput(source: Source | LooseNet, options: ReadOptions & Partial<Rules>): Promise<Input> {
  const unread = { id: nameOfSource(source, options), places: [], transitions: [] };
  return readInput(source, options).catch((error: unknown) =>
    standIn(unread, options, stopBehind(error, options.signal)),
  );
}

/** Tells what a source holds by its content. A net is read whole; a cell stream only as far as its header. */
export async function readInput(source: Source | LooseNet, options: ReadOptions): Promise<Input> {
  const [file, started] = [nameOfSource(source, options), performance.now()];
  const warn: Warn = (message) => options.onWarning?.(message);
  const { inhibitorWeight, marking } = options;
  if (inhibitorWeight !== undefined && !(Number.isSafeInteger(inhibitorWeight) && inhibitorWeight >= 1)) {
    throw badUsage('--inhibitor-weight needs a whole number of at least 1');
  }
  const input: Input =
    typeof source === 'object' && 'places' in source
      ? { kind: 'net', file, net: normalizeNet(source, { file }) }
      : await readSource(source, file, options, warn);
  const sources =
    typeof source === 'object' && 'places' in source ? originOf(source).sources : sourcesOf(source, options);
  if (input.kind === 'cells') {
    noteOrigin(input.header.net, { sources });
    if (marking !== undefined)
      throw badUsage(`--marking cannot change ${file}, which is a cell stream. Give it to the first command`);
    if (setsTimes(options))
      throw badUsage(
        `the intervals of ${file} cannot change, since it is a cell stream. Give them to the first command`,
      );
    return input;
  }
  const marked = marking === undefined ? input.net : withMarking(input.net, marking);
  const net = setsTimes(options) ? await withTimes(marked, options, warn) : marked;
  noteOrigin(net, { sources });
  const seconds = ((performance.now() - started) / 1000).toFixed(2);
  options.onDiagnosis?.(
    `reading ${seconds} s: ${grouped(net.places.length)} places, ${grouped(net.transitions.length)} transitions`,
  );
  if (elementsOf(net) > mostElements(options.memory)) throw netTooLarge(file, elementsOf(net));
  if (net.places.length + net.transitions.length === 0)
    warn(located({ file }, 'the net has no place and no transition'));
  else if (marking === undefined && net.places.every(({ tokens }) => tokens === 0)) {
    const remedy = "If the file lacks its initial marking, give one with --marking 'p1=1'";
    warn(located({ file }, `no place has a token. ${remedy}`));
  }
  return { ...input, net };
}

function paramsOf(given: ReadOptions['param'] = []): Map<string, number> {
  const texts =
    typeof given === 'string' || Array.isArray(given)
      ? [given as string[]].flat()
      : Object.entries(given).map((entry) => entry.join('='));
  return new Map(
    texts
      .flatMap((text) => text.split(','))
      .map((text) => {
        const [, name, value] = /^\s*([^=\s]+)\s*=\s*(-?\d+(?:\.\d+)?)\s*$/.exec(text) ?? [];
        if (name === undefined) throw badUsage(`--param ${quote(text)} is not of the form N=3`);
        return [name, Number(value)];
      }),
  );
}

async function readSource(source: Source, file: string, options: ReadOptions, warn: Warn): Promise<Input> {
  if (typeof source === 'string' && isStore(source)) {
    const { net, rules } = readRunManifest(source);
    return { kind: 'net', file, net, storeRules: rules };
  }
  const { signal, net: wanted, inhibitorWeight } = options;
  const reading: Reading = {
    file,
    warn,
    signal,
    net: wanted,
    inhibitorWeight,
    params: paramsOf(options.param),
    isRemarked: options.marking !== undefined,
    isTimed: options.time === true,
    mostElements: mostElements(options.memory),
  };
  const readJson = async (chunks: AsyncGenerator<Buffer>): Promise<Input> => {
    const input = await (await import('./json-input.js')).readJsonInput(chunks, reading);
    checkSingleNet((input.kind === 'net' ? input.net : input.header.net).id, 'JSON', reading);
    if (input.kind === 'net' && !reading.isTimed && input.net.transitions.some(hasIntervals))
      warn(located({ file }, INTERVALS_IGNORED));
    return input;
  };
  const [start, bytes] = await readBytes(source, file, signal);
  // A cell stream as hdaflow writes it is never turned into text.
  if (start.toString('latin1', 0, STREAM_START.length) === STREAM_START && !start.includes('\r'))
    return readJson(bytes);
  const decoded = decodeText(bytes, file, warn);
  let length = 0;
  const [head, all] = await peek(
    decoded,
    (parts) => parts.join(''),
    (part) => /\S/.test(part) || (length += part.length) > LIMITS.markup,
  );
  if (/^\s*</.test(head)) return { kind: 'net', file, net: await readXmlNet(all, reading) };
  // A brace may also open a comment of LoLA's.
  if (/^\s*\{\s*"\w+"\s*:/.test(head)) return readJson(asUtf8(all));
  const text = await wholeText(all, file);
  const net = await readTextNet(text, reading);
  return net ? { kind: 'net', file, net } : readJson(asUtf8([text]));
}

async function* asUtf8(text: AsyncIterable<string> | string[]): AsyncGenerator<Buffer> {
  for await (const chunk of text) yield Buffer.from(chunk);
}

/** Reads a net in any format, gzipped or not. Of a cell stream, it gives the net in the header. */
export async function readNet(source: Source | LooseNet, options: ReadOptions = {}): Promise<Net> {
  const input = await readInput(source, accepted(options));
  if (input.kind === 'net') return input.net;
  // Reading on to the end reports a stream that is cut off.
  for await (const item of input.items(true)) if (item.type === 'end') break;
  return input.header.net;
}

/** Reads a net from a string, in any format. */
export function parseNet(text: string, options: ReadOptions = {}): Promise<Net> {
  // The mark overrules an encoding that the text declares, since a string is decoded already.
  return readNet(Readable.from([Buffer.from(text.replace(/^\uFEFF?/, '\uFEFF'))]), {
    name: 'the text',
    ...options,
  });
}
