import type { CellBatch } from '../../cells/batch.js';
import type { DistinctCounts } from '../../cells/counts.js';
import { DeduplicatingSet, type SavedKeys } from '../../store/deduplicating-set.js';
import type { SavedLog } from '../../store/log.js';
import type { Pages } from '../../store/pages.js';
import { type Aspect, ASPECTS, ListPacker } from './list-packer.js';

interface DistinctSet {
  aspect: Aspect;
  set: DeduplicatingSet;
  /** The logs of earlier runs. */
  earlier: SavedLog[];
}

/** The paper's two figures that need every cell, exactly and in bounded memory. */
export class Distinct {
  private readonly packer = new ListPacker();
  private readonly counters: DistinctSet[];

  constructor(
    pages: Pages,
    bytes: number,
    private readonly signal?: AbortSignal,
  ) {
    const counter = (aspect: Aspect, share: number): DistinctSet => ({
      aspect,
      set: new DeduplicatingSet(pages, share * bytes, ASPECTS[aspect]),
      earlier: [],
    });
    this.counters = [counter('conclists', 0.25), counter('markings', 0.75)];
  }

  async add(batch: CellBatch): Promise<void> {
    for (const { aspect, set } of this.counters) {
      await set.add(this.packer.pack(batch, aspect));
      if (set.isDetectionDue) await set.detectSome();
    }
  }

  /** A count is left out if a signal comes before it is certain. */
  async counts(): Promise<DistinctCounts> {
    for (const { set } of this.counters)
      while (set.hasDelayed && !this.signal?.aborted) await set.detectSome();
    const [distinctConclists, distinctMarkings] = this.counters.map(({ set }) =>
      set.hasDelayed ? undefined : set.size,
    );
    return { distinctConclists, distinctMarkings };
  }

  async save(): Promise<SavedKeys[]> {
    const saved: SavedKeys[] = [];
    for (const { set, earlier } of this.counters) {
      const { logs, suspects } = await set.save();
      saved.push({ logs: [...earlier, ...logs], suspects });
    }
    return saved;
  }

  async restore(saved: SavedKeys[]): Promise<void> {
    for (const [index, counter] of this.counters.entries()) {
      counter.earlier = saved[index].logs;
      for (const pages = counter.set.restore(saved[index]); !(await pages.next()).done;)
        this.signal?.throwIfAborted();
    }
  }
}
