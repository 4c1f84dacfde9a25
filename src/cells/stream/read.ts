import * as z from 'zod';
import { grouped } from '../../base/count.js';
import { badInput, HdaflowError, located, messageOf, type Location } from '../../base/errors.js';
import { STOP_REASONS } from '../../base/stop.js';
import { conform, netFromJson, refuseNewer } from '../../formats/json.js';
import type { Line } from '../../formats/source/lines.js';
import { LABELLINGS, ORDERS } from '../../net/labels.js';
import { SEMANTICS } from '../../semantics/four-semantics.js';
import { resolveRules } from '../../semantics/options.js';
import { CellBatch } from '../batch.js';
import { CELLS_FORMAT, CELLS_VERSION, vocabularyOf, type Header } from '../header.js';
import { ID_PATTERN } from '../ids/id-words.js';
import { outcomeOf, type Item, type Outcome } from '../packet.js';
import { CellLineReader } from './cell-line.js';

const headerLine = z.object({
  format: z.literal(CELLS_FORMAT),
  version: z.literal(CELLS_VERSION),
  semantics: z.enum(SEMANTICS),
  initial: z.string().max(1024).regex(ID_PATTERN),
  maxDim: z.int().min(1).optional(),
  autoconcurrency: z.boolean().optional(),
  order: z.enum(ORDERS).optional(),
  labels: z.enum(LABELLINGS).optional(),
  symmetric: z.boolean().default(false),
  filtered: z.boolean().default(false),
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
  const { initial, symmetric, filtered, ...options } = conform(headerLine, value, 'header', where);
  const net = netFromJson((value as { net: unknown }).net, where);
  try {
    return { net, rules: resolveRules(net, options), initial, symmetric, filtered };
  } catch (error) {
    throw badInput(where, messageOf(error));
  }
}

export function cutOff(where: Location): HdaflowError {
  const problem =
    'the cell stream is cut off: it has no end line. Write it again; a filter must keep the first and last lines';
  return new HdaflowError('CUT_OFF', located(where, problem));
}

/** The items of a stream whose header has been read. The end comes only once nothing is known to follow it. */
export async function* readItems(
  header: Header,
  lines: AsyncIterable<Line[]>,
  file: string,
  isPart: boolean,
): AsyncGenerator<Item> {
  let count = 0;
  const where = { file, line: 1 };
  const fail = (problem: string): never => {
    throw badInput(where, problem);
  };
  const vocabulary = vocabularyOf(header);
  const reader = new CellLineReader(header, vocabulary, fail);
  let outcome: Outcome | undefined;
  const batch = (): CellBatch => new CellBatch(vocabulary);
  yield { type: 'header', header };
  for await (const chunk of lines) {
    let cells = batch();
    const ids: string[] = [];
    for (const line of chunk) {
      where.line = line.line;
      if (outcome)
        fail(
          'there is more after the end line. Give one stream at a time; "hdaflow merge" joins the parts of a cluster run',
        );
      const fields = parseLine(line, where);
      if (fields.type === 'cell') count++;
      if (fields.type === 'cell') cells.push(reader.cell(fields));
      else if (fields.type === 'unexplored') ids.push(reader.id(fields.id, 'id'));
      else if (fields.type === 'end') outcome = readEnd(fields, count, isPart, where);
      else if (fields.type === 'header') throw cutOff(where);
      else fail('"type" must be "cell", "unexplored" or "end". Correct or remove this line');
      if (!cells.isFull) continue;
      yield { type: 'cells', cells };
      cells = batch();
    }
    if (cells.size > 0) yield { type: 'cells', cells };
    if (ids.length > 0) yield { type: 'unexplored', ids };
  }
  if (outcome === undefined) throw cutOff(where);
  yield { type: 'end', outcome };
}

function parseLine({ text, closed }: Line, where: Location): Record<string, unknown> {
  try {
    return (JSON.parse(text) as Record<string, unknown> | null) ?? {};
  } catch {
    if (!closed) throw cutOff(where);
    throw badInput(where, `this line is not valid JSON. ${ONE_OBJECT_A_LINE}`);
  }
}

/** Streams from before the end line had the number of cells are taken at their word. */
function readEnd(fields: unknown, count: number, isPart: boolean, where: Location): Outcome {
  const { complete, reason, message, cells = count, filtered } = conform(endLine, fields, 'end line', where);
  const problem = `there are ${grouped(count)} cell lines, but the end line says ${grouped(cells)}`;
  if (count > cells) throw badInput(where, `${problem}: some are doubled or foreign. Write the stream again`);
  if (count < cells && isPart)
    throw badInput(where, `${problem}. Copy this part from its worker's directory again`);
  const outcome = outcomeOf(complete ? undefined : { reason, message: message.replace(/\p{Cc}/gu, ' ') });
  return filtered || count < cells ? { ...outcome, filtered: true } : outcome;
}
