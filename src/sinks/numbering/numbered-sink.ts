import { pause } from '../../base/pauses.js';
import type { CellBatch } from '../../cells/batch.js';
import type { Outcome } from '../../cells/packet.js';
import type { CellRecord } from '../../cells/record.js';
import { Lookups, Numbering, type Match } from '../../store/numbering.js';
import type { SavedSpool } from '../../store/spool.js';
import type { SavedSink, Sink, SinkContext } from '../sink.js';

/** A sink that has to know something of other cells. It puts its lookups on disk, and matches them at the end. */
export abstract class NumberedSink implements Sink {
  protected readonly numbering: Numbering;
  protected readonly lookups: Lookups;

  constructor(protected readonly context: SinkContext) {
    this.numbering = new Numbering(context.pages, context.bytes / 2);
    this.lookups = this.moreLookups();
  }

  async cells(batch: CellBatch): Promise<void> {
    for (const cell of batch.records()) this.take(cell);
    await this.context.pages.drain();
  }

  async save(): Promise<SavedSink> {
    const state = [await this.numbering.save(), await this.lookups.save()];
    return { state, pages: state.flatMap(({ pages }) => pages.flat()) };
  }

  restore(state: unknown): void {
    const [names, lookups] = state as SavedSpool[];
    this.numbering.restore(names);
    this.lookups.restore(lookups);
  }

  abstract end(outcome: Outcome): Promise<void>;

  protected abstract take(cell: CellRecord): void;

  protected moreLookups(): Lookups {
    return new Lookups(this.context.pages, Math.min(this.context.bytes / 6, 2 ** 24));
  }

  /** Goes through the matches, keeping the output and the disk flowing. */
  protected async eachMatch(
    lookups: Lookups,
    visit: (match: Match) => void,
    afterSlice?: () => void,
    weight = 0,
  ): Promise<void> {
    for await (const matches of this.numbering.match(lookups, weight)) {
      matches.forEach(visit);
      if (matches.length === 0) afterSlice?.();
      await this.drain();
    }
  }

  protected async drain(): Promise<void> {
    const { pages, flush, signal } = this.context;
    await pause(signal);
    await pages.drain();
    await flush();
  }
}
