import { INTERRUPTED } from '../../base/clock.js';
import { badInput, badUsage } from '../../base/errors.js';
import { RunLimits } from '../../base/run-limits.js';
import { batched, columnsOf } from '../../cells/batch.js';
import { outcomeOf, type Item } from '../../cells/packet.js';
import { checkOptions, type ExploreOptions } from '../../engines/options.js';
import { ruleConflict } from '../../semantics/options.js';
import type { CellsInput } from './input.js';

/** A stream is already explored, so rules that differ from its header's are refused rather than ignored. */
export function checkStreamOptions({ file, header, part }: CellsInput, options: ExploreOptions): void {
  checkOptions(options);
  if (options.engine === 'symbolic')
    throw badUsage(`the symbolic engine takes nets, and ${file} is a cell stream. Give the net instead`);
  if (part !== undefined)
    throw badInput({ file }, 'this is one part of a cluster run. Join all parts with "hdaflow merge" first');
  const given = (['semantics', 'autoconcurrency', 'order', 'labels'] as const).filter(
    (rule) => options[rule] !== undefined,
  );
  const beyond = (options.maxDim ?? 0) > (header.rules.maxDim ?? Infinity);
  const conflict = ruleConflict(header.rules, options, beyond ? ['maxDim'] : given);
  if (conflict)
    throw badUsage(
      `${file} is a cell stream made with ${conflict}. Give that flag to the command that explores the net`,
    );
  if (options.store !== undefined)
    throw badUsage(`--store keeps an exploration, and ${file} is a cell stream. Give the net instead`);
}

/** The items of a stream, under the user's limits. */
export async function* limited(
  { items }: CellsInput,
  options: ExploreOptions,
): AsyncGenerator<Item, void, void> {
  const limits = new RunLimits(options);
  let cells = 0;
  limits.start();
  try {
    for await (const item of items) {
      const room = limits.maxCells - cells;
      if (item.type !== 'cells') {
        yield item;
        continue;
      }
      const batch = columnsOf(item.cells);
      if (batch.size <= room) yield item;
      else
        for (const first of batched([...batch.records()].slice(0, room), batch.vocabulary))
          yield { type: 'cells', cells: first };
      cells += Math.min(batch.size, room);
      options.onProgress?.({ cells, states: 0, frontier: 0 });
      const stop = limits.reached(batch.size > room ? cells : 0);
      if (stop) return yield { type: 'end', outcome: outcomeOf(stop) };
    }
  } catch (error) {
    if (!options.signal?.aborted) throw error;
    yield { type: 'end', outcome: outcomeOf(INTERRUPTED) };
  }
}
