import type { Keys } from '../../../base/keys/key-buffer.js';
import { CellBatch } from '../../../cells/batch.js';
import { vocabularyOf } from '../../../cells/header.js';
import { type Aspect, ListPacker } from '../../../sinks/statistics/list-packer.js';
import type { DeduplicatingSet } from '../../../store/deduplicating-set.js';
import type { StateSpace } from '../../encoding/state-space.js';
import type { StateSource } from '../listing/cell-reader.js';
import { listerFor, type Lister } from '../listing/lister.js';
import type { Router } from '../parallel/router.js';
import type { RoundResult, RoundTaker, Task } from '../parallel/shard-port.js';

const WORDS_PER_STEP = 1 << 18;

/**
 * One shard's share in a distinct count. It lists its own cells and sends each conclist or marking to the
 * shard that owns it, in rounds like those of the exploration. It reports the ones it owns as its `states`.
 */
export class DistinctCount implements RoundTaker<Keys> {
  private readonly lister: Lister;
  private readonly batch: CellBatch;
  private readonly packer = new ListPacker();

  constructor(
    space: StateSpace,

    private readonly source: StateSource,
    private readonly aspect: Aspect,
    private readonly set: DeduplicatingSet,
    private readonly router: Router,
  ) {
    this.lister = listerFor(space);
    this.batch = new CellBatch(vocabularyOf(space.model));
  }

  async step(task: Task, batches: Keys[]): Promise<RoundResult> {
    const { set, lister, batch, source, router } = this;
    for (const keys of batches) await set.add(keys);
    if (set.isDetectionDue || task === 'detect') await set.detectSome();
    for (let words = 0; task === 'expand' && words < WORDS_PER_STEP && (await lister.hasMore(source));) {
      batch.clear();
      await lister.fill(batch, source, Infinity);
      const keys = this.packer.pack(batch, this.aspect);
      words += keys.length;
      await set.add(router.route(keys));
    }
    const phase = (await lister.hasMore(source)) ? 'busy' : set.hasDelayed ? 'delayed' : 'idle';
    const counted = { states: set.size, expanded: 0, cells: lister.cells };
    return { phase, batches: router.collect(), ...counted, lengths: [], fullest: [] };
  }
}
