import { KeyBuffer } from '../base/key-buffer.js';
import type { CellBatch } from '../cells/batch.js';
import { KeySet, type SavedKeys } from '../store/key-set.js';
import type { SavedLog } from '../store/log.js';
import type { Pages } from '../store/pages.js';

/** Counts distinct lists of naturals, exactly and in bounded memory. Each is packed in groups of three bits. */
class DistinctLists {
  private readonly set: KeySet;
  private readonly keys = new KeyBuffer();
  private earlier: SavedLog[] = [];
  private start = 0;
  private shift = 0;

  constructor(pages: Pages, bytes: number, keyWords: number) {
    this.set = new KeySet(pages, bytes, keyWords);
  }

  /** Starts a list of at most this many numbers. */
  open(length: number): void {
    this.keys.reserve(2 + 3 * length)[(this.start = this.keys.end++)] = 0;
    this.shift = 32;
  }

  /** The fourth bit of a group says that another follows. One is added, so that padding is no number. */
  push(natural: number): void {
    const { keys } = this;
    const { words } = keys;
    for (let rest = natural + 1; rest > 0; this.shift += 4) {
      if (this.shift === 32) {
        words[keys.end++] = this.shift = 0;
        words[this.start]++;
      }
      words[keys.end - 1] |= ((rest & 7) | (rest > 7 ? 8 : 0)) << this.shift;
      rest = rest > 7 ? Math.floor(rest / 8) : 0;
    }
  }

  async flush(): Promise<void> {
    await this.set.add(this.keys.view());
    this.keys.end = 0;
    if (this.set.shouldSettle) await this.set.settleSome();
  }

  /** The count, unless a signal comes first. */
  async count(signal?: AbortSignal): Promise<number | undefined> {
    while (this.set.hasSuspects && !signal?.aborted) await this.set.settleSome();
    return this.set.hasSuspects ? undefined : this.set.size;
  }

  async save(): Promise<SavedKeys> {
    const { logs, suspects } = await this.set.save();
    return { logs: [...this.earlier, ...logs], suspects };
  }

  async restore(saved: SavedKeys, signal?: AbortSignal): Promise<void> {
    this.earlier = saved.logs;
    for (const pages = this.set.restore(saved); !(await pages.next()).done;) signal?.throwIfAborted();
  }
}

export interface DistinctCounts {
  distinctConclists?: number;
  distinctMarkings?: number;
}

/** The paper's two figures that need every cell: the distinct conclists, and the distinct free markings. */
export class Distinct {
  private readonly conclists: DistinctLists;
  private readonly markings: DistinctLists;

  constructor(
    pages: Pages,
    bytes: number,
    private readonly signal?: AbortSignal,
  ) {
    this.conclists = new DistinctLists(pages, 0.25 * bytes, 2);
    this.markings = new DistinctLists(pages, 0.75 * bytes, 5);
  }

  async add(batch: CellBatch): Promise<void> {
    this.pack(batch);
    await this.conclists.flush();
    await this.markings.flush();
  }

  async counts(): Promise<DistinctCounts> {
    return {
      distinctConclists: await this.conclists.count(this.signal),
      distinctMarkings: await this.markings.count(this.signal),
    };
  }

  async save(): Promise<SavedKeys[]> {
    return [await this.conclists.save(), await this.markings.save()];
  }

  async restore([conclists, markings]: SavedKeys[]): Promise<void> {
    await this.conclists.restore(conclists, this.signal);
    await this.markings.restore(markings, this.signal);
  }

  private pack({ size, markingStart, place, tokens, eventStart, event }: CellBatch): void {
    const { conclists, markings } = this;
    for (let cell = 0; cell < size; cell++) {
      conclists.open(eventStart[cell + 1] - eventStart[cell]);
      for (let i = eventStart[cell]; i < eventStart[cell + 1]; i++) conclists.push(event[i]);
      markings.open(3 * (markingStart[cell + 1] - markingStart[cell]));
      // Gaps between places are at least 1, which leaves 0 to announce a count other than one token.
      for (let i = markingStart[cell], previous = -1; i < markingStart[cell + 1]; previous = place[i++]) {
        markings.push(place[i] - previous);
        if (tokens[i] === 1) continue;
        markings.push(0);
        markings.push(tokens[i] - 2);
      }
    }
  }
}
