import { KeyBuffer } from '../../../base/keys/key-buffer.js';
import { CellBatch } from '../../../cells/batch.js';
import { vocabularyOf, type Vocabulary } from '../../../cells/header.js';
import type { Multiset } from '../../../net/multiset.js';
import type { Model } from '../../../semantics/model.js';
import type { PackedMarking } from '../encoding/packed-marking.js';
import { StateSpace } from '../encoding/state-space.js';
import { GeneralWalk } from '../successors/general-walk.js';
import { BatchWriter } from './batch-writer.js';

/** Gives cells that were found elsewhere their ids and their edges. */
export class CellSpelling {
  private readonly vocabulary: Vocabulary;
  private readonly empty: PackedMarking;
  private readonly walk: GeneralWalk;
  private readonly writer: BatchWriter;
  private readonly key = new KeyBuffer();

  constructor(model: Model) {
    const space = new StateSpace(model, 'general');
    this.vocabulary = vocabularyOf(model);
    this.empty = space.marking();
    this.walk = new GeneralWalk(space);
    this.writer = new BatchWriter(model, this.walk.cell);
  }

  *batches(cells: readonly { marking: Multiset; events: readonly number[] }[]): Generator<CellBatch> {
    const { key, walk, writer } = this;
    for (let next = 0; next < cells.length;) {
      const batch = new CellBatch(this.vocabulary);
      writer.turnTo(batch);
      for (; next < cells.length && !batch.isFull; next++) {
        const { marking, events } = cells[next];
        key.end = 0;
        this.empty.appendChanged(key, marking, events.length);
        key.words.set(events, key.end);
        walk.load(key.words, 0);
        writer.append();
      }
      yield batch;
    }
  }
}
