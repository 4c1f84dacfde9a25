import type { Count } from '../../../base/count.js';
import { known, type Task } from '../../../base/task.js';
import { REJECT, type Acceptor } from '../diagrams/acceptor.js';
import { acceptorOf, layersOf } from '../diagrams/layers.js';
import { accepted } from '../sweeps/accepted.js';
import { rebuild, sizeOf } from '../sweeps/upward.js';
import type { SetTask, Worksheet } from '../sweeps/worksheet.js';
import { backwards, type CellSpace, type Moves } from './cell-space.js';

/**
 * The edges of an automaton that is no HDA, as sets. An edge is its target, with a mark for each event that it starts or
 * ends. That says what its source is too, so a move that adds one more mark keeps the source.
 */
export class Edges {
  constructor(
    private readonly space: CellSpace,
    private readonly cells: SetTask,
  ) {}

  /** The edges that some marked moves make. */
  *count(sheet: Worksheet, moves: () => Moves): Task<Count> {
    const { space, cells } = this;
    const edges = sheet.at('source');
    return yield* sizeOf(
      sheet,
      yield* space.existing(edges, () => space.image(edges.at('image'), cells, moves)),
    );
  }

  /** The least multisets whose end leads to a cell, where no event of them does so alone. */
  joint(): Task<number> {
    const { space } = this;
    const sheet = space.sheet.at('joint terminators');
    const marking = (): Moves => space.terminators(space.joinable, true);
    const ends: SetTask = () => space.image(sheet.at('upper faces'), this.cells, marking);
    const faces: SetTask = () => space.existing(sheet.at('faces'), ends);
    const missing: SetTask = () => sheet.at('missing faces').combine('difference', ends, faces);
    const further: SetTask = () =>
      space.existing(sheet.at('further faces'), () => space.closure(sheet.at('source'), missing, marking));
    const all: SetTask = () => sheet.at('operand').combine('union', faces, further);
    const reducible: SetTask = () =>
      space.closure(sheet.at('closure'), () => space.image(sheet.at('image'), all, marking), marking);
    return sheet.combine('difference', further, reducible);
  }

  /** The cells from which a joint terminator leads into a set that is not empty: each such edge, with all its marks undone. It may have to end an event. */
  jointSources(sheet: Worksheet, set: number, ending?: number): Task<number> {
    const { space } = this;
    const { levels } = space;
    const isMarks = (level: number): boolean => levels.kinds[level] === 'marks';
    const cut = (own: Worksheet, from: SetTask, acceptor: () => Acceptor): Task<number> =>
      own.set(() => accepted(own, from, { levels: levels.count, acceptor: acceptor() }));
    const byTarget = (): Acceptor => {
      const targets = acceptorOf(layersOf(sheet.diagram, set));
      const wanted = ending === undefined ? undefined : levels.marks(ending);
      const lacks = (level: number, value: number): boolean =>
        level === wanted?.level && (wanted.code > 0 ? value !== wanted.code : value === 0);
      return {
        start: 0,
        next: (level, node, value) =>
          lacks(level, value) ? REJECT : targets.next(level, node, isMarks(level) ? 0 : value),
      };
    };
    const edges: SetTask = () => cut(sheet.at('source'), () => this.joint(), byTarget);
    const undone: SetTask = () =>
      space.closure(sheet.at('closure'), edges, () => backwards(space.terminators(space.joinable, true)));
    return cut(sheet, undone, () => ({
      start: 0,
      next: (level, _, value) => (isMarks(level) && value > 0 ? REJECT : 0),
    }));
  }

  /** The cells to which a joint terminator leads from a set: each such edge, without its marks. */
  jointTargets(sheet: Worksheet, set: number): Task<number> {
    const { space } = this;
    const { sets, diagram } = sheet;
    const ends: SetTask = () =>
      space.closure(
        sheet.at('closure'),
        () => known(set),
        () => space.terminators(space.joinable, true),
      );
    const edges: SetTask = () => sheet.at('source').combine('intersection', ends, () => this.joint());
    return rebuild(sheet, edges, (node, level) =>
      space.levels.kinds[level] === 'marks'
        ? diagram.make(Int32Array.of(0, sets.unionOfChildren(node)), 0, 2)
        : node,
    );
  }
}
