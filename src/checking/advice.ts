import type { Stop } from '../base/stop.js';
import type { EngineName } from '../engines/engine.js';
import type { BasicQuery } from '../logic/queries.js';

export interface Circumstances {
  engines: readonly EngineName[];
  /** Whether some method has found all states. */
  hasStates: boolean;
  hasCompany: boolean;
  isStored: boolean;
}

/** What might help to decide a query that has stayed open. The reasons that are not listed say that themselves. */
export function adviceFor({ over }: BasicQuery, { reason }: Stop, known: Circumstances): string | undefined {
  const { engines, hasStates, hasCompany, isStored } = known;
  if (reason === 'unbounded')
    return 'in an unbounded net only a part of the states can decide. Give the places that grow a capacity';
  if (reason !== 'timeout' && reason !== 'memory-limit' && reason !== 'max-cells') return undefined;
  const more = {
    timeout: isStored
      ? 'resume, which goes on from here'
      : 'raise --timeout, and add --store to keep the work',
    'memory-limit': 'raise --memory',
    'max-cells': 'raise or drop --max-cells, which also turns the diagrams off',
  };
  return [
    more[reason],
    ...(hasStates && hasCompany
      ? ['ask this formula alone, since the states are known and the formulas share the rest']
      : []),
    ...(over === 'cells' && !hasStates ? ['ask of fewer cells with --max-dim 2'] : []),
    ...(engines.length === 1 && reason !== 'max-cells'
      ? ['let both engines work, if the net allows it']
      : []),
  ].join('; or ');
}
