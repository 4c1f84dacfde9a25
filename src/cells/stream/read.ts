import * as z from 'zod';
import { isUtf8 } from 'node:buffer';
import { grouped } from '../../base/count.js';
import { badInput, HdaflowError, located, messageOf, type Location, type Warn } from '../../base/errors.js';
import { STOP_REASONS } from '../../base/stop.js';
import { conform, netFromJson, refuseNewer } from '../../formats/json.js';
import { notInEncoding } from '../../formats/source/decode.js';
import { tooLong } from '../../formats/source/whole-text.js';
import { LABELLINGS, ORDERS } from '../../net/labels.js';
import { SEMANTICS } from '../../semantics/four-semantics.js';
import { resolveRules } from '../../semantics/options.js';
import { CellBatch } from '../batch.js';
import { CELLS_FORMAT, CELLS_VERSION, vocabularyOf, type Header, type Vocabulary } from '../header.js';
import { ID_PATTERN } from '../ids/id-words.js';
import { outcomeOf, type Item, type Outcome } from '../packet.js';
import { CellLineReader } from './cell-line.js';
import { lineWindows, type LineWindow } from './line-windows.js';
import { QuickLineReader } from './quick-line.js';

const LINE_FEED = 10;
/** The quick reader reserves room by the length of a line. */
const MOST_QUICK_BYTES = 1 << 20;

const headerLine = z.object({
  format: z.literal(CELLS_FORMAT),
  version: z.literal(CELLS_VERSION),
  semantics: z.enum(SEMANTICS),
  initial: z.string().max(1024).regex(ID_PATTERN),
  maxDim: z.int().min(1).optional(),
  autoconcurrency: z.boolean().optional(),
  order: z.enum(ORDERS).optional(),
  labels: z.enum(LABELLINGS).optional(),
  time: z.boolean().optional(),
  classes: z.boolean().optional(),
  symmetric: z.boolean().default(false),
  filtered: z.boolean().default(false),
  sample: z.object({ count: z.int(), seed: z.int() }).optional(),
  net: z.looseObject({}),
});

export const ONE_OBJECT_A_LINE = 'A cell stream has one object on each line, as "jq -c" writes them';

const endLine = z.object({
  complete: z.boolean(),
  cells: z.int().min(0).optional(),
  filtered: z.boolean().optional(),
  reason: z.enum(STOP_REASONS).default('interrupted'),
  message: z.string().default('the cell stream says that it is incomplete'),
});

export function readHeader(value: object, where: Location): Header {
  refuseNewer(value, CELLS_VERSION, 'cell stream', where);
  const { initial, symmetric, filtered, sample, ...options } = conform(headerLine, value, 'header', where);
  const net = netFromJson((value as { net: unknown }).net, where);
  try {
    return {
      net,
      rules: resolveRules(net, options),
      initial,
      symmetric,
      filtered,
      ...(sample && { sample }),
    };
  } catch (error) {
    throw badInput(where, messageOf(error));
  }
}

export function cutOff(where: Location): HdaflowError {
  const problem =
    'the cell stream is cut off: it has no end line. Write it again; a filter must keep the first and last lines';
  return new HdaflowError('CUT_OFF', located(where, problem));
}

/** Reads the lines of a stream whose header has been read: the quick way where they allow it. */
export class StreamReader {
  private readonly where: { file: string; line: number };
  private readonly vocabulary: Vocabulary;
  private readonly general: CellLineReader;
  private readonly quick: QuickLineReader;
  private batch!: CellBatch;
  private readonly unexplored: string[] = [];
  private count = 0;
  private outcome: Outcome | undefined;
  /** The last line that was not blank. */
  private lastLine: number;

  constructor(
    private readonly header: Header,
    where: Required<Location>,
    private readonly isPart: boolean,
    private readonly warn: Warn,
  ) {
    this.where = { ...where };
    this.lastLine = where.line;
    this.vocabulary = vocabularyOf(header);
    this.general = new CellLineReader(header, this.vocabulary, (problem) => this.fail(problem));
    this.quick = new QuickLineReader(header, this.vocabulary);
  }

  /** The end comes only once nothing is known to follow it. If `recycled`, a batch is valid only until the next item. */
  async *items(chunks: AsyncIterable<Buffer>, recycled: boolean): AsyncGenerator<Item> {
    const { where, vocabulary, unexplored } = this;
    this.batch = new CellBatch(vocabulary, { recycled });
    yield { type: 'header', header: this.header };
    for await (const window of lineWindows(chunks, () => {
      throw tooLong(where.file, where.line + 1);
    })) {
      for (let at = 0; at < window.end;) {
        at = this.fill(window, at);
        if (this.batch.size === 0) continue;
        yield { type: 'cells', cells: this.batch };
        if (recycled) this.batch.clear();
        else this.batch = new CellBatch(vocabulary);
      }
      if (unexplored.length > 0) yield { type: 'unexplored', ids: unexplored.splice(0) };
    }
    if (this.outcome === undefined) throw cutOff({ ...where, line: this.lastLine });
    yield { type: 'end', outcome: this.outcome };
  }

  /** Reads lines until the batch is full, and gives the offset of the next. */
  private fill({ bytes, view, end }: LineWindow, from: number): number {
    const { batch, quick, where } = this;
    let at = from;
    quick.turnTo(view, batch);
    for (let next; at < end && !batch.isFull; at = next) {
      next = bytes.indexOf(LINE_FEED, at) + 1;
      const mayBeQuick =
        this.outcome === undefined && !this.vocabulary.hasDomains && next - at < MOST_QUICK_BYTES;
      if (mayBeQuick && next <= end && quick.read(at, next)) {
        if (batch.isRecycled) batch.setLine(bytes, at, next);
        quick.finish();
        this.count++;
        this.lastLine = ++where.line;
      } else {
        // A carriage return ends a line too.
        const texts = decodeLine(bytes.subarray(at, next - 1), { ...where, line: where.line + 1 })
          .replace(/\r$/, '')
          .split('\r');
        texts.forEach((text, i) => this.readLine(text, next <= end || i < texts.length - 1, bytes));
      }
    }
    return at;
  }

  private readLine(text: string, isClosed: boolean, bytes: Buffer): void {
    const { where, general, batch } = this;
    where.line++;
    if (!/\S/.test(text)) return;
    this.lastLine = where.line;
    if (this.outcome)
      this.fail(
        'there is more after the end line. Give one stream at a time; "hdaflow merge" joins the parts of a cluster run',
      );
    const fields = parseLine(text, isClosed, where);
    if (fields.type === 'cell') {
      if (batch.isRecycled) batch.setLine(bytes, 0, 0);
      batch.push(general.cell(fields));
      this.count++;
    } else if (fields.type === 'unexplored') this.unexplored.push(general.id(fields.id, 'id'));
    else if (fields.type === 'end') this.outcome = readEnd(fields, this.count, this.isPart, where, this.warn);
    else if (fields.type === 'header') throw cutOff(where);
    else this.fail('"type" must be "cell", "unexplored" or "end". Correct or remove this line');
  }

  private fail(problem: string): never {
    throw badInput(this.where, problem);
  }
}

export function decodeLine(bytes: Buffer, where: Location): string {
  if (isUtf8(bytes)) return bytes.toString();
  throw notInEncoding('utf-8', where);
}

function parseLine(text: string, closed: boolean, where: Location): Record<string, unknown> {
  try {
    return (JSON.parse(text) as Record<string, unknown> | null) ?? {};
  } catch {
    if (!closed) throw cutOff(where);
    throw badInput(where, `this line is not valid JSON. ${ONE_OBJECT_A_LINE}`);
  }
}

/** Streams from before the end line had the number of cells are taken at their word. */
function readEnd(fields: unknown, count: number, isPart: boolean, where: Location, warn: Warn): Outcome {
  const { complete, reason, message, cells = count, filtered } = conform(endLine, fields, 'end line', where);
  const problem = `there are ${grouped(count)} cell lines, but the end line says ${grouped(cells)}`;
  if (count > cells) throw badInput(where, `${problem}: some are doubled or foreign. Write the stream again`);
  if (count < cells && isPart)
    throw badInput(where, `${problem}. Copy this part from its worker's directory again`);
  if (count < cells)
    warn(located(where, `${problem}: cells have been removed, so the result is of a filtered automaton`));
  const outcome = outcomeOf(complete ? undefined : { reason, message: message.replace(/\p{Cc}/gu, ' ') });
  return filtered || count < cells ? { ...outcome, filtered: true } : outcome;
}
