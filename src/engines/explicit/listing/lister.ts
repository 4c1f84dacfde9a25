import type { Stop } from '../../../base/stop.js';
import type { CellBatch } from '../../../cells/batch.js';
import type { Listing } from '../checkpoint.js';
import type { StateSpace } from '../../encoding/state-space.js';
import { ClassWalk } from '../../successors/class-walk.js';
import { walkFor } from '../expanders/choose.js';
import { BatchWriter } from './batch-writer.js';
import { CellReader, type StateSource } from './cell-reader.js';
import { DomainsShown } from './domains-shown.js';
import { TimedCellLister } from './timed-cell-lister.js';

type Resumed = Pick<Listing, 'cursors' | 'cells'>;

/** Lists the cells of the discovered states into batches. */
export interface Lister {
  readonly cells: number;
  /** Set once a state's cells cannot be walked. */
  readonly stop?: Stop;
  hasMore(source: StateSource): Promise<boolean>;
  /** Lists cells until the batch is full, the source has no more, or `most` are listed in all. It may list none yet. */
  fill(batch: CellBatch, source: StateSource, most: number): Promise<void>;
  save(): Resumed;
}

export function listerFor(space: StateSpace, resumed?: Resumed, bytes?: number): Lister {
  return space.mergesClasses ? new TimedCellLister(space, resumed, bytes) : new WalkLister(space, resumed);
}

/** For states that each have all there is to know of their cells. */
class WalkLister extends CellReader implements Lister {
  cells: number;
  private readonly writer: BatchWriter;

  constructor(space: StateSpace, resumed?: Resumed) {
    super(walkFor(space), resumed?.cursors);
    this.cells = resumed?.cells ?? 0;
    const { walk } = this;
    const domains = walk instanceof ClassWalk ? new DomainsShown(space.model, walk.state) : undefined;
    this.writer = new BatchWriter(space.model, walk.cell, domains);
  }

  async fill(batch: CellBatch, source: StateSource, most: number): Promise<void> {
    this.writer.turnTo(batch);
    while (!batch.isFull && this.cells < most && (await this.hasMore(source))) this.listLoaded(batch, most);
  }

  save(): Resumed {
    return { cursors: this.savedCursors(), cells: this.cells };
  }

  private listLoaded(batch: CellBatch, most: number): void {
    do {
      this.writer.append();
      this.pass();
    } while (++this.cells < most && !batch.isFull && this.advance());
  }
}
