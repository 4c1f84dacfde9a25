import { badUsage } from '../base/errors.js';
import { isHda } from '../semantics/four-semantics.js';
import { cellByCell, stage, type Stage } from './stage.js';

export function checkTruncation(dimension: number): void {
  if (!Number.isSafeInteger(dimension) || dimension < 1)
    throw badUsage('truncate needs a whole number of at least 1 as its dimension');
}

/** The k-truncation of a stream. On an HDA it equals `--max-dim`; elsewhere cells reached through higher ones remain. */
export function truncate(dimension: number): Stage {
  checkTruncation(dimension);
  return stage(() => ({
    header: (header) =>
      (header.rules.maxDim ?? Infinity) <= dimension
        ? header
        : {
            ...header,
            rules: { ...header.rules, maxDim: dimension },
            filtered: header.filtered || !isHda(header),
          },
    cells: cellByCell((cell) =>
      cell.events.length < dimension
        ? [cell]
        : cell.events.length === dimension
          ? [{ ...cell, starters: [] }]
          : [],
    ),
    keepsUnexplored: false,
  }));
}
