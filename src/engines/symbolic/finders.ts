import { add, narrowed } from '../../base/count.js';
import type { Task } from '../../base/task.js';
import type { Automaton } from './automaton.js';
import { byDimension, concurrencyIn, distinctEvents, runningIn } from './cells/counting.js';
import { MOST_CELLS_WITH_EDGES, needsCells, type Finding, type Findings } from './findings.js';
import { FREE_MARKINGS } from './markings.js';
import { firingsOf } from './sweeps/firings.js';
import { stepsBy, type Steps } from './sweeps/step-weights.js';
import { sizeOf } from './sweeps/upward.js';

/** The joint terminators of a huge automaton get this much work, and so many times what the cells took. */
const [LEAST_JOINT_WORK, JOINT_WORK_FACTOR] = [20_000_000, 4];

/** A plain net's cells are counted on the diagram of its markings, without a diagram of their own. */
function* steps({ markings, sheet }: Automaton, name: 'steps' | 'distinctConclists'): Task<Steps> {
  return yield* stepsBy(sheet, name, yield* markings.stepWalk(name !== 'steps'));
}

function* firings({ markings, sheet }: Automaton): Task<NonNullable<Findings['firings']>> {
  const { levels, sets } = markings;
  const reachable = yield* markings.reachable();
  const { count, fired } = yield* sheet.walk('firings', () =>
    firingsOf(
      sets,
      reachable,
      markings.chainsByLevel(({ guards }) => levels.updatesOf(guards, [])),
    ),
  );
  return { count: narrowed(count), fired };
}

/** How each thing is found, given those before it in `findingsFor`. */
export const FINDERS: { [F in Finding]: (automaton: Automaton, found: Findings) => Task<Findings[F]> } = {
  *markings({ markings, vertices }) {
    return yield* markings.measure('vertices', yield* vertices());
  },

  *steps(automaton) {
    if (!needsCells(automaton.model)) {
      const { byDimension: counts, edges } = yield* steps(automaton, 'steps');
      return { cellsByDim: counts.map(narrowed), edges: narrowed(edges) };
    }
    const [space, cells] = [yield* automaton.space(), yield* automaton.cells()];
    return {
      cellsByDim: yield* byDimension(space, 'cells', cells),
      edges: yield* distinctEvents(space, 'cells', cells),
    };
  },

  firings,

  *deadlocks({ sheet, deadlocks }) {
    return yield* sizeOf(sheet, 'deadlocks', yield* deadlocks());
  },

  *starters(automaton) {
    return yield* (yield* automaton.edges()).starters();
  },

  *singleTerminators(automaton) {
    return yield* (yield* automaton.edges()).singleTerminators();
  },

  *jointTerminators(automaton, found) {
    const { sheet } = automaton;
    const isOptional = found.steps!.cellsByDim.reduce(add) > MOST_CELLS_WITH_EDGES;
    const edges = yield* automaton.edges();
    yield* automaton.cells();
    const until = sheet.kept(
      'work for joint terminators',
      (1 + JOINT_WORK_FACTOR) * sheet.diagram.work + LEAST_JOINT_WORK,
    );
    const joint = yield* sheet.before(isOptional ? until : Infinity, edges.joint());
    return joint === undefined ? null : yield* sizeOf(sheet, 'joint terminators', joint);
  },

  *distinctConclists(automaton, found) {
    const { model, sheet } = automaton;
    if (needsCells(model)) return yield* sizeOf(sheet, 'conclists', yield* automaton.projection('running'));
    if (model.maxDim === 1) return 1 + found.firings!.fired.length;
    return narrowed((yield* steps(automaton, 'distinctConclists')).total);
  },

  *distinctMarkings(automaton, found) {
    const { model, sheet, markings } = automaton;
    if (needsCells(model)) return yield* sizeOf(sheet, FREE_MARKINGS, yield* automaton.projection('places'));
    // A bound that no cell reaches is as good as none.
    const bound =
      model.maxDim === 1 || found.steps!.cellsByDim.length > model.maxDim ? model.maxDim : Infinity;
    return yield* sizeOf(sheet, FREE_MARKINGS, yield* markings.free(bound));
  },

  *started(automaton, found) {
    if (automaton.model.isOverMarkings) return (found.firings ?? (yield* firings(automaton))).fired;
    return runningIn(yield* automaton.space(), yield* automaton.cells());
  },

  *maximal(automaton) {
    return yield* byDimension(yield* automaton.space(), 'maximal', yield* automaton.maximal());
  },

  *concurrency(automaton) {
    return yield* concurrencyIn(yield* automaton.space(), yield* automaton.cells());
  },
};
