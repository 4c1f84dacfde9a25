import { type KeyBuffer, type Keys, sizeAt } from '../../../base/keys/key-buffer.js';
import { type Counts, mergeCounts, NO_COUNTS } from '../../../cells/counts.js';
import { Tally } from '../../../cells/tally.js';
import { multiset, negated } from '../../../net/multiset.js';
import type { NumberedCell } from '../../../semantics/cell.js';
import type { Model } from '../../../semantics/model.js';
import { Changes } from '../../encoding/changes.js';
import type { PackedMarking } from '../../encoding/packed-marking.js';
import type { StateSpace } from '../../encoding/state-space.js';
import { CornerWalk } from './corner-walk.js';
import { BATCH_WORDS, Expander } from './expander.js';

const CELLS_PER_BATCH = 20_000;

/**
 * Expands markings under `a-priori-step` with test arcs. There a step may reach a marking that no
 * sequence of its events does, and faces may be missing, so the cells over each marking are listed.
 */
export class StepExpander extends Expander {
  private readonly model: Model;
  private readonly walk: CornerWalk;
  private readonly corner: PackedMarking;
  private readonly effects: Changes;
  /** The higher cells of the marking being walked; they count once it is finished. */
  private pending: Tally | undefined;
  private firings = 0;
  private finished = NO_COUNTS;
  private finishedCells = 0;

  constructor(space: StateSpace) {
    super();
    this.model = space.model;
    this.walk = new CornerWalk(space);
    this.corner = space.marking();
    this.effects = Changes.of(space, ({ effect }) => effect);
  }

  override get cells(): number {
    return this.tally.cells + this.finishedCells;
  }

  override counts(): Counts {
    return mergeCounts(this.tally.counts(), this.finished);
  }

  protected run(keys: Keys, to: number, out: KeyBuffer): void {
    const { walk, corner, tally } = this;
    const { cell } = walk;
    for (let work = 0; this.at < to && work < CELLS_PER_BATCH && out.end < BATCH_WORDS; work++) {
      if (this.pending === undefined) {
        corner.load(keys, this.at);
        walk.load(keys, this.at);
        walk.next();
        this.firings = cell.lastStarter;
        this.pending = new Tally();
      } else if (walk.next()) {
        // Each missing face starts a search for joint terminators, every step of which goes through the conclist.
        work += (cell.missingUpperFaces * cell.dimension ** 2) >>> 4;
        this.pending.addCell(cell);
        this.appendResult(cell, out);
      } else {
        tally.addMarking(corner, this.firings);
        tally.starters += this.firings;
        this.finished = mergeCounts(this.finished, this.pending.counts());
        this.finishedCells += this.pending.cells;
        this.pending = undefined;
        this.at += sizeAt(keys, this.at);
      }
    }
  }

  private appendResult({ events, dimension, terminatorCount }: NumberedCell, out: KeyBuffer): void {
    if (dimension === 1) return this.corner.append(out, this.effects, events[0], 0);
    // If one event can end first, the rest is a step of a marking that is reached anyway.
    if (terminatorCount > 0) return;
    const step = Array.from(events.subarray(0, dimension), (event) => this.model.events[event]);
    // Consuming first keeps every partial sum exact.
    const change = multiset([
      ...step.flatMap(({ pre }) => negated(pre)),
      ...step.flatMap(({ post }) => post),
    ]);
    this.corner.appendChanged(out, change, 0);
  }
}
