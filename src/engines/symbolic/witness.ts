import type { Task } from '../../base/task.js';
import { type Multiset, multiset, negated } from '../../net/multiset.js';
import type { Move } from '../../semantics/moves.js';
import type { Automaton } from './automaton.js';
import type { PlainCell } from './cells/cell-levels.js';
import { NO_PATH } from './diagrams/diagram.js';
import type { Update } from './diagrams/relations.js';
import { needsCells } from './findings.js';
import type { Levels } from './levels.js';

/** The cells to find a way to: a 0-cell with no starter, one with a given marking, or one in which these events run. */
export type Goal =
  { kind: 'deadlock' } | { kind: 'marking'; marking: Multiset } | { kind: 'together'; events: number[] };

/** Some path to the goal, or null if there is none. */
export function* witnessFor(automaton: Automaton, goal: Goal): Task<Move[] | null> {
  const target = yield* targetOf(automaton, goal);
  return target ? yield* automaton.pathTo(target) : null;
}

function* targetOf(automaton: Automaton, goal: Goal): Task<PlainCell | undefined> {
  const { markings, sheet } = automaton;
  if (goal.kind === 'together')
    return yield* (needsCells(automaton.model) ? cellRunning : cellOverMarking)(automaton, goal.events);
  if (goal.kind === 'deadlock') {
    const marking = someMarking(automaton, yield* automaton.deadlocks());
    return marking && { marking, events: [] };
  }
  const tokens = markings.levels.skeleton.initial.map(() => 0);
  for (const [place, held] of goal.marking) tokens[place] = held;
  const vector = markings.levels.vectorOf(tokens);
  return vector && sheet.diagram.contains(yield* automaton.vertices(), vector)
    ? { marking: goal.marking, events: [] }
    : undefined;
}

/** The initial marking if the set has it. */
function someMarking(
  { markings: { levels }, sheet: { diagram }, model }: Automaton,
  set: number,
): Multiset | undefined {
  if (set === NO_PATH) return undefined;
  return diagram.contains(set, levels.vectorOf(levels.skeleton.initial)!)
    ? model.initial
    : levels.termsOf(diagram.first(set, levels.count));
}

function passing(
  { sheet: { sets } }: Automaton,
  { count }: Levels,
  set: number,
  updates: Update[] | undefined,
): number {
  return updates ? sets.image(set, count, sets.chains.chain(updates)) : NO_PATH;
}

/** In a plain net, events run together wherever a marking has all their inputs. So does a single one that is enabled. */
function* cellOverMarking(automaton: Automaton, events: number[]): Task<PlainCell | undefined> {
  const { levels } = automaton.markings;
  const step = events.flatMap((wanted) => levels.skeleton.liveOf[wanted] ?? []);
  if (step.length < events.length) return undefined;
  const inputs = multiset(step.flatMap(({ pre }) => pre));
  const guards =
    step.length === 1 ? step[0].guards : inputs.map(([place, least]) => ({ place, least, most: Infinity }));
  const corner = someMarking(
    automaton,
    passing(automaton, levels, yield* automaton.vertices(), levels.updatesOf(guards, [])),
  );
  return corner && { marking: multiset([...corner, ...negated(inputs)]), events };
}

function* cellRunning(automaton: Automaton, events: number[]): Task<PlainCell | undefined> {
  const { levels } = yield* automaton.space();
  const set = passing(automaton, levels, yield* automaton.cells(), levels.runningAll(events));
  return set === NO_PATH ? undefined : levels.cellOf(automaton.sheet.diagram.first(set, levels.count));
}
