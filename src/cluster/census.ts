import type { Keys } from '../base/key-buffer.js';
import { CellBatch } from '../cells/batch.js';
import type { Vocabulary } from '../cells/header.js';
import { Lister, type StateSource } from '../explore/lister.js';
import type { Router } from '../explore/router.js';
import type { Report, Stepper, Task } from '../explore/shard-port.js';
import type { Space } from '../semantics/space.js';
import { type Aspect, ListPacker } from '../sinks/list-packer.js';
import type { KeySet } from '../store/key-set.js';

const WORDS_PER_STEP = 1 << 18;

/**
 * One shard's share in a distinct count. It lists its own cells and sends each conclist or marking to the
 * shard that owns it, in rounds like those of the exploration. It reports the ones it owns as its `states`.
 */
export class Census implements Stepper<Keys> {
  private readonly lister: Lister;
  private readonly batch: CellBatch;
  private readonly packer = new ListPacker();

  constructor(
    space: Space,
    vocabulary: Vocabulary,
    private readonly source: StateSource,
    private readonly aspect: Aspect,
    private readonly set: KeySet,
    private readonly router: Router,
  ) {
    this.lister = new Lister(space);
    this.batch = new CellBatch(vocabulary);
  }

  async step(task: Task, mail: Keys[]): Promise<Report> {
    const { set, lister, batch, source, router } = this;
    for (const keys of mail) await set.add(keys);
    if (set.shouldSettle || task === 'settle') await set.settleSome();
    for (let words = 0; task === 'expand' && words < WORDS_PER_STEP && (await lister.hasMore(source));) {
      batch.clear();
      await lister.fill(batch, source, Infinity);
      const keys = this.packer.pack(batch, this.aspect);
      words += keys.length;
      await set.add(router.route(keys));
    }
    const phase = (await lister.hasMore(source)) ? 'busy' : set.hasSuspects ? 'doubtful' : 'idle';
    return {
      phase,
      mail: router.collect(),
      states: set.size,
      expanded: 0,
      cells: lister.cells,
      lengths: [],
      fullest: [],
    };
  }
}
