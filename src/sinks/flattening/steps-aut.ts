import { sameKey, sizeAt, type Keys } from '../../base/keys/key-buffer.js';
import type { CellBatch } from '../../cells/batch.js';
import { AldebaranSink, autLabel } from '../aut.js';
import { PAYLOAD } from '../numbering/graph-sink.js';
import { Corners, SOURCE_ID, StepText, TARGET_ID } from './corners.js';

/** The step graph in Aldebaran format. */
export class StepsAutSink extends AldebaranSink {
  private readonly corners = new Corners(this.context);
  protected readonly initial = this.corners.initial;
  private readonly steps = new StepText(this.context.out, this.context.vocabulary.transitions, {
    escape: autLabel,
  });
  /** The steps of one marking mostly come together, and then share one source. */
  private readonly last = new Int32Array(TARGET_ID);

  protected take(batch: CellBatch, cell: number): void {
    const { corners, last } = this;
    const [first, end] = [batch.eventStart[cell], batch.eventStart[cell + 1]];
    corners.name(batch, cell);
    if (!sameKey(last, 0, corners.ids, SOURCE_ID, last.length)) {
      last.set(corners.ids.subarray(SOURCE_ID, TARGET_ID));
      this.addState(last, 0, batch.event);
    }
    if (first === end) return;
    this.beginEdge(corners.ids, TARGET_ID, end - first).copy(batch.event, first, end);
    this.finishEdge();
  }

  protected writeLabel(_: Keys, __: number, edges: Keys, edge: number): void {
    this.steps.write(edges, edge + PAYLOAD, edge + sizeAt(edges, edge));
  }
}
