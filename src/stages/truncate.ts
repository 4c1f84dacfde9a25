import { badUsage } from '../base/errors.js';
import type { Header } from '../cells/header.js';
import { dependsOnMarking, hasTestArcs } from '../net/net.js';
import { type Stage, stage } from './stage.js';

/** Whether every cell is reached through its lower faces alone, so that filtering equals `--max-dim`. */
export function isHda({ net, rules }: Pick<Header, 'net' | 'rules'>): boolean {
  return (
    rules.semantics === 'a-posteriori' || !net.transitions.some((t) => hasTestArcs(t) || dependsOnMarking(t))
  );
}

export function checkTruncation(dimension: number): void {
  if (!Number.isSafeInteger(dimension) || dimension < 1)
    throw badUsage('truncate needs a whole number of at least 1 as its dimension');
}

/** Keeps the cells up to a dimension. */
export function truncate(dimension: number): Stage {
  checkTruncation(dimension);
  return stage({
    header: (header) =>
      (header.rules.maxDim ?? Infinity) <= dimension
        ? header
        : {
            ...header,
            rules: { ...header.rules, maxDim: dimension },
            filtered: header.filtered || !isHda(header),
          },
    cell: (cell) =>
      cell.events.length < dimension
        ? [cell]
        : cell.events.length === dimension
          ? [{ ...cell, starters: [] }]
          : [],
    keepsUnexplored: false,
  });
}
