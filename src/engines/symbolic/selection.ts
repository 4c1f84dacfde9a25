import type { Count } from '../../base/count.js';
import { statesWhere } from '../../logic/checker.js';
import { TRUE } from '../../logic/formula.js';
import type { DiagramTask } from './attempt.js';
import type { CellLevels, PlainCell } from './cells/cell-levels.js';
import { Members } from './cells/members.js';
import type { Selection } from './diagram-api.js';
import { NO_PATH } from './diagrams/diagram.js';
import { layersOf } from './diagrams/layers.js';
import { setsOf, walkOf } from './states/asking.js';

/** The cells of a set, by their ranks. */
export class SelectedCells {
  constructor(
    private readonly levels: CellLevels,
    private readonly members: Members,
  ) {}

  get size(): Count {
    return this.members.size;
  }

  from(rank: Count, count: number): PlainCell[] {
    const { levels, members } = this;
    return Array.from({ length: count }, (_, index) =>
      levels.cellOf(index === 0 ? members.at(rank) : members.next()),
    );
  }

  /** For each edge of a cell, 1 if it leads into the set. */
  edgesWithin(source: PlainCell): Uint8Array {
    const { levels, members } = this;
    const walk = walkOf(levels.skeleton.model, 'cells');
    walk.load(walk.keyOf(source.marking, source.events));
    const targets = Array.from({ length: walk.edges }, (_, edge) => walk.target(edge));
    return Uint8Array.from(targets, (target) => +members.has(levels.vectorOfCell(walk.plainCell(target))!));
  }
}

export function selecting({ of, where = TRUE }: Selection): DiagramTask<SelectedCells> {
  return function* (automaton, sheet) {
    const { levels } = yield* automaton.space();
    const set = sheet.sets.intersection(
      yield* automaton[of](),
      yield* statesWhere(yield* setsOf(automaton, sheet, 'cells'), where),
    );
    return new SelectedCells(levels, new Members(set === NO_PATH ? [] : layersOf(sheet.diagram, set)));
  };
}
