import { sizeAt, type KeyBuffer, type Keys } from '../../../base/keys/key-buffer.js';
import type { StateSpace } from '../../encoding/state-space.js';
import { StateClass } from '../../successors/state-class.js';
import { BATCH_WORDS, Expander } from './expander.js';

/** The classes as a store and an output have them, or without the flag as a search for a path needs them. */
export const stateClassIn = (space: StateSpace, cacheBytes?: number): StateClass =>
  new StateClass(space, space.mergesClasses ? 'oldest' : 'each', cacheBytes, true);

/** Expands state classes, each of which counts as a cell. */
export class ClassExpander extends Expander {
  private readonly state: StateClass;

  constructor(space: StateSpace, cacheBytes?: number) {
    super();
    this.state = stateClassIn(space, cacheBytes);
  }

  protected run(keys: Keys, to: number, out: KeyBuffer): void {
    const { state } = this;
    for (; this.at < to && out.end < BATCH_WORDS; this.at += sizeAt(keys, this.at)) {
      state.load(keys, this.at);
      state.findEdges();
      for (; this.done < state.edgeCount; this.done++) {
        if (out.end > 2 * BATCH_WORDS) return;
        state.appendNext(out, state.fire(state.edges[this.done]));
      }
      this.done = 0;
      this.count();
    }
  }

  private count(): void {
    const { tally } = this;
    const { cell, cells, edges, edgeCount } = this.state;
    let starters = 0;
    while (starters < edgeCount && edges[starters].position < 0) starters++;
    tally.starters += starters;
    tally.terminators += edgeCount - starters;
    tally.missingUpperFaces += cell.untimedEdges - cell.waiting.length;
    for (let edge = starters; edge < edgeCount; edge++)
      if (edge === starters || edges[edge].index !== edges[edge - 1].index) tally.missingUpperFaces--;
    if (cell.dimension > 0) tally.addCells(cell.dimension, 1);
    else if (cell.isReported) tally.addVertex(starters);
    else tally.addMarking(cells.untimed(cell).cell.marking, starters);
    cell.isReported = true;
  }
}
