import type { Count } from '../../../base/count.js';
import type { Task } from '../../../base/task.js';
import { REJECT, type Acceptor } from '../diagrams/acceptor.js';
import { acceptorOf, layersOf } from '../diagrams/layers.js';
import { accepted } from '../sweeps/accepted.js';
import { sizeOf } from '../sweeps/upward.js';
import { backwards, type CellSpace, type Moves, type SetTask } from './cell-space.js';

/**
 * The edges of an automaton that is no HDA, as sets. An edge is its target, with a mark for each event that it starts or
 * ends. That says what its source is too, so a move that adds one more mark keeps the source.
 */
export class Edges {
  constructor(
    private readonly space: CellSpace,
    private readonly cells: SetTask,
  ) {}

  starters(): Task<Count> {
    return this.count('starters', () => this.space.starters(undefined, true));
  }

  singleTerminators(): Task<Count> {
    return this.count('single terminators', () => this.space.terminators(undefined, true));
  }

  /** The least multisets whose end leads to a cell, where no event of them does so alone. */
  joint(): Task<number> {
    const { space } = this;
    const { sheet } = space;
    const marking = (): Moves => space.terminators(space.joinable, true);
    const ends: SetTask = () => space.image('ends', this.cells, marking);
    const faces: SetTask = () => space.existing('faces', ends);
    const missing: SetTask = () => sheet.combine('missing faces', 'difference', ends, faces);
    const further: SetTask = () =>
      space.existing('further faces', () => space.closure('further ends', missing, marking));
    const all: SetTask = () => sheet.combine('all faces', 'union', faces, further);
    const reducible: SetTask = () =>
      space.closure('reducible', () => space.image('past a face', all, marking), marking);
    return sheet.combine('joint terminators', 'difference', further, reducible);
  }

  /** The cells from which a joint terminator leads into a set that is not empty: each such edge, with all its marks undone. */
  jointSources(name: string, set: number): Task<number> {
    const { space } = this;
    const { sheet, levels } = space;
    const isMarks = (level: number): boolean => levels.kinds[level] === 'marks';
    const cut = (label: string, from: SetTask, acceptor: () => Acceptor): Task<number> =>
      sheet.set(label, () => accepted(sheet, label, from, { levels: levels.count, acceptor: acceptor() }));
    const byTarget = (): Acceptor => {
      const targets = acceptorOf(layersOf(sheet.diagram, set));
      return {
        start: 0,
        next: (level, node, value) => targets.next(level, node, isMarks(level) ? 0 : value),
      };
    };
    const edges: SetTask = () => cut(`${name} edges`, () => this.joint(), byTarget);
    const undone: SetTask = () =>
      space.closure(`${name} undone`, edges, () => backwards(space.terminators(space.joinable, true)));
    return cut(name, undone, () => ({
      start: 0,
      next: (level, _, value) => (isMarks(level) && value > 0 ? REJECT : 0),
    }));
  }

  private *count(name: string, moves: () => Moves): Task<Count> {
    const { space, cells } = this;
    const { sheet } = space;
    const count = yield* sheet.value(`number of ${name}`, function* () {
      return yield* sizeOf(
        sheet,
        name,
        yield* space.existing(name, () => space.image(`targets of ${name}`, cells, moves)),
      );
    });
    sheet.forget(name, `targets of ${name}`);
    return count;
  }
}
