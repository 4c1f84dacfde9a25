import { narrowed } from '../../../base/count.js';
import { LIMITS } from '../../../base/limits.js';
import type { Task } from '../../../base/task.js';
import type { Model } from '../../../semantics/model.js';
import type { Findings } from '../findings.js';
import { Invariants, valueOf } from './invariants.js';
import { latticePoints } from './lattice-points.js';
import { Polytope } from './polytope.js';
import { MOST_TERMS } from './series.js';
import { Unsuitable } from './tableau.js';

/**
 * Counts a net whose reachable markings are all the solutions of its invariants, in a time that hardly grows with its tokens.
 * Its cells are then the solutions too, with a further variable for the running copies of each transition. Of other nets it finds nothing.
 */
export function* polytopeFindings(model: Model): Task<Findings> {
  const { placeCount, events, hasTests, hasCapacities, rules } = model;
  if (hasTests || hasCapacities || !rules.autoconcurrency || placeCount + events.length >= MOST_TERMS)
    return {};
  try {
    const invariants = new Invariants(model);
    return (yield* invariants.areComplete()) ? yield* findingsOf(model, invariants) : {};
  } catch (error) {
    if (error instanceof Unsuitable) return {};
    throw error;
  }
}

function* findingsOf({ placeCount, events, maxDim }: Model, invariants: Invariants): Task<Findings> {
  const deadlocks = narrowed(yield* invariants.countLacking(invariants.events.map(({ pre }) => pre)));
  const equations = invariants.equations.map(({ factors, constant }) => ({
    factors: [...factors, ...invariants.events.map(({ pre }) => valueOf(factors, pre))],
    constant,
  }));
  const cells = (yield* Polytope.of(placeCount + invariants.events.length, equations))!;
  const isPlace = (variable: number): boolean => variable < placeCount;
  const { each, ofSums } = yield* cells.maxima([isPlace, (variable) => !isPlace(variable)]);
  const [maxTokensPerMarking, dimension] = ofSums;
  // The counts of the reachability graph are of use even where the cells pass the limit.
  const isWithinLimit = Math.min(dimension, maxDim) <= LIMITS.dimension;
  const degree = Math.min(dimension, isWithinLimit ? maxDim : 1);
  const weights = each.map((_, variable) => +!isPlace(variable));
  const cellsByDim = (yield* latticePoints(cells, { weights, degree })).map(narrowed);
  const marked = invariants.events.map((_, at) => placeCount + at);
  const fired = invariants.events
    .filter((_, at) => each[placeCount + at] > 0)
    .map((event) => events.indexOf(event));
  const maxTokensInPlace = Math.max(0, ...each.slice(0, placeCount));
  const graph = {
    markings: { count: cellsByDim[0], maxTokensInPlace, maxTokensPerMarking },
    firings: { count: cellsByDim.at(1) ?? 0, fired },
    deadlocks,
  };
  if (!isWithinLimit || maxDim === 1) return graph;
  const edges = yield* latticePoints(cells, degree < dimension ? { weights, degree, marked } : { marked });
  return { ...graph, steps: { cellsByDim, edges: narrowed(edges.reduce((a, b) => a + b)) } };
}
