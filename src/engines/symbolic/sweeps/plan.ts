import { add, type Count, larger, narrowed } from '../../../base/count.js';
import { foldLayers, type Layer, layersOf, sizeOfSet, sizesIn } from '../diagrams/layers.js';
import type { Finding, Findings } from '../findings.js';
import type { Levels } from '../levels.js';
import { Closure } from './closure.js';
import { DeadlockSweep } from './deadlock-sweep.js';
import { FiringSweep } from './firing-sweep.js';
import { FreeMarkingSweep } from './free-marking-sweep.js';
import { StepSweep } from './step-sweep.js';
import type { Markings, Sweep } from './sweep.js';

/** A sweep, and how its result becomes a finding. */
export interface Planned {
  sweep: Sweep<unknown, unknown>;
  finish: (result: never) => Findings;
}

const plan = <Result>(sweep: Sweep<unknown, Result>, finish: (result: Result) => Findings): Planned => ({
  sweep,
  finish,
});

/** How to find one thing, given those before it in `findingsFor`. Some need no sweep. `saved` is the state of an earlier one. */
export function planFor(
  finding: Finding,
  markings: Markings,
  found: Findings,
  saved?: never,
): Planned | Findings {
  const { levels, sets, root } = markings;
  const { model, events } = levels.skeleton;
  const layers = (): Layer[] => layersOf(sets.diagram, root, levels.count);
  const size = (set: number): Count => narrowed(sizeOfSet(sets.diagram, set, levels.count));
  switch (finding) {
    case 'markings':
      return { markings: measure(levels, layers()) };
    case 'steps':
      return plan(new StepSweep(markings, false, saved), ({ byDimension, edges }) => ({
        steps: { cellsByDim: byDimension.map(narrowed), edges: narrowed(edges) },
      }));
    case 'firings':
      return plan(new FiringSweep(markings, layers(), saved), ({ firings, fired }) => ({
        firings: { count: narrowed(firings), fired },
      }));
    case 'deadlocks':
      return plan(new DeadlockSweep(markings, layers(), saved), (set) => ({ deadlocks: size(set) }));
    case 'distinctConclists':
      if (model.maxDim === 1) return { distinctConclists: 1 + found.firings!.fired.length };
      return plan(new StepSweep(markings, true, saved), ({ total }) => ({
        distinctConclists: narrowed(total),
      }));
    case 'distinctMarkings': {
      const bound =
        model.maxDim === 1 || found.steps!.cellsByDim.length > model.maxDim ? model.maxDim : Infinity;
      const sweep =
        bound === Infinity && model.rules.autoconcurrency
          ? new Closure(
              markings,
              events.map(({ pre }) => levels.taking(pre)),
              saved,
            )
          : new FreeMarkingSweep(markings, bound, saved);
      return plan(sweep, (set: number) => ({ distinctMarkings: size(set) }));
    }
  }
}

function measure(levels: Levels, layers: readonly Layer[]): Findings['markings'] {
  const longest = (join: (below: Count, tokens: number) => Count): Count => {
    const paths = foldLayers<Count>(layers, 0, 0, (best, below, value, level) =>
      larger(best, join(below, levels.tokensOf(level, value))),
    );
    return narrowed(levels.constantTokens.reduce(join, paths[levels.count][0]));
  };
  return {
    count: narrowed(sizesIn(layers)[levels.count][0]),
    maxTokensInPlace: longest(larger),
    maxTokensPerMarking: longest(add),
  };
}
