import { badUsage } from '../base/errors.js';
import { batchSource } from '../cells/batch.js';
import { isHda } from '../semantics/four-semantics.js';
import { stage, type Rewriting, type Stage } from './stage.js';

export function checkTruncation(dimension: number): void {
  if (!Number.isSafeInteger(dimension) || dimension < 1)
    throw badUsage('truncate needs a whole number of at least 1 as its dimension');
}

/** The k-truncation of a stream. On an HDA it equals `--max-dim`; elsewhere cells reached through higher ones remain. */
export function truncate(dimension: number): Stage {
  checkTruncation(dimension);
  const cut =
    (nextBatch: ReturnType<typeof batchSource>): Rewriting['cells'] =>
    (batch) => {
      const kept = nextBatch(batch);
      const isTerminator = (edge: number): boolean => batch.edgeEvent[edge] < 0;
      for (let cell = 0; cell < batch.size; cell++) {
        const own = batch.eventStart[cell + 1] - batch.eventStart[cell];
        if (own <= dimension) kept.copy(batch, cell, own < dimension ? undefined : isTerminator);
      }
      return [kept];
    };
  return stage(() => ({
    header: (header) =>
      (header.rules.maxDim ?? Infinity) <= dimension
        ? header
        : {
            ...header,
            rules: { ...header.rules, maxDim: dimension },
            filtered: header.filtered || !isHda(header),
          },
    cells: cut(batchSource()),
    keepsUnexplored: false,
  }));
}
