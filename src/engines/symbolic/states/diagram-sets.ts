import type { Count } from '../../../base/count.js';
import type { Keys } from '../../../base/keys/key-buffer.js';
import { known, type Task } from '../../../base/task.js';
import { asEdges } from '../../../cells/paths.js';
import type { Buchi } from '../../../logic/buchi.js';
import type { Fairness } from '../../../logic/fairness.js';
import { enabled, type Digest, type Formula } from '../../../logic/formula.js';
import type { Ltl } from '../../../logic/ltl.js';
import type { Result, Witness } from '../../../logic/queries.js';
import type { StateSets } from '../../../logic/state-sets.js';
import { DIM, type Term } from '../../../logic/terms.js';
import type { Groups } from '../../../logic/unseen.js';
import type { Move } from '../../../semantics/moves.js';
import type { StateWalk } from '../../successors/state-walk.js';
import { NO_PATH } from '../diagrams/diagram.js';
import { sizeOf } from '../sweeps/upward.js';
import type { Worksheet } from '../sweeps/worksheet.js';
import { movesAmong, valuesIn } from './cycle-moves.js';
import type { NetSets } from './product.js';
import { Runs, runSatisfying } from './runs.js';
import type { StateLevels } from './state-levels.js';

/** In a disjunction with more parts than this, the values of each level rule most comparisons out at once. */
const FEW_PARTS = 8;
/** So many components are looked at one by one, before each group gets a saturation of its own. */
const MOST_COMPONENTS = 4;

/**
 * Sets of states as nodes of a diagram. It belongs to one task, since collecting garbage moves `all`. Single states are keys of a `walk`.
 * Paths are those of the product with an automaton that has one state.
 */
export class DiagramSets implements StateSets<number, Keys>, NetSets {
  private readonly runs: Runs;

  constructor(
    private readonly sheet: Worksheet,
    readonly states: StateLevels,
    readonly all: number,
    private readonly walk: () => StateWalk,
    private readonly fairness?: Fairness,
  ) {
    this.runs = this.runsOf();
  }

  statesWhere(condition: Formula): Task<number> {
    return this.remembered(condition.key, () => this.where(condition));
  }

  readonly deadlocks = (): Task<number> => {
    const { states, all } = this;
    const [sheet, events] = [this.sheet.at('faces'), states.levels.skeleton.events.map(({ event }) => event)];
    return sheet.set(function* () {
      const resting = states.sumOf(DIM).atMostZero(all);
      return sheet.sets.difference(resting, yield* states.enabling(sheet.at('source'), resting, events));
    });
  };

  runSatisfying(formula: Ltl, wantsPath: boolean): Task<Result> {
    return runSatisfying(this.sheet.at('pairs'), this.runsOf.bind(this), formula, this.initial, wantsPath);
  }

  remembered(key: Digest, task: () => Task<number>): Task<number> {
    return this.sheet.at(key).set(task);
  }

  where(condition: Formula): Task<number> {
    return this.select(this.sheet.at(condition.key), this.all, condition);
  }

  complement(set: number): Task<number> {
    return known(this.sheet.sets.difference(this.all, set));
  }

  intersection(one: number, other: number): number {
    return this.sheet.sets.intersection(one, other);
  }

  union(one: number, other: number): number {
    return this.sheet.sets.union(one, other);
  }

  *predecessors(key: Digest, set: number): Task<number> {
    const { product } = this.runs;
    const sources = yield* product.netImage(this.sheet.at(key), set, 'backwards', { withoutDeadlocks: true });
    return this.intersection(this.all, sources);
  }

  until(key: Digest, hold: number, goal: number): Task<number> {
    return this.leadingTo(this.sheet.at(key).at('closure'), hold, goal);
  }

  *always(key: Digest, hold: number): Task<number> {
    // Every finite path goes on to a fair one.
    if (hold === this.all) return hold;
    const sheet = this.sheet.at(key);
    const core = yield* this.runs.cycles.all(sheet.at('source'), this.paired(hold));
    return yield* this.leadingTo(sheet.at('closure'), hold, sheet.sets.child(core, 0));
  }

  /** A group dies if some component that no edge leaves never enables it. Mostly there are few of those. */
  *dying(groups: Groups): Task<{ group: number; states: number } | null> {
    const sheet = this.sheet.at('events');
    const { sets } = sheet;
    let left = this.all;
    for (let round = 0; round < MOST_COMPONENTS && left !== NO_PATH; round++) {
      const own = sheet.at(round);
      const states = sets.child(yield* this.runs.cycles.bottomOf(own.at('source'), this.paired(left)), 0);
      const moves = movesAmong(this.states.moves(), valuesIn(sheet.diagram, states));
      const possible = new Set(moves.map((move) => this.states.moveAt(move).events[0]));
      const sure = groups.findIndex((events) => !events.some((event) => possible.has(event)));
      const isDead = (step: Worksheet, events: readonly number[]): Task<boolean> =>
        this.isDeadIn(step, states, events);
      const group = sure >= 0 ? sure : yield* firstOf(own.at('operand'), groups, isDead);
      if (group >= 0) return { group, states };
      left = sets.difference(left, yield* this.leadingTo(own.at('closure'), left, states));
    }
    const withoutHope = function* (
      this: DiagramSets,
      own: Worksheet,
      events: readonly number[],
    ): Task<number> {
      const goal = yield* this.select(own.at('source'), left, enabled(events));
      return sets.difference(left, yield* this.leadingTo(own.at('closure'), left, goal));
    }.bind(this);
    const group = yield* firstOf(
      sheet.at('operand'),
      left === NO_PATH ? [] : groups,
      function* (own, events) {
        return (yield* withoutHope(own, events)) !== NO_PATH;
      },
    );
    return group < 0
      ? null
      : { group, states: yield* withoutHope(sheet.at('operand').at('round'), groups[group]) };
  }

  has(set: number, state: Keys): boolean {
    return this.sheet.diagram.contains(set, this.states.vectorOf(this.walk().plainCell(state)));
  }

  isEmpty(set: number): boolean {
    return set === NO_PATH;
  }

  size(set: number): Task<Count> {
    return sizeOf(this.sheet, set);
  }

  maximum(set: number, term: Term): Task<number | null> {
    return known(set === NO_PATH ? null : this.states.sumOf(term).greatest(set));
  }

  get initial(): Keys {
    return this.walk().space.initialKey();
  }

  edgeInto(from: Keys, goal: number): Move[] {
    const walk = this.walk();
    const isInto = (edge: number): boolean => this.has(goal, (walk.load(from), walk.target(edge)));
    let edge = 0;
    while (!isInto(edge)) edge++;
    return (walk.load(from), walk.movesOf(edge));
  }

  *pathTo(key: Digest, from: Keys, goal: number, hold?: number): Task<Witness> {
    const { sheet, states, runs } = this;
    const start = { key: from, state: 0 };
    // The saturation that has found the states knows a way to each.
    if (
      hold === undefined &&
      runs.paths.isSame(start, { key: this.initial, state: 0 }) &&
      !this.has(goal, from)
    ) {
      const { skeleton, count } = states.levels;
      const moves = yield* sheet
        .at('path')
        .at(key)
        .at('source')
        .value(() => states.pathTo(sheet.diagram.first(goal, count)));
      return { moves: asEdges(skeleton.model, moves), grade: 'rough' };
    }
    const within = this.paired(this.union(hold ?? this.all, goal));
    const { steps, isShortest } = yield* runs.paths.pathInto(
      sheet.at('path').at(key),
      start,
      this.paired(goal),
      within,
    );
    return { moves: yield* runs.paths.movesOf(start, steps), grade: isShortest ? 'shortest' : 'rough' };
  }

  *lassoIn(key: Digest, from: Keys, hold: number): Task<Witness> {
    const [sheet, start] = [this.sheet.at('path').at(key), { key: from, state: 0 }];
    const { product, paths, cycles } = this.runs;
    const ahead = yield* product.closure(
      sheet.at('closure'),
      paths.singleton(start),
      'forwards',
      this.paired(hold),
    );
    const { component } = yield* cycles.find(sheet.at('source'), ahead);
    return yield* this.runs.lasso(sheet.at('path'), start, component, ahead);
  }

  after(from: Keys, moves: readonly Move[]): Task<Keys> {
    return this.walk().after(from, moves);
  }

  private runsOf(automaton?: Buchi): Runs {
    return new Runs(this.sheet, this, this.walk, this.fairness, automaton);
  }

  private paired(set: number): number {
    return this.runs.product.paired(0, set);
  }

  private *leadingTo(sheet: Worksheet, hold: number, goal: number): Task<number> {
    const within = this.paired(this.union(hold, goal));
    return sheet.sets.child(
      yield* this.runs.product.closure(sheet, this.paired(goal), 'backwards', within),
      0,
    );
  }

  private *isDeadIn(sheet: Worksheet, set: number, events: readonly number[]): Task<boolean> {
    return (yield* this.states.enabling(sheet, set, events)) === NO_PATH;
  }

  /** The states of a set that meet a condition. Each part of a conjunction sees only what the others have left. */
  private *select(sheet: Worksheet, set: number, condition: Formula): Task<number> {
    const { states } = this;
    if (set === NO_PATH || condition.kind === 'constant')
      return condition.kind === 'constant' && condition.value ? set : NO_PATH;
    if (condition.kind === 'atMost') return states.sumOf(condition.term).atMostZero(set);
    if (condition.kind === 'enabled') return yield* states.enabling(sheet, set, condition.events);
    if (condition.kind === 'not')
      return sheet.sets.difference(set, yield* this.select(sheet.at('operand'), set, condition.operand));
    const { kind, parts: given } = condition as Formula & { kind: 'and' | 'or' };
    const values = kind === 'or' && given.length > FEW_PARTS ? valuesIn(sheet.diagram, set) : undefined;
    const parts = given.filter(
      (part) => !values || part.kind !== 'atMost' || states.sumOf(part.term).leastAmong(values) <= 0,
    );
    const [first, last] = kind === 'and' ? [set, NO_PATH] : [NO_PATH, set];
    const select = this.select.bind(this);
    return yield* sheet.iterate(first, function* (round, before, index) {
      if (index === parts.length || before === last) return undefined;
      if (kind === 'and') return yield* select(round, before, parts[index]);
      return sheet.sets.union(before, yield* select(round, set, parts[index]));
    });
  }
}

/** The index of the first item that passes a test, or -1. The work on that one stays in the sheet's round. */
function* firstOf<Item>(
  sheet: Worksheet,
  items: readonly Item[],
  test: (own: Worksheet, item: Item) => Task<boolean>,
): Task<number> {
  for (const soFar = sheet.kept({ done: 0 }); soFar.done < items.length; yield) {
    if (yield* test(sheet.at('round'), items[soFar.done])) return soFar.done;
    soFar.done++;
    sheet.drop('round');
  }
  return -1;
}
