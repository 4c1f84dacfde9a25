import type { CellBatch } from '../../cells/batch.js';
import type { SinkContext } from '../sink.js';
import { TableSink } from '../table.js';
import { CSV, CsvMarkings, CsvQuoting } from '../text/csv-text.js';
import { short } from '../text/pieces.js';
import { Corners, SOURCE_ID, StepText, TARGET_ID } from './corners.js';

const [COMMA, LINE_END] = [',', '\n'].map(short);

/** One row for each edge of the step graph. */
export class StepsCsvSink extends TableSink {
  private readonly corners: Corners;
  private readonly steps: StepText;
  private readonly quoting: CsvQuoting;
  private readonly markings: CsvMarkings;

  constructor(context: SinkContext) {
    super(context, ['source', 'target', 'size', 'step', 'sourceMarking', 'targetMarking']);
    const { out, vocabulary } = context;
    this.corners = new Corners(context);
    this.steps = new StepText(out, vocabulary.transitions, CSV);
    this.quoting = new CsvQuoting(out, vocabulary.transitions);
    this.markings = new CsvMarkings(out, vocabulary);
  }

  cells(batch: CellBatch): void {
    const { corners, quoting } = this;
    const { out } = this.context;
    const { event } = batch;
    for (let cell = 0; cell < batch.size; cell++) {
      const first = batch.eventStart[cell];
      const last = batch.eventStart[cell + 1];
      if (first === last) continue;
      corners.name(batch, cell);
      corners.fill(batch, cell);
      out.id(corners.ids, SOURCE_ID);
      out.short(COMMA);
      out.id(corners.ids, TARGET_ID);
      out.short(COMMA);
      out.natural(last - first);
      out.short(COMMA);
      const isQuoted = quoting.open(
        event,
        first,
        last,
        last === first + 1 || event[first + 1] !== event[first],
      );
      this.steps.write(event, first, last);
      quoting.close(isQuoted);
      for (let corner = 0; corner < 2; corner++) {
        out.short(COMMA);
        this.markings.write(corners.markings, corner);
      }
      out.short(LINE_END);
    }
  }
}
