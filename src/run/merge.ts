import type { Observable } from 'rxjs';
import { abridge, badInput, badUsage } from '../base/errors.js';
import { paced } from '../cells/flow.js';
import { noteOrigin } from '../cells/origin.js';
import type { Outcome, Packet } from '../cells/packet.js';
import type { PartLabel } from '../engines/explicit/cluster/part-writer.js';
import type { Source } from '../formats/source/bytes.js';
import type { CellsInput } from './input/input.js';
import { readInput, type ReadOptions } from './input/open-input.js';

const REMEDY = 'Give the files that "hdaflow explore --redis" names';

function labelOf({ part, file }: CellsInput): PartLabel {
  const { run, index = NaN, shards = NaN } = (part ?? {}) as Partial<PartLabel>;
  const isNumbered = Number.isInteger(index) && Number.isInteger(shards) && index >= 0 && index < shards;
  if (typeof run === 'string' && isNumbered && shards <= 2 ** 16) return part as PartLabel;
  throw badInput({ file, line: 1 }, `this is a whole cell stream, not a part. ${REMEDY}`);
}

/** The parts in order, once they are known to be all the parts of one run. */
async function openParts(sources: readonly Source[], options: ReadOptions): Promise<CellsInput[]> {
  const parts: CellsInput[] = [];
  let first: CellsInput | undefined;
  for (const source of sources) {
    const input = await readInput(source, options);
    if (input.kind !== 'cells') throw badInput(input, `this is a net, not a part. ${REMEDY}`);
    const { run, index, shards } = labelOf(input);
    first ??= input;
    const same =
      run === labelOf(first).run &&
      shards === labelOf(first).shards &&
      JSON.stringify(input.header) === JSON.stringify(first.header);
    if (!same)
      throw badInput(input, `this part is of another run than ${first.file}. Merge each run on its own`);
    if (parts[index])
      throw badInput(
        input,
        `this is part ${index + 1} again, like ${parts[index].file}. Give each part once`,
      );
    parts[index] = input;
  }
  if (first === undefined) throw badUsage('merge needs the parts of a cluster run');
  const { shards } = labelOf(first);
  const missing = [...Array(shards).keys()]
    .filter((index) => !parts[index])
    .map((index) => String(index + 1));
  if (missing.length > 0)
    throw badUsage(`part ${abridge(missing)} of ${shards} is missing. Copy it from its worker's directory`);
  return parts;
}

/** Joins the parts that the workers of a cluster wrote into one cell stream. */
export function merge(
  parts: readonly Source[],
  options: Pick<ReadOptions, 'signal' | 'name'> = {},
): Observable<Packet> {
  return paced(async (emit) => {
    const inputs = await openParts(parts, options);
    noteOrigin(inputs[0].header.net, { sources: [...parts] });
    let outcome: Outcome = { complete: true };
    await emit({ type: 'header', header: inputs[0].header });
    for (const input of inputs) {
      for await (const item of input.items()) {
        if (item.type === 'end' && !item.outcome.complete) outcome = item.outcome;
        if (item.type === 'cells' || item.type === 'unexplored') await emit(item);
      }
    }
    await emit({ type: 'end', outcome });
  });
}
