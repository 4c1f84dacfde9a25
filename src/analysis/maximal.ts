import { sizeAt, type Keys } from '../base/keys/key-buffer.js';
import type { Stop } from '../base/stop.js';
import { batched, type CellBatch } from '../cells/batch.js';
import { outcomeOf, type Outcome } from '../cells/packet.js';
import type { CellRecord } from '../cells/record.js';
import { JsonlSink } from '../sinks/jsonl.js';
import { NumberedSink } from '../sinks/numbering/numbered-sink.js';
import { textAt } from '../sinks/numbering/record.js';
import type { SinkContext } from '../sinks/sink.js';
import { Numbering, UNDEFINED, type Answer, type Lookups } from '../store/numbering.js';

/** A constant event serves as its own memory, and its other fields are not wanted here. */
const RECORD_FIELDS = 'id marking events domain starters terminators event memory pre post at to'.split(' ');

/**
 * Finds the cells that are no face of another: they have no starter, and no terminator leads to them.
 * The second test is a join on disk. If `listing`, it writes them as a cell stream.
 */
export class MaximalSink extends NumberedSink {
  /** Lines may have been removed from a stream. Then a starter counts only if its target is listed: a second join. */
  private readonly stream: { listed: Numbering; starters: Lookups } | undefined;

  constructor(
    context: SinkContext,
    private readonly listing: boolean,
    fromStream: boolean,
    private readonly deliver: (countsByDim: number[]) => void,
  ) {
    super(context);
    if (fromStream)
      this.stream = {
        listed: new Numbering(context.pages, context.bytes / 4),
        starters: this.spool(1 / 8),
      };
  }

  async end(outcome: Outcome): Promise<void> {
    const stream = this.listing ? new JsonlSink(this.context) : undefined;
    const counts: number[] = [];
    stream?.begin();
    // In a prefix, a cell may be a face of one that was never listed.
    if (outcome.complete) {
      await this.findLowerFaces();
      const found: CellRecord[] = [];
      const writeFound = (): void => {
        for (const batch of batched(found.splice(0), this.context.vocabulary)) stream!.cells(batch);
      };
      const answer: Answer = (page, at, _, kind) => {
        if (kind !== UNDEFINED) return;
        counts[page[at]] = (counts[page[at]] ?? 0) + 1;
        if (stream && found.push(JSON.parse(textAt(page, at + 1)) as CellRecord) === 256) writeFound();
      };
      await this.flowing(this.numbering.match([[this.lookups, answer]]));
      writeFound();
      this.deliver(Array.from(counts, (count = 0) => count));
    }
    stream?.end(outcome);
  }

  giveUp(stop: Stop): void {
    const stream = this.listing ? new JsonlSink(this.context) : undefined;
    stream?.begin();
    stream?.end(outcomeOf(stop));
  }

  private async findLowerFaces(): Promise<void> {
    if (this.stream === undefined) return;
    const answer: Answer = (page, at, _, kind) => {
      if (kind !== UNDEFINED) this.define(this.numbering, page, at);
    };
    await this.flowing(this.stream.listed.match([[this.stream.starters, answer]]));
  }

  private define({ names }: Numbering, ids: Keys, at: number): void {
    names.request(this.record.named(ids, at, 1).word(0).done());
  }

  protected take(batch: CellBatch, cell: number): void {
    const { record, stream } = this;
    const [ids, own] = [batch.ids.words, batch.id[cell]];
    let hasStarters = false;
    for (let edge = batch.edgeStart[cell]; edge < batch.edgeStart[cell + 1]; edge++) {
      const target = batch.edgeTarget[edge];
      if (batch.edgeEvent[edge] < 0) this.define(this.numbering, ids, target);
      else if (stream)
        stream.starters.request(
          record
            .named(ids, target, sizeAt(ids, own))
            .copy(ids, own, own + sizeAt(ids, own))
            .done(),
        );
      else hasStarters = true;
    }
    if (stream) this.define(stream.listed, ids, own);
    if (hasStarters) return;
    record.named(ids, own, 1).word(batch.eventStart[cell + 1] - batch.eventStart[cell]);
    if (this.listing) record.text(JSON.stringify(batch.record(cell), RECORD_FIELDS));
    this.lookups.request(record.done());
  }
}
