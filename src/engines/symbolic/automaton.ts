import type { Task } from '../../base/task.js';
import { endlessEvent } from '../../semantics/finiteness.js';
import type { Model } from '../../semantics/model.js';
import type { Move } from '../../semantics/moves.js';
import { CellLevels, type LevelKind, type PlainCell } from './cells/cell-levels.js';
import { backwards, CellSpace } from './cells/cell-space.js';
import { runningIn } from './cells/counting.js';
import { Edges } from './cells/edges.js';
import { isEndless } from './cells/existence.js';
import { CellSaturation } from './cells/by-saturation.js';
import { cellsOverCorners, pathOverCorner } from './cells/over-corners.js';
import type { Levels } from './levels.js';
import { Markings } from './markings.js';
import { rebuild } from './sweeps/upward.js';
import type { SetTask, Worksheet } from './sweeps/worksheet.js';

/**
 * The automaton of a net as sets in a diagram, in any semantics. Each set is worked out when it is first asked for, and
 * then stays on the worksheet, for all tasks to share. Sets of cells are on the levels of `space`, and sets of markings on those of `markings`.
 */
export class Automaton {
  readonly model: Model;
  readonly markings: Markings;
  private cellSpace: CellSpace | undefined;

  constructor(
    levels: Levels,
    readonly sheet: Worksheet,
  ) {
    this.model = levels.skeleton.model;
    this.markings = new Markings(levels, sheet);
  }

  *space(): Task<CellSpace> {
    if (this.cellSpace) return this.cellSpace;
    const levels = new CellLevels(this.markings.levels, yield* this.mostTokens(), !this.model.isOverMarkings);
    return (this.cellSpace = new CellSpace(levels, this.sheet));
  }

  /** All reachable cells. */
  readonly cells: SetTask = () => this.sheet.at('cells').set(() => this.findCells());

  /** The markings of the 0-cells. */
  readonly vertices: SetTask = () => {
    if (this.model.isOverMarkings) return this.markings.reachable();
    return this.projected(this.sheet.at('vertices'), 'places', (node) => this.sheet.sets.child(node, 0));
  };

  /** What the cells have on the levels of one kind. */
  projection(sheet: Worksheet, kind: LevelKind): Task<number> {
    return this.projected(sheet, kind, (node) => this.sheet.sets.unionOfChildren(node));
  }

  /** The cells that are no face of another: they have no starter, and no terminator leads to them. */
  *maximal(): Task<number> {
    const [{ cells }, space, sheet] = [this, yield* this.space(), this.sheet.at('maximal')];
    const lower: SetTask = () =>
      space.image(sheet.at('lower faces'), cells, () => backwards(space.starters()));
    const ended: SetTask = () => space.image(sheet.at('upper faces'), cells, () => space.terminators());
    const upper: SetTask = this.model.isPartial
      ? () => space.closure(sheet.at('further faces'), ended, () => space.terminators(space.joinable))
      : ended;
    const noStarter: SetTask = () => sheet.at('operand').combine('difference', cells, lower);
    return yield* sheet.combine('difference', noStarter, upper);
  }

  *edges(): Task<Edges> {
    return new Edges(yield* this.space(), this.cells);
  }

  /** Some path to a reachable cell. */
  *pathTo(cell: PlainCell): Task<Move[]> {
    if (this.model.isOverMarkings) return yield* pathOverCorner(this.markings, cell);
    return yield* new CellSaturation(yield* this.space()).pathTo(cell);
  }

  private *findCells(): Task<number> {
    const { model } = this;
    const space = yield* this.space();
    const cells = yield* model.isOverMarkings
      ? cellsOverCorners(space, this.markings)
      : new CellSaturation(space).cells();
    const endless = space.events.filter((live) => isEndless(model, live));
    const running = new Set(endless.length > 0 ? runningIn(space, cells) : []);
    for (const { event } of endless) if (running.has(event)) throw endlessEvent(model, event);
    return cells;
  }

  /** By level of the markings, a bound on its tokens. Where the cells do not come from the markings, only shared levels have one. */
  private *mostTokens(): Task<number[]> {
    const { levels } = this.markings;
    if (this.model.isOverMarkings) return this.markings.mostTokensIn(yield* this.markings.reachable());
    return Array.from({ length: levels.count + 1 }, (_, level) =>
      level === 0 ? 0 : levels.tokensOf(level, Infinity),
    );
  }

  /** The cells without the levels of other kinds. `without` gives what takes the place of a node of such a level. */
  private *projected(sheet: Worksheet, kind: LevelKind, without: (node: number) => number): Task<number> {
    const { kinds } = (yield* this.space()).levels;
    return yield* rebuild(sheet, this.cells, (node, level) =>
      level === 0 || kinds[level] === kind ? node : without(node),
    );
  }
}
