import type { KeyBuffer, Keys } from '../../base/keys/key-buffer.js';
import type { NumberedCell } from '../../semantics/cell.js';
import { CELL, CELL_OFFSET, CLASS, kindAt } from '../encoding/class-keys.js';
import type { StateSpace } from '../encoding/state-space.js';
import { GeneralWalk } from './general-walk.js';
import type { StateClass } from './state-class.js';
import { untimedSpaceOf } from './timed-cells.js';
import type { Walk } from './walk.js';

/** Shows a state class as a cell, which has only the edges that time allows. A key that merely names a cell shows it with no edge. */
export class ClassWalk implements Walk {
  readonly cell: NumberedCell;
  isRepeat = false;
  private readonly untimed: GeneralWalk;
  private loaded = false;

  constructor(
    private readonly space: StateSpace,
    readonly state: StateClass,
  ) {
    this.untimed = new GeneralWalk(untimedSpaceOf(space));
    this.cell = this.untimed.cell;
  }

  get edges(): number {
    return this.cell.lastStarter + this.cell.terminatorCount;
  }

  load(keys: Keys, at: number): void {
    const { cell, state } = this;
    const kind = kindAt(keys, at);
    this.loaded = kind === CLASS || kind === CELL;
    if (!this.loaded) return;
    this.isRepeat = kind === CLASS && this.space.mergesClasses;
    this.untimed.load(keys, at + CELL_OFFSET);
    if (kind === CLASS) {
      state.load(keys, at);
      state.findEdges();
    }
    cell.waiting = kind === CLASS ? state.cell.waiting : cell.starters.slice(0, cell.lastStarter);
    cell.lastStarter = cell.terminatorCount = 0;
    for (let edge = 0; kind === CLASS && edge < state.edgeCount; edge++) {
      const { event, position } = state.edges[edge];
      if (position < 0) cell.starters[cell.lastStarter++] = event;
      else cell.terminators[cell.terminatorCount++] = position;
    }
  }

  next(): boolean {
    const { loaded } = this;
    this.loaded = false;
    return loaded;
  }

  appendEdges(out: KeyBuffer, from: number, to: number): void {
    const { state } = this;
    for (let edge = from; edge < to; edge++) state.appendNext(out, state.fire(state.edges[edge]));
  }
}
