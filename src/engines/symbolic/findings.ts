import * as z from 'zod/mini';
import { add, narrowed } from '../../base/count.js';
import type { Counted } from '../../cells/counts.js';
import type { Model } from '../../semantics/model.js';
import { number, numbers } from '../../store/saved.js';
import { MOST_VALUE } from './diagrams/relations.js';

/** Up to so many cells, the edges of a partial HDA are counted however long that takes. */
export const MOST_CELLS_WITH_EDGES = 1e9;

const count = z.union([number, z.bigint()]);

const FOUND = z.object({
  /** Of the 0-cells. */
  markings: z.object({ count, maxTokensInPlace: count, maxTokensPerMarking: count }),
  /** The cells by dimension, and the sum of their distinct events. In an HDA that is the starters, and the terminators too. */
  steps: z.object({ cellsByDim: z.array(count), edges: count }),
  /** The edges of the reachability graph, and the transitions that label some. */
  firings: z.object({ count, fired: numbers }),
  deadlocks: count,
  starters: count,
  singleTerminators: count,
  /** Null if they are too hard to count. */
  jointTerminators: z.nullable(count),
  distinctConclists: count,
  distinctMarkings: count,
  /** The maximal cells by dimension. */
  maximal: z.array(count),
  /** For each transition a bit mask of some that run together with it. Each pair is in the mask of one of its two. */
  concurrency: z.array(z.bigint()),
  /** The order under which the last of these was found. Another search on the same net can begin with it. */
  order: z.array(numbers),
});

/** What the sweeps have found. It does not depend on the order of places, so each attempt adds to one record. */
export const FINDINGS = z.partial(FOUND);
export type Findings = z.infer<typeof FINDINGS>;
export type Finding = Exclude<keyof Findings, 'order'>;

/** Why the symbolic engine cannot take a model, if it cannot. */
export function obstacleIn({ hasMemory, timing, initial }: Model): string | undefined {
  if (timing) return 'time';
  if (hasMemory) return 'marking-dependent weights (polynomial, reset or transfer arcs)';
  return initial.some(([, tokens]) => tokens > MOST_VALUE)
    ? 'more than 2^30 - 1 tokens in a place'
    : undefined;
}

/** Whether even counting takes a diagram of the cells. Otherwise that of the markings is enough. */
export function needsCells({ hasTests, hasCapacities, maxDim }: Model): boolean {
  return (hasTests || hasCapacities) && maxDim > 1;
}

/** What the statistics are made from, in the order in which it is best found. */
export function findingsFor({ maxDim, isOverMarkings, isPartial }: Model, distinct: boolean): Finding[] {
  const findings: (Finding | false)[] = [
    'markings',
    maxDim === 1 ? 'firings' : 'steps',
    'deadlocks',
    !isOverMarkings && 'starters',
    isPartial && 'singleTerminators',
    isPartial && 'jointTerminators',
    distinct && 'distinctConclists',
    distinct && 'distinctMarkings',
  ];
  return findings.filter((finding) => finding !== false);
}

/** What the counts of the reachability graph are made from. */
export const GRAPH_FINDINGS: Finding[] = ['markings', 'deadlocks', 'firings'];

/** The cells up to dimension 1, if they are known and their 0-cells are all that the automaton has. */
export function graphCountsFrom(
  { isOverMarkings }: Model,
  { markings, firings, deadlocks }: Findings,
): Counted['counts'] {
  if (!isOverMarkings || markings === undefined || firings === undefined || deadlocks === undefined)
    return undefined;
  const [{ count, ...maxima }, edges] = [markings, firings.count];
  return {
    cellsByDim: edges > 0 ? [count, edges] : [count],
    starters: edges,
    terminators: edges,
    missingUpperFaces: 0,
    deadlocks,
    ...maxima,
  };
}

/** Nothing, while one of the findings is missing. */
export function countsFrom(model: Model, found: Findings): Counted['counts'] {
  if (findingsFor(model, false).some((finding) => found[finding] === undefined)) return undefined;
  if (model.maxDim === 1) return graphCountsFrom(model, found);
  const { maxTokensInPlace, maxTokensPerMarking } = found.markings!;
  const { cellsByDim, edges } = found.steps!;
  const { starters = edges, singleTerminators = edges, jointTerminators = 0 } = found;
  return {
    cellsByDim,
    starters,
    terminators: jointTerminators === null ? undefined : narrowed(add(singleTerminators, jointTerminators)),
    missingUpperFaces: narrowed(BigInt(edges) - BigInt(singleTerminators)),
    deadlocks: found.deadlocks!,
    maxTokensInPlace,
    maxTokensPerMarking,
  };
}
