import { existsSync, renameSync } from 'node:fs';
import { CellBatch } from '../../../cells/batch.js';
import { headerOf, vocabularyOf } from '../../../cells/header.js';
import { AT_START } from '../../../sinks/files/destination.js';
import { FileDestination } from '../../../sinks/files/file-destination.js';
import { headerLine, JsonlSink } from '../../../sinks/jsonl.js';
import { Bytes } from '../../../sinks/text/bytes.js';
import { UNFINISHED } from '../../../store/files.js';
import type { StateSpace } from '../../encoding/state-space.js';
import type { StateSource } from '../listing/cell-reader.js';
import { listerFor, type Lister } from '../listing/lister.js';

const SLICE_MS = 250;

export interface PartLabel {
  run: string;
  index: number;
  shards: number;
}

/** Writes one shard's cells as a stream. The file gets its name only once it is whole. */
export class PartWriter {
  private readonly out = new Bytes();
  private readonly sink: JsonlSink;
  private readonly lister: Lister;
  private readonly batch: CellBatch;
  private destination: FileDestination | undefined;

  constructor(
    readonly path: string,
    space: StateSpace,

    label: PartLabel,
    private readonly source: StateSource,
  ) {
    const header = headerOf(space.model);
    const vocabulary = vocabularyOf(header);
    this.sink = new JsonlSink({ header, vocabulary, out: this.out });
    this.lister = listerFor(space);
    this.batch = new CellBatch(vocabulary, { recycled: true });
    this.out.text(headerLine(header, label));
  }

  /** Writes for a moment, and says whether the part is done. */
  async writeSome(): Promise<boolean> {
    const { lister, batch, source, sink, out, path } = this;
    if (this.destination === undefined) {
      if (existsSync(path)) return true;
      this.destination = new FileDestination(path + UNFINISHED, false);
      this.destination.startAt(AT_START);
    }
    const deadline = performance.now() + SLICE_MS;
    for (; await lister.hasMore(source); await this.destination.send(out.take())) {
      if (performance.now() > deadline) return false;
      batch.clear();
      await lister.fill(batch, source, Infinity);
      sink.cells(batch);
    }
    sink.end({ complete: true });
    await this.destination.send(out.take());
    this.destination.save();
    await this.close();
    renameSync(path + UNFINISHED, path);
    return true;
  }

  async close(): Promise<void> {
    await this.destination?.close(true);
    this.destination = undefined;
  }
}
