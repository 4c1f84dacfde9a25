import type { Task } from '../../../base/task.js';
import type { Model } from '../../../semantics/model.js';
import type { Acceptor } from '../diagrams/acceptor.js';
import { BoundedSums, type SumStates } from '../diagrams/bounded-sums.js';
import { reversed, type Update } from '../diagrams/relations.js';
import { Saturation } from '../diagrams/saturation.js';
import type { LiveEvent } from '../../../structure/skeleton.js';
import { accepted } from '../sweeps/accepted.js';
import { imageUnderAny } from '../sweeps/upward.js';
import type { SetTask, Worksheet } from '../sweeps/worksheet.js';
import type { CellLevels } from './cell-levels.js';
import { existenceRules } from './existence.js';

/** Some starters or terminators, each as the updates that it makes. */
export type Moves = (Update[] | undefined)[];

export const backwards = (moves: Moves): Moves => moves.map((updates) => updates && reversed(updates));

/** All vectors that could be cells, reachable or not: which of them exist, and how events move among them. */
export class CellSpace {
  readonly model: Model;
  readonly events: readonly LiveEvent[];
  readonly existence: Acceptor;
  /** The events that can be part of a joint terminator: their end changes what a test sees, or they have a test that lasts. */
  readonly joinable: readonly LiveEvent[];

  constructor(
    readonly levels: CellLevels,
    readonly sheet: Worksheet,
  ) {
    ({ model: this.model, events: this.events } = levels.skeleton);
    this.existence = new BoundedSums(
      existenceRules(levels),
      sheet.at('existence').kept<SumStates>([]),
      (words) => sheet.charge(words),
    );
    const { testedIn, lastingTests } = this.model.definition;
    const testsOf = ({ inhibitors, reads }: LiveEvent): LiveEvent['reads'] =>
      lastingTests === 'all' ? [...inhibitors, ...reads] : inhibitors;
    const tested = new Set(this.events.flatMap(testsOf).map(([place]) => place));
    const disturbs = ({ effect, post }: LiveEvent): boolean =>
      (testedIn === 'corner' ? effect : post).some(([place]) => tested.has(place));
    this.joinable = this.model.isPartial
      ? this.events.filter((live) => testsOf(live).length > 0 || disturbs(live))
      : [];
  }

  /** They test the free marking if the semantics does. Whether their target exists, they do not ask. */
  starters(events = this.events, isMarked = false): Moves {
    const testsFreeMarking = this.model.definition.testedIn === 'free marking';
    return events.map((live) => {
      const inputs = live.pre.map(([place, least]) => ({ place, least, most: Infinity }));
      return this.levels.starter(live, testsFreeMarking ? live.guards : inputs, isMarked);
    });
  }

  terminators(events = this.events, isMarked = false): Moves {
    return events.map((live) => this.levels.terminator(live, isMarked));
  }

  existing(sheet: Worksheet, set: SetTask): Task<number> {
    return accepted(sheet, set, { levels: this.levels.count, acceptor: this.existence });
  }

  /** Where one move leads. */
  image(sheet: Worksheet, set: SetTask, moves: () => Moves): Task<number> {
    return imageUnderAny(sheet, set, () => sheet.sets.chains.byLevel(moves(), this.levels.count));
  }

  /** Where any number of moves lead, through vectors that exist or not. */
  closure(sheet: Worksheet, set: SetTask, moves: () => Moves): Task<number> {
    return sheet.closure(set, () => new Saturation(sheet.sets, this.levels.count, moves()));
  }
}
