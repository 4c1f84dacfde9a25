import { narrowed } from '../../base/count.js';
import type { Finding, Findings } from './findings.js';
import { FREE_MARKINGS, REACHABLE, type Markings } from './markings.js';
import { firingsOf } from './sweeps/firings.js';
import { stepsIn, type Steps } from './sweeps/step-weights.js';
import { StepWalk } from './sweeps/steps.js';
import { sizeOf } from './sweeps/upward.js';
import type { Task } from './sweeps/worksheet.js';

function* steps(markings: Markings, name: 'steps' | 'distinctConclists'): Task<Steps> {
  const { levels, sets, sheet } = markings;
  const reachable = yield* markings.reachable();
  const walk = (): StepWalk =>
    new StepWalk(
      levels.skeleton.model,
      sets,
      reachable,
      markings.chainsByLevel(({ pre }) => levels.taking(pre)),
      name !== 'steps',
    );
  return stepsIn(yield* sheet.walk(name, walk));
}

/** How each thing is found, given those before it in `findingsFor`. */
export const FINDERS: { [F in Finding]: (markings: Markings, found: Findings) => Task<Findings[F]> } = {
  *markings(markings) {
    return yield* markings.measure(REACHABLE, yield* markings.reachable());
  },

  *steps(markings) {
    const { byDimension, edges } = yield* steps(markings, 'steps');
    return { cellsByDim: byDimension.map(narrowed), edges: narrowed(edges) };
  },

  *firings(markings) {
    const { levels, sets, sheet } = markings;
    const reachable = yield* markings.reachable();
    const { count, fired } = yield* sheet.walk('firings', () =>
      firingsOf(
        sets,
        reachable,
        markings.chainsByLevel(({ guards }) => levels.updatesOf(guards, [])),
      ),
    );
    return { count: narrowed(count), fired };
  },

  *deadlocks(markings) {
    return yield* sizeOf(markings.sheet, 'deadlocks', yield* markings.deadlocks());
  },

  *distinctConclists(markings, { firings }) {
    if (markings.levels.skeleton.model.maxDim === 1) return 1 + firings!.fired.length;
    return narrowed((yield* steps(markings, 'distinctConclists')).total);
  },

  *distinctMarkings(markings, found) {
    const { maxDim } = markings.levels.skeleton.model;
    // A bound that no cell reaches is as good as none.
    const bound = maxDim === 1 || found.steps!.cellsByDim.length > maxDim ? maxDim : Infinity;
    return yield* sizeOf(markings.sheet, FREE_MARKINGS, yield* markings.free(bound));
  },
};
