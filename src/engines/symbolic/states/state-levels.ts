import { known, type Task } from '../../../base/task.js';
import type { Over } from '../../../logic/formula.js';
import { checkExact, type Term } from '../../../logic/terms.js';
import { ending, starting, type Move } from '../../../semantics/moves.js';
import type { Automaton } from '../automaton.js';
import type { PlainCell } from '../cells/cell-levels.js';
import { backwards, type Moves } from '../cells/cell-space.js';
import { pathOverCorner } from '../cells/over-corners.js';
import type { Slot } from '../diagrams/bounded-sums.js';
import { NO_PATH } from '../diagrams/diagram.js';
import type { Levels } from '../levels.js';
import { imageUnderAny } from '../sweeps/upward.js';
import type { SetTask, Worksheet } from '../sweeps/worksheet.js';
import { LinearSum } from './linear-sum.js';

/** Up to so many moves are followed one by one, which leaves the levels below each alone. */
const FEW_MOVES = 12;

/** The markings or the cells of an automaton as vectors, and the edges among them. */
export interface StateLevels {
  over: Over;
  levels: Levels;
  /** The reachable states. */
  all: SetTask;
  /** The edges of single events. */
  moves(): Moves;
  /** Between an index into those and its move. Over markings, a firing goes by its starter. */
  moveOf(kind: Move['kind'], event: number): number;
  moveAt(index: number): Move;
  /** Where joint terminators lead from a set that is not empty, and where they come from. Only a partial HDA has any. */
  joints?: Record<'sources' | 'targets', (sheet: Worksheet, set: number, ending?: number) => Task<number>>;
  hasInitial(set: number): boolean;
  /** Those of a set of states that enable one of the events. */
  enabling(sheet: Worksheet, set: number, events: readonly number[]): Task<number>;
  sumOf(term: Term): LinearSum;
  vectorOf(state: PlainCell): Int32Array;
  cellOf(vector: Int32Array): PlainCell;
  pathTo(vector: Int32Array): Task<Move[]>;
}

/** What markings and cells have in common: first a move for each event's start, and then perhaps one for its end. */
function common(
  { diagram }: Worksheet,
  levels: Levels,
): Pick<StateLevels, 'levels' | 'moveOf' | 'moveAt' | 'hasInitial'> {
  const { events, initial } = levels.skeleton;
  const indices = new Map(events.map(({ event }, index) => [event, index]));
  return {
    levels,
    moveOf: (kind, event) => indices.get(event)! + (kind === 'starter' ? 0 : events.length),
    moveAt: (index) => (index < events.length ? starting : ending)(events[index % events.length].event),
    hasInitial: (set) => diagram.contains(set, levels.vectorOf(initial)!),
  };
}

export function stateLevels(automaton: Automaton, over: Over): Task<StateLevels> {
  return over === 'markings' ? known(markingLevels(automaton)) : cellLevels(automaton);
}

/** Where one of some moves leads. */
export function imageUnder(
  sheet: Worksheet,
  set: number,
  { count }: Levels,
  moves: () => Moves,
): Task<number> {
  const { sets } = sheet;
  return sheet.set(function* () {
    const all = moves().filter((updates) => updates !== undefined);
    if (all.length <= FEW_MOVES)
      return sets.unionOf(all.map((updates) => sets.image(set, count, sets.chains.chain(updates))));
    return yield* imageUnderAny(
      sheet,
      () => known(set),
      () => sets.chains.byLevel(all, count),
    );
  });
}

/** `running` are the slots of the term's events. A place with no level keeps its tokens. */
function sumOn(
  { diagram }: Worksheet,
  levels: Levels,
  { constant, places }: Term,
  running: (Slot & { factor: number })[] = [],
): LinearSum {
  const { initial } = levels.skeleton;
  const parts = [
    constant,
    ...places.map(([place, factor]) => (levels.slotOf(place).level === 0 ? factor * initial[place] : 0)),
  ];
  checkExact(parts.reduce((all, part) => all + Math.abs(part), 0));
  const fixed = parts.reduce((all, part) => all + part);
  const terms = [...places.map(([place, factor]) => ({ ...levels.slotOf(place), factor })), ...running];
  return new LinearSum(
    diagram,
    levels.count,
    fixed,
    terms.filter(({ level }) => level > 0),
  );
}

function markingLevels({ markings, sheet }: Automaton): StateLevels {
  const { levels } = markings;
  const { liveOf, initial } = levels.skeleton;
  return {
    ...common(sheet, levels),
    over: 'markings',
    cellOf: (vector) => ({ marking: levels.termsOf(vector), events: [] }),
    all: () => markings.reachable(),
    moves: () => markings.firings(),
    enabling: (own, set, wanted) =>
      imageUnder(own, set, levels, () =>
        wanted.map((event) => liveOf[event] && levels.updatesOf(liveOf[event].guards, [])),
      ),
    sumOf: (term) => sumOn(sheet, levels, term),
    vectorOf({ marking }): Int32Array {
      const tokens = initial.map(() => 0);
      for (const [place, held] of marking) tokens[place] = held;
      return levels.vectorOf(tokens)!;
    },
    pathTo: (vector) => pathOverCorner(markings, { marking: levels.termsOf(vector), events: [] }),
  };
}

function* cellLevels(automaton: Automaton): Task<StateLevels> {
  const { sheet, cells } = automaton;
  const [space, edges] = [yield* automaton.space(), yield* automaton.edges()];
  const { levels, events } = space;
  const { liveOf } = levels.skeleton;
  let moves: Moves | undefined;
  return {
    ...common(sheet, levels),
    over: 'cells',
    cellOf: (vector) => levels.cellOf(vector),
    all: cells,
    moves: () => (moves ??= [...space.starters(), ...space.terminators()]),
    joints:
      space.joinable.length > 0
        ? { sources: edges.jointSources.bind(edges), targets: edges.jointTargets.bind(edges) }
        : undefined,
    // Only a starter whose target is a cell is an edge.
    *enabling(own, set, wanted): Task<number> {
      const starters = (): Moves => backwards(space.starters(wanted.flatMap((event) => liveOf[event] ?? [])));
      return set === NO_PATH
        ? set
        : sheet.sets.intersection(set, yield* imageUnder(own.at('image'), yield* cells(), levels, starters));
    },
    sumOf(term): LinearSum {
      const factors = [
        ...term.events,
        ...(term.dim === 0 ? [] : events.map(({ event }) => [event, term.dim])),
      ];
      return sumOn(
        sheet,
        levels,
        term,
        factors.map(([event, factor]) => ({ ...levels.running(event), factor })),
      );
    },
    vectorOf: (cell) => levels.vectorOfCell(cell)!,
    pathTo: (vector) => automaton.pathTo(levels.cellOf(vector)),
  };
}
