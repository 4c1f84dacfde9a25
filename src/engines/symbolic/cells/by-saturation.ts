import type { Task } from '../../../base/task.js';
import { ending, starting, type Move } from '../../../semantics/moves.js';
import { ConstrainedSaturation } from '../diagrams/constrained-saturation.js';
import { Saturation } from '../diagrams/saturation.js';
import { Tracer } from '../diagrams/tracer.js';
import type { Worksheet } from '../sweeps/worksheet.js';
import type { PlainCell } from './cell-levels.js';
import type { CellSpace } from './cell-space.js';

/**
 * The cells where a corner need not be a reachable marking. A round saturates under single starters and terminators,
 * from cell to cell. In a partial HDA it then lets terminators run on through vectors that do not exist: where they
 * come to a cell again, that is a joint terminator, and the next round begins there.
 */
export class CellSaturation {
  constructor(private readonly space: CellSpace) {}

  *cells(): Task<number> {
    for (let round = 0; ; round++) {
      const cells = yield* this.saturated(round);
      if (this.space.joinable.length === 0 || (yield* this.seeds(round + 1)) === cells) return cells;
    }
  }

  *pathTo(cell: PlainCell): Task<Move[]> {
    const { levels, sheet, events, joinable } = this.space;
    const vector = levels.vectorOfCell(cell)!;
    let round = 0;
    while (!sheet.diagram.contains(yield* this.saturated(round), vector)) round++;
    // Each tracer moves the vector back into the set that it is given.
    const parts: Move[][] = [];
    for (; round >= 0; round--) {
      const singles = new Tracer(this.singleMoves(), vector).pathFrom(yield* this.seeds(round));
      parts.push(
        singles.map((move) =>
          move < events.length ? starting(events[move].event) : ending(events[move - events.length].event),
        ),
      );
      if (round === 0) break;
      const ended = new Tracer(this.freeTerminators(), vector).pathFrom(yield* this.saturated(round - 1));
      parts.push([ending(...ended.map((index) => joinable[index].event))]);
    }
    return parts.reverse().flat();
  }

  private saturated(round: number): Task<number> {
    return this.sheetOf(round)
      .at('closure')
      .closure(
        () => this.seeds(round),
        () => this.singleMoves(),
      );
  }

  private *seeds(round: number): Task<number> {
    const { levels, model } = this.space;
    const sheet = this.sheetOf(round).at('seeds');
    if (round === 0)
      return sheet.diagram.singleton(levels.vectorOfCell({ marking: model.initial, events: [] })!);
    return yield* this.space.existing(sheet, () =>
      sheet.at('source').closure(
        () => this.saturated(round - 1),
        () => this.freeTerminators(),
      ),
    );
  }

  /** Paths need the sets of every round, so those outlast the search for the cells. */
  private sheetOf(round: number): Worksheet {
    return this.space.sheet.at('rounds').at(round);
  }

  private singleMoves(): Saturation {
    const { space } = this;
    const moves = [...space.starters(), ...space.terminators()];
    return new ConstrainedSaturation(space.sheet.sets, space.levels.count, moves, space.existence);
  }

  private freeTerminators(): Saturation {
    const { space } = this;
    return new Saturation(space.sheet.sets, space.levels.count, space.terminators(space.joinable));
  }
}
