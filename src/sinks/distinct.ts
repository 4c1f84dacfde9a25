import type { CellBatch } from '../cells/batch.js';
import { KeySet, type SavedKeys } from '../store/key-set.js';
import type { SavedLog } from '../store/log.js';
import type { Pages } from '../store/pages.js';
import { type Aspect, ASPECTS, ListPacker } from './list-packer.js';

export interface DistinctCounts {
  distinctConclists?: number;
  distinctMarkings?: number;
}

interface Census {
  aspect: Aspect;
  set: KeySet;
  /** The logs of earlier sittings. */
  earlier: SavedLog[];
}

/** The paper's two figures that need every cell, exactly and in bounded memory. */
export class Distinct {
  private readonly packer = new ListPacker();
  private readonly censuses: Census[];

  constructor(
    pages: Pages,
    bytes: number,
    private readonly signal?: AbortSignal,
  ) {
    const census = (aspect: Aspect, share: number): Census => ({
      aspect,
      set: new KeySet(pages, share * bytes, ASPECTS[aspect]),
      earlier: [],
    });
    this.censuses = [census('conclists', 0.25), census('markings', 0.75)];
  }

  async add(batch: CellBatch): Promise<void> {
    for (const { aspect, set } of this.censuses) {
      await set.add(this.packer.pack(batch, aspect));
      if (set.shouldSettle) await set.settleSome();
    }
  }

  /** A count is left out if a signal comes before it is certain. */
  async counts(): Promise<DistinctCounts> {
    for (const { set } of this.censuses)
      while (set.hasSuspects && !this.signal?.aborted) await set.settleSome();
    const [distinctConclists, distinctMarkings] = this.censuses.map(({ set }) =>
      set.hasSuspects ? undefined : set.size,
    );
    return { distinctConclists, distinctMarkings };
  }

  async save(): Promise<SavedKeys[]> {
    const saved: SavedKeys[] = [];
    for (const { set, earlier } of this.censuses) {
      const { logs, suspects } = await set.save();
      saved.push({ logs: [...earlier, ...logs], suspects });
    }
    return saved;
  }

  async restore(saved: SavedKeys[]): Promise<void> {
    for (const [index, census] of this.censuses.entries()) {
      census.earlier = saved[index].logs;
      for (const pages = census.set.restore(saved[index]); !(await pages.next()).done;)
        this.signal?.throwIfAborted();
    }
  }
}
