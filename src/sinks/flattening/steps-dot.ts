import type { CellBatch } from '../../cells/batch.js';
import { IdMatcher } from '../../cells/ids/id-words.js';
import type { Outcome } from '../../cells/packet.js';
import type { CellRecord } from '../../cells/record.js';
import { multiset, printMultiset } from '../../net/multiset.js';
import type { Sink, SinkContext } from '../sink.js';
import { DOT, DOT_PART, dotClosing, dotOpening, INITIAL_ATTRIBUTES } from '../text/dot-text.js';
import { Notation } from '../text/notation.js';
import { Pieces } from '../text/pieces.js';
import { Corners, SOURCE_ID, StepText, TARGET_ID } from './corners.js';

const TEXTS = new Pieces(['  "', '" -> "', '" [label="', '"];\n']);
const [OPEN, ARROW, LABEL, CLOSE] = [0, 1, 2, 3];

/** The step graph for Graphviz. */
export class StepsDotSink implements Sink {
  private readonly corners: Corners;
  private readonly steps: StepText;
  private readonly notation: Notation;
  private readonly initial: IdMatcher;

  constructor(private readonly context: SinkContext) {
    this.corners = new Corners(context);
    this.steps = new StepText(context.out, context.vocabulary.transitions, DOT);
    this.notation = new Notation(context.out, context.vocabulary, DOT);
    this.initial = new IdMatcher(this.corners.initial);
  }

  begin(): void {
    this.context.out.text(dotOpening(this.context.header));
  }

  cells(batch: CellBatch): void {
    const { corners } = this;
    const { out } = this.context;
    this.notation.turnTo(batch);
    for (let cell = 0; cell < batch.size; cell++) {
      const isStep = batch.eventStart[cell + 1] > batch.eventStart[cell];
      corners.name(batch, cell);
      out.piece(TEXTS, OPEN);
      out.id(corners.ids, SOURCE_ID);
      if (isStep) out.piece(TEXTS, ARROW);
      if (isStep) out.id(corners.ids, TARGET_ID);
      out.piece(TEXTS, LABEL);
      const start = out.end;
      if (isStep) this.steps.write(batch.event, batch.eventStart[cell], batch.eventStart[cell + 1]);
      else this.notation.marking(cell);
      if (out.end - start > DOT_PART) this.rewriteInParts(batch.record(cell), start);
      if (isStep) out.piece(TEXTS, CLOSE);
      else
        out.text(
          this.initial.matches(corners.ids, SOURCE_ID)
            ? `", style=rounded, ${INITIAL_ATTRIBUTES}];\n`
            : '", style=rounded];\n',
        );
    }
  }

  end(outcome: Outcome): void {
    this.context.out.text(dotClosing(outcome));
  }

  private rewriteInParts({ marking, events }: CellRecord, start: number): void {
    const { out, vocabulary } = this.context;
    const step = multiset(events.map(({ event }) => [event, 1]));
    out.end = start;
    out.text(
      DOT.escape(
        events.length > 0
          ? printMultiset(step, vocabulary.transitions)
          : printMultiset(marking, vocabulary.places),
      ),
    );
  }
}
