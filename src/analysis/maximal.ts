import type { Stop } from '../base/stop.js';
import { batched } from '../cells/batch.js';
import { outcomeOf, type Outcome } from '../cells/packet.js';
import type { CellRecord } from '../cells/record.js';
import { JsonlSink } from '../sinks/jsonl.js';
import { NumberedSink } from '../sinks/numbering/numbered-sink.js';
import { recordOf, textOf } from '../sinks/numbering/records.js';
import type { SinkContext } from '../sinks/sink.js';
import { Numbering, type Lookups } from '../store/numbering.js';

/** A constant event serves as its own memory, and its other fields are not wanted here. */
const RECORD_FIELDS = 'id marking events starters terminators event memory pre post at to'.split(' ');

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
        listed: new Numbering(context.pages, context.bytes / 2),
        starters: this.moreLookups(),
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
      await this.eachMatch(this.lookups, ({ payload, kind }) => {
        if (kind >= 0) return;
        counts[payload[0]] = (counts[payload[0]] ?? 0) + 1;
        if (stream && found.push(JSON.parse(textOf(payload, 1)) as CellRecord) === 256) writeFound();
      });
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
    for await (const matches of this.stream.listed.match(this.stream.starters)) {
      for (const { kind, payload } of matches)
        if (kind >= 0) this.numbering.define(recordOf(textOf(payload, 0), [0]));
      await this.drain();
    }
  }

  protected take(cell: CellRecord): void {
    for (const { to } of cell.terminators) this.numbering.define(recordOf(to, [0]));
    if (this.stream) {
      this.stream.listed.define(recordOf(cell.id, [0]));
      for (const { to } of cell.starters) this.stream.starters.request(recordOf(to, [], cell.id));
    } else if (cell.starters.length > 0) return;
    this.lookups.request(
      recordOf(cell.id, [cell.events.length], this.listing ? JSON.stringify(cell, RECORD_FIELDS) : undefined),
    );
  }
}
