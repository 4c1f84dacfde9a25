import type { CellBatch } from '../../../cells/batch.js';
import type { Listing } from '../checkpoint.js';
import type { StateSpace } from '../../encoding/state-space.js';
import { walkFor } from '../expanders/choose.js';
import { BatchWriter } from './batch-writer.js';
import { CellReader, type StateSource } from './cell-reader.js';

/** Lists the cells of the discovered states into batches. */
export class Lister extends CellReader {
  cells: number;
  private readonly writer: BatchWriter;

  constructor(space: StateSpace, resumed?: Pick<Listing, 'cursors' | 'cells'>) {
    super(walkFor(space), resumed?.cursors);
    this.cells = resumed?.cells ?? 0;
    this.writer = new BatchWriter(space.model, this.walk.cell);
  }

  /** Lists cells until the batch is full, the source has no more, or `most` are listed in all. */
  async fill(batch: CellBatch, source: StateSource, most: number): Promise<void> {
    this.writer.turnTo(batch);
    while (!batch.isFull && this.cells < most && (await this.hasMore(source))) this.listLoaded(batch, most);
  }

  save(): Pick<Listing, 'cursors' | 'cells'> {
    return { cursors: this.savedCursors(), cells: this.cells };
  }

  private listLoaded(batch: CellBatch, most: number): void {
    do {
      this.writer.append();
      this.pass();
    } while (++this.cells < most && !batch.isFull && this.advance());
  }
}
