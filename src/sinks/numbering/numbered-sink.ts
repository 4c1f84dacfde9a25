import { pause } from '../../base/pauses.js';
import type { CellBatch } from '../../cells/batch.js';
import type { Outcome } from '../../cells/packet.js';
import { Lookups, Numbering } from '../../store/numbering.js';
import { spoolShares, type SavedSpool } from '../../store/spool.js';
import type { SavedSink, Sink, SinkContext } from '../sink.js';
import { SpoolRecord } from './record.js';

/** A sink that has to know something of other cells. It puts its lookups aside, and matches them at the end. */
export abstract class NumberedSink implements Sink {
  protected readonly numbering: Numbering;
  protected readonly lookups: Lookups;
  protected readonly record = new SpoolRecord();

  constructor(protected readonly context: SinkContext) {
    this.numbering = new Numbering(context.pages, context.bytes / 4);
    this.lookups = this.spool(1 / 3);
  }

  async cells(batch: CellBatch): Promise<void> {
    for (let cell = 0; cell < batch.size; cell++) this.take(batch, cell);
    await this.context.pages.drain();
  }

  async save(): Promise<SavedSink> {
    const spools = [await this.numbering.names.save(), await this.lookups.save()];
    return { state: { spools }, pages: spools.flatMap(({ pages }) => pages.flat()) };
  }

  restore(state: unknown): void {
    const [names, lookups] = (state as { spools: SavedSpool[] }).spools;
    this.numbering.names.restore(names);
    this.lookups.restore(lookups);
  }

  abstract end(outcome: Outcome): Promise<void>;

  protected abstract take(batch: CellBatch, cell: number): void;

  /** One more spool, with this share of the sink's memory. */
  protected spool(share: number): Lookups {
    return new Lookups(this.context.pages, ...spoolShares(share * this.context.bytes));
  }

  /** Goes through some work, keeping the output and the disk flowing. */
  protected async flowing(work: AsyncGenerator<void>): Promise<void> {
    const { pages, flush, signal } = this.context;
    while (!(await work.next()).done) {
      await pause(signal);
      await pages.drain();
      await flush();
    }
  }
}

/** The first release spooled other records. Such an output is written again. */
export function hasSpools(state: unknown): boolean {
  return typeof state === 'object' && state !== null && 'spools' in state;
}
