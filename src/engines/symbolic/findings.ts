import type { Count } from '../../base/count.js';
import type { Counts } from '../../cells/counts.js';
import type { Model } from '../../semantics/model.js';
import { MOST_VALUE } from './diagrams/relations.js';
import type { PlaceOrder } from './levels.js';

/** What the sweeps have found. It does not depend on the order of places, so each attempt adds to one record. */
export interface Findings {
  markings?: Pick<Counts, 'maxTokensInPlace' | 'maxTokensPerMarking'> & { count: Count };
  /** The cells of a plain net by dimension, and its starters. */
  steps?: { cellsByDim: Count[]; edges: Count };
  /** The edges of the reachability graph, and the transitions that label some. */
  firings?: { count: Count; fired: number[] };
  deadlocks?: Count;
  distinctConclists?: Count;
  distinctMarkings?: Count;
  /** The order under which the last of these was found. Another search on the same net can begin with it. */
  order?: PlaceOrder;
}

export type Finding = Exclude<keyof Findings, 'order'>;

/** Why the symbolic engine cannot take a model, if it cannot. */
export function obstacleIn({
  hasMemory,
  hasTests,
  hasCapacities,
  maxDim,
  initial,
}: Model): string | undefined {
  if (hasMemory) return 'marking-dependent weights (polynomial, reset or transfer arcs)';
  if (hasTests && maxDim > 1) return 'inhibitor or read arcs without --max-dim 1';
  if (hasCapacities && maxDim > 1) return 'capacities without --max-dim 1';
  return initial.some(([, tokens]) => tokens > MOST_VALUE)
    ? 'more than 2^30 - 1 tokens in a place'
    : undefined;
}

/** What the statistics are made from, in the order in which it is best found. */
export function findingsFor({ maxDim }: Model, distinct: boolean): Finding[] {
  const counts: Finding[] = ['markings', maxDim === 1 ? 'firings' : 'steps', 'deadlocks'];
  return distinct ? [...counts, 'distinctConclists', 'distinctMarkings'] : counts;
}

export function countsFrom(
  { maxDim }: Model,
  { markings, steps, firings, deadlocks }: Findings,
): Counts | undefined {
  if (markings === undefined || deadlocks === undefined) return undefined;
  const { count, ...maxima } = markings;
  const graph = firings && {
    cellsByDim: firings.count > 0 ? [count, firings.count] : [count],
    edges: firings.count,
  };
  const { cellsByDim, edges } = (maxDim === 1 ? graph : steps) ?? {};
  return (
    cellsByDim && {
      cellsByDim,
      starters: edges!,
      terminators: edges!,
      missingUpperFaces: 0,
      deadlocks,
      ...maxima,
    }
  );
}
