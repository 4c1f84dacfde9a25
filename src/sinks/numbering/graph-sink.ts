import { diskHash } from '../../base/keys/hash.js';
import { KeyBuffer, sizeAt, type Keys } from '../../base/keys/key-buffer.js';
import { UNDEFINED, type Answer, type Lookups } from '../../store/numbering.js';
import { partitionOf, PARTITIONS } from '../../store/spool.js';
import type { SavedSink } from '../sink.js';
import { NumberedSink } from './numbered-sink.js';
import type { SpoolRecord } from './record.js';

/** In a numbered record, after its length. */
export const [ORDINAL, KIND, NUMBER, PAYLOAD] = [1, 2, 3, 4];

/**
 * Gives every edge the numbers of both its ends. An edge waits in the partition of its target, and knows its source
 * by partition and by ordinal there. With its target's number it goes back to that partition, and needs no second look-up.
 */
export abstract class GraphSink extends NumberedSink {
  /** By partition, the sources so far. */
  private ordinals = new Array<number>(PARTITIONS).fill(0);
  private partition = 0;
  private numbered: [sources: Lookups, edges: Lookups] | undefined;

  override async save(): Promise<SavedSink> {
    const { state, pages } = await super.save();
    return { state: { ...(state as object), ordinals: [...this.ordinals] }, pages };
  }

  override restore(state: unknown): void {
    super.restore(state);
    this.ordinals = (state as { ordinals: number[] }).ordinals;
  }

  /** Defines a name, with some events as its payload. It is the source of the edges that follow. */
  protected addSource(ids: Keys, at: number, kind: number, events: Int32Array, from = 0, to = 0): void {
    const partition = (this.partition = partitionOf(diskHash(ids, at)));
    const record = this.record.named(ids, at, to - from + 2).word(this.ordinals[partition]++);
    this.numbering.names.add(partition, record.copy(events, from, to).word(kind).done(), 0);
  }

  /** Begins an edge to this target. The caller adds up to `room` words, or text, and then calls `finishEdge`. */
  protected beginEdge(ids: Keys, target: number, room: number): SpoolRecord {
    return this.record
      .named(ids, target, room + 2)
      .word(this.partition)
      .word(this.ordinals[this.partition] - 1);
  }

  protected finishEdge(): void {
    this.lookups.request(this.record.done());
  }

  /** Numbers all names, and says how many edges there are, and whether some lead to no source. */
  protected async numberEdges(): Promise<{ edges: number; dangle: boolean }> {
    const { record, numbering } = this;
    const [sources, edges] = (this.numbered = [this.spool(1 / 12), this.spool(1 / 6)]);
    const found = { edges: 0, dangle: false };
    const source: Answer = (page, at, end, kind, number, partition) =>
      sources.add(
        partition,
        record
          .begin(end - at + 2)
          .word(page[at])
          .word(kind)
          .word(number)
          .copy(page, at + 1, end - 1)
          .done(),
        0,
      );
    const edge: Answer = (page, at, end, kind, number) => {
      edges.add(
        page[at],
        record
          .begin(end - at + 2)
          .word(page[at + 1])
          .word(kind)
          .word(number)
          .copy(page, at + 2, end)
          .done(),
        0,
      );
      found.edges++;
      if (kind === UNDEFINED) found.dangle = true;
    };
    await this.flowing(
      numbering.match([
        [numbering.names, source],
        [this.lookups, edge],
      ]),
    );
    return found;
  }

  /** After `numberEdges`: visits each source, and each edge together with its source. Both are numbered records. */
  protected async *eachEdge(
    visit: (sources: Keys, source: number, edges: Keys, edge: number) => void,
    visitSource?: (sources: Keys, source: number) => void,
  ): AsyncGenerator<void> {
    const [sources, edges] = this.numbered!;
    const held = new KeyBuffer();
    for (const [partition, count] of this.ordinals.entries()) {
      const step = Math.ceil(
        count / Math.ceil((16 * sources.sizeOf(partition)) / Math.max(this.context.bytes / 8, 2 ** 22)),
      );
      for (let first = 0; first < count; first += step) {
        const offsets = new Int32Array(step);
        held.end = 0;
        for await (const page of sources.read(partition)) {
          for (let at = 0; at < page.length; at += sizeAt(page, at)) {
            if ((page[at + ORDINAL] - first) >>> 0 >= step) continue;
            offsets[page[at + ORDINAL] - first] = held.end;
            held.copy(page, at);
            visitSource?.(page, at);
          }
        }
        for await (const page of edges.read(partition)) {
          for (let at = 0; at < page.length; at += sizeAt(page, at)) {
            if ((page[at + ORDINAL] - first) >>> 0 < step)
              visit(held.words, offsets[page[at + ORDINAL] - first], page, at);
          }
          yield;
        }
      }
      sources.clear(partition);
      edges.clear(partition);
    }
  }
}
