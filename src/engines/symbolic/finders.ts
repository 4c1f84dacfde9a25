import { add, narrowed } from '../../base/count.js';
import type { Task } from '../../base/task.js';
import type { Over } from '../../logic/formula.js';
import type { Automaton } from './automaton.js';
import { byDimension, concurrencyIn, distinctEvents, runningIn } from './cells/counting.js';
import { MOST_CELLS_WITH_EDGES, needsCells, type Finding, type Findings } from './findings.js';
import { firingsOf } from './sweeps/firings.js';
import { stepsBy, type Steps } from './sweeps/step-weights.js';
import { sizeOf } from './sweeps/upward.js';
import type { Worksheet } from './sweeps/worksheet.js';

/** The joint terminators of a huge automaton get this much work, and so many times what the cells took. */
const [LEAST_JOINT_WORK, JOINT_WORK_FACTOR] = [20_000_000, 4];

/** A plain net's cells are counted on the diagram of its markings, without a diagram of their own. */
function* steps({ markings }: Automaton, sheet: Worksheet, distinct: boolean): Task<Steps> {
  return yield* stepsBy(sheet, yield* markings.stepTraversal(sheet.at('source'), distinct));
}

function* firings({ markings }: Automaton, sheet: Worksheet): Task<NonNullable<Findings['firings']>> {
  const { levels, sets } = markings;
  const reachable = yield* markings.reachable();
  const { count, fired } = yield* sheet.traverse(() =>
    firingsOf(
      sets,
      reachable,
      markings.chainsByLevel(({ guards }) => levels.updatesOf(guards, [])),
    ),
  );
  return { count: narrowed(count), fired };
}

/** The transitions that run in some cell. */
export function* started(automaton: Automaton, sheet: Worksheet, over: Over): Task<number[]> {
  if (over === 'markings' || automaton.model.isOverMarkings) return (yield* firings(automaton, sheet)).fired;
  return runningIn(yield* automaton.space(), yield* automaton.cells());
}

type Finder<Result> = (automaton: Automaton, sheet: Worksheet, found: Findings) => Task<Result>;

/** How each thing is found, given those before it in `findingsFor`. */
export const FINDERS: { [F in Finding]: Finder<Findings[F]> } = {
  *markings({ markings, vertices }, sheet) {
    return yield* markings.measure(sheet, yield* vertices());
  },

  *steps(automaton, sheet) {
    if (!needsCells(automaton.model)) {
      const { byDimension: counts, edges } = yield* steps(automaton, sheet, false);
      return { cellsByDim: counts.map(narrowed), edges: narrowed(edges) };
    }
    const [space, cells] = [yield* automaton.space(), yield* automaton.cells()];
    return {
      cellsByDim: yield* byDimension(space, sheet, cells),
      edges: yield* distinctEvents(space, sheet.at('events'), cells),
    };
  },

  firings,

  *deadlocks({ markings, vertices }, sheet) {
    return yield* sizeOf(sheet, yield* markings.deadlocks(sheet.at('source'), vertices));
  },

  *starters(automaton, sheet) {
    const space = yield* automaton.space();
    return yield* (yield* automaton.edges()).count(sheet, () => space.starters(undefined, true));
  },

  *singleTerminators(automaton, sheet) {
    const space = yield* automaton.space();
    return yield* (yield* automaton.edges()).count(sheet, () => space.terminators(undefined, true));
  },

  *jointTerminators(automaton, sheet, found) {
    const { diagram } = sheet;
    const isOptional = found.steps!.cellsByDim.reduce(add) > MOST_CELLS_WITH_EDGES;
    const edges = yield* automaton.edges();
    yield* automaton.cells();
    const until = sheet.at('deadline').kept((1 + JOINT_WORK_FACTOR) * diagram.work + LEAST_JOINT_WORK);
    for (const task = edges.joint(); !isOptional || diagram.work <= until; yield) {
      const { done, value } = task.next();
      if (done) return yield* sizeOf(sheet, value);
    }
    automaton.sheet.drop('joint terminators');
    return null;
  },

  *distinctConclists(automaton, sheet, found) {
    const { model } = automaton;
    if (needsCells(model))
      return yield* sizeOf(sheet, yield* automaton.projection(sheet.at('source'), 'running'));
    if (model.maxDim === 1) return 1 + found.firings!.fired.length;
    return narrowed((yield* steps(automaton, sheet, true)).total);
  },

  *distinctMarkings(automaton, sheet, found) {
    const { model, markings } = automaton;
    if (needsCells(model))
      return yield* sizeOf(sheet, yield* automaton.projection(sheet.at('source'), 'places'));
    // A bound that no cell reaches is as good as none.
    const bound =
      model.maxDim === 1 || found.steps!.cellsByDim.length > model.maxDim ? model.maxDim : Infinity;
    return yield* sizeOf(sheet, yield* markings.free(sheet.at('source'), bound));
  },

  *maximal(automaton, sheet) {
    return yield* byDimension(yield* automaton.space(), sheet, yield* automaton.maximal());
  },

  *concurrency(automaton, sheet) {
    return yield* concurrencyIn(yield* automaton.space(), sheet, yield* automaton.cells());
  },
};
