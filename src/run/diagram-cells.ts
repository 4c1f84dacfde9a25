import type { Count } from '../base/count.js';
import { Halt, type Stop } from '../base/stop.js';
import { clockOf } from '../base/clock.js';
import type { Emit } from '../cells/packet.js';
import { CellSpelling } from '../engines/explicit/listing/cell-spelling.js';
import type { ExploreOptions } from '../engines/options.js';
import type { PlainCell } from '../engines/symbolic/cells/cell-levels.js';
import type { Model } from '../semantics/model.js';

/** About so many places and transitions are fetched from the diagrams' thread at a time. */
const NODES_AT_A_TIME = 200_000;

/** Emits `total` cells, which `fetch` gives a few at a time. It says why it has stopped, if that was early. */
export async function emitFetched(
  model: Model,
  total: Count,
  fetch: (from: bigint, count: number) => Promise<PlainCell[]>,
  options: ExploreOptions,
  emit: Emit,
): Promise<Stop | undefined> {
  const spelling = new CellSpelling(model);
  const clock = clockOf(options);
  const most = BigInt(Math.ceil(NODES_AT_A_TIME / (50 + model.placeCount + model.events.length)));
  try {
    for (let from = 0n; from < total; from += most) {
      if (clock.stop) return clock.stop;
      const left = BigInt(total) - from;
      for (const cells of spelling.batches(await fetch(from, Number(left < most ? left : most))))
        await emit({ type: 'cells', cells });
      options.onProgress?.({ cells: Number(from), states: 0, frontier: 0 });
    }
  } catch (error) {
    // A stage has reached a limit, or a cell one of the firing rules.
    if (error instanceof Halt) return error.stop;
    throw error;
  }
  return undefined;
}
