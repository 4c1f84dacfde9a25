import type { CellBatch } from '../cells/batch.js';
import type { Outcome } from '../cells/packet.js';
import type { Sink, SinkContext } from './sink.js';
import { csvRows, type Row } from './text/csv-text.js';

/** A CSV table with some rows for each cell. It has no closing line, unless it is incomplete. */
export abstract class TableSink implements Sink {
  constructor(
    protected readonly context: SinkContext,
    private readonly columns: Row,
  ) {}

  begin(): void {
    this.write([this.columns]);
  }

  abstract cells(batch: CellBatch): void;

  end({ stop }: Outcome): void {
    if (stop) this.markIncomplete(stop.reason);
  }

  abandon(): void {
    this.markIncomplete('the run failed');
  }

  protected write(rows: Row[]): void {
    if (rows.length > 0) this.context.out.text(csvRows(rows));
  }

  private markIncomplete(reason: string): void {
    this.write([['incomplete', ...this.columns.slice(2).map(() => ''), `incomplete: ${reason}`]]);
  }
}
