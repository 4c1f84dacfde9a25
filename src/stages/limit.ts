import type { RunLimits } from '../base/run-limits.js';
import { Halt } from '../base/stop.js';
import { batched, type CellBatch } from '../cells/batch.js';
import { stage, type Stage } from './stage.js';

/** The user's limits, on the cells that come out of the other stages. */
export function limit(limits: RunLimits, onCells?: (cells: number) => void): Stage {
  return stage(() => {
    let cells = 0;
    return {
      *cells(batch): Generator<CellBatch> {
        const room = limits.maxCells - cells;
        yield* batch.size <= room ? [batch] : batched([...batch.records()].slice(0, room), batch.vocabulary);
        onCells?.((cells += Math.min(batch.size, room)));
        // A stream that has exactly reached its limit may turn out to be whole.
        const stop = limits.reached(batch.size > room ? cells : 0);
        if (stop) throw new Halt(stop.reason, stop.message);
      },
      keepsUnexplored: true,
    };
  });
}
