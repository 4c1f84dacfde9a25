import * as z from 'zod';
import { badInput, HdaflowError, located, type Location, messageOf } from '../../base/errors.js';
import { STOP_REASONS } from '../../base/stop.js';
import { conform, netFromJson, refuseNewer } from '../../formats/json.js';
import type { Line } from '../../formats/source/lines.js';
import { LABELLINGS, ORDERS } from '../../net/labels.js';
import { SEMANTICS } from '../../semantics/four-semantics.js';
import { resolveRules } from '../../semantics/options.js';
import { CellBatch } from '../batch.js';
import { CELLS_FORMAT, CELLS_VERSION, type Header, vocabularyOf } from '../header.js';
import { ID_PATTERN } from '../ids/id-words.js';
import { type Item, type Outcome, outcomeOf } from '../packet.js';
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
): AsyncGenerator<Item> {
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
      if (fields.type === 'cell') cells.push(reader.cell(fields));
      else if (fields.type === 'unexplored') ids.push(reader.id(fields.id, 'id'));
      else if (fields.type === 'end') outcome = readEnd(fields, where);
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

function readEnd(fields: unknown, where: Location): Outcome {
  const { complete, reason, message } = conform(endLine, fields, 'end line', where);
  return outcomeOf(complete ? undefined : { reason, message: message.replace(/\p{Cc}/gu, ' ') });
}
