import type { RunLimits } from '../base/run-limits.js';
import { Halt } from '../base/stop.js';
import { CellBatch } from '../cells/batch.js';
import { stage, type Stage } from './stage.js';

/** The user's limits, on the cells that come out of the other stages. */
export function limit(limits: RunLimits, onCells?: (cells: number) => void): Stage {
  return stage(() => {
    let cells = 0;
    return {
      *cells(batch): Generator<CellBatch> {
        const room = limits.maxCells - cells;
        const first = batch.size <= room ? batch : new CellBatch(batch.vocabulary);
        for (let cell = 0; cell < room && first !== batch; cell++) first.copy(batch, cell);
        yield first;
        cells += Math.min(batch.size, room);
        onCells?.(cells);
        // A stream that has exactly reached its limit may turn out to be whole.
        const stop = limits.reached(batch.size > room ? cells : 0);
        if (stop) throw new Halt(stop.reason, stop.message);
      },
      keepsUnexplored: true,
    };
  });
}
