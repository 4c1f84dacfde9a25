import { sizeAt, type KeyBuffer, type Keys } from '../../../base/keys/key-buffer.js';
import type { Domain } from '../../../domains/domain.js';
import { beginKey, CELL, CELL_OFFSET, CLASS, EDGE, kindAt, restAt } from '../../encoding/class-keys.js';
import type { StateSpace } from '../../encoding/state-space.js';
import { StateClass } from '../../successors/state-class.js';
import type { TimedCell } from '../../successors/timed-cells.js';
import { BATCH_WORDS, Expander } from './expander.js';

const DOMAIN_BYTES = 250;

/**
 * Finds the cells and edges of a timed automaton. A class that lies within another of its cell shows nothing new, and is dropped.
 * The larger ones are only in a cache, since the store still knows which classes are equal. It also knows which cells and edges
 * are new, since those are keys too, and are counted when their turn comes.
 */
export class TimedCellExpander extends Expander {
  private readonly state: StateClass;

  constructor(space: StateSpace, cacheBytes: number) {
    super();
    this.state = new StateClass(space, 'oldest', cacheBytes);
  }

  protected run(keys: Keys, to: number, out: KeyBuffer): void {
    // A state that has no successor is work too.
    const last = Math.min(to, this.at + BATCH_WORDS);
    for (; this.at < last && out.end < BATCH_WORDS; this.at += sizeAt(keys, this.at)) {
      if (kindAt(keys, this.at) !== CLASS) this.count(keys, this.at);
      else if (!this.expandClass(keys, out)) return;
      this.done = 0;
    }
  }

  /** It says whether it is done. */
  private expandClass(keys: Keys, out: KeyBuffer): boolean {
    const { state } = this;
    state.load(keys, this.at);
    const { cell } = state;
    if (this.note(cell, state.domain) === 'within') return true;
    state.findEdges();
    if (!cell.isReported) report(out, CELL, cell, cell.untimedEdges);
    cell.isReported = true;
    for (; this.done < state.edgeCount; this.done++) {
      if (out.end > 2 * BATCH_WORDS) return false;
      const edge = state.edges[this.done];
      const target = state.fire(edge);
      if (!edge.isReported) report(out, EDGE, cell, edge.index);
      edge.isReported = true;
      if (this.note(target, state.next) === 'new') state.appendNext(out, target);
    }
    return true;
  }

  private note({ domains }: TimedCell, domain: Domain): ReturnType<TimedCell['domains']['add']> {
    const before = domains.count;
    const result = domains.add(domain);
    this.state.cells.bytes += (domains.count - before) * (DOMAIN_BYTES + 4 * domain.size ** 2);
    return result;
  }

  /** A cell counts all its upper faces as missing, and each terminator takes one back. */
  private count(keys: Keys, at: number): void {
    const [{ tally }, { cells }] = [this, this.state];
    cells.makeRoom();
    const cell = cells.at(keys, at + CELL_OFFSET);
    const { length: waiting } = cell.waiting;
    if (kindAt(keys, at) === CELL) {
      tally.missingUpperFaces += cell.untimedEdges - waiting;
      if (cell.dimension > 0) tally.addCells(cell.dimension, 1);
      else tally.addMarking(cells.untimed(cell).cell.marking, waiting);
    } else if (keys[restAt(keys, at)] < waiting) tally.starters++;
    else {
      tally.terminators++;
      tally.missingUpperFaces--;
    }
  }
}

function report(out: KeyBuffer, kind: number, { key }: TimedCell, number: number): void {
  beginKey(out, kind, key, 1)[out.end++] = number;
}
