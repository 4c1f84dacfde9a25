import type { CellBatch } from '../cells/batch.js';
import type { CellRecord } from '../cells/record.js';
import { MOST_DRAWN_CELLS } from '../report/reported-net.js';
import type { SinkOutput } from '../sinks/files/outputs.js';
import type { SinkKind } from '../sinks/sink.js';

/** A sink that keeps the cells while they are few enough to draw. */
export function drawingSink(): { sink: SinkOutput; cells: () => CellRecord[] | undefined } {
  let cells: CellRecord[] | undefined = [];
  const keep = (batch: CellBatch): void => {
    if (cells && cells.length + batch.size <= MOST_DRAWN_CELLS) cells.push(...batch.records());
    else cells = undefined;
  };
  const kind: SinkKind = {
    forgets: true,
    quotesLabels: true,
    create: () => ({ cells: keep, end: () => undefined }),
  };
  return { sink: { name: 'drawing', kind }, cells: () => cells };
}
