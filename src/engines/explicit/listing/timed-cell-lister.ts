import { sizeAt, type Keys } from '../../../base/keys/key-buffer.js';
import { KeyMap } from '../../../base/keys/key-map.js';
import { tooLittleMemory } from '../../../base/keys/key-table.js';
import { atLeast } from '../../../base/keys/words.js';
import type { CellBatch } from '../../../cells/batch.js';
import { CELL, CELL_OFFSET, EDGE, kindAt, restAt } from '../../encoding/class-keys.js';
import type { StateSpace } from '../../encoding/state-space.js';
import { GeneralWalk } from '../../successors/general-walk.js';
import { untimedSpaceOf } from '../../successors/timed-cells.js';
import type { Cursor, Listing } from '../checkpoint.js';
import { hasBit } from '../states/bit-set.js';
import { BatchWriter } from './batch-writer.js';
import type { StateSource } from './cell-reader.js';

const USUAL_BYTES = 2 ** 24;
/** So many words of keys are read for one batch. */
const WORDS_AT_A_TIME = 1 << 20;

/** Reads the keys of one kind, segment after segment. */
class KeysOfKind {
  keys: Keys = new Int32Array(0);
  at = 0;
  wordsRead = 0;
  private cursor: Cursor = { position: 0, skip: 0 };

  constructor(
    private readonly kind: number,
    readonly cursors: Cursor[] = [],
  ) {}

  /** Whether there is another. It then lies at `at`. */
  async hasMore(source: StateSource): Promise<boolean> {
    while (!this.advance()) {
      const cursorOf = (segment: number): Cursor => (this.cursors[segment] ??= { position: 0, skip: 0 });
      const [segment] = source.lengths.find(([each, length]) => cursorOf(each).position < length) ?? [];
      if (segment === undefined) return false;
      this.cursor = cursorOf(segment);
      [this.keys, this.at] = [await source.read(segment, this.cursor.position), 0];
      this.wordsRead += this.keys.length;
    }
    return true;
  }

  /** The same among the keys in hand. */
  advance(): boolean {
    while (this.at < this.keys.length && kindAt(this.keys, this.at) !== this.kind) this.pass();
    return this.at < this.keys.length;
  }

  pass(): void {
    const size = sizeAt(this.keys, this.at);
    this.at += size;
    this.cursor.position += size;
  }
}

/**
 * Lists the cells of a timed automaton, each with the edges that any of its classes takes. Those lie anywhere in the log. So it
 * takes as many cells as fit into its memory, reads the whole log for their edges, lists them, and goes on with the next.
 */
export class TimedCellLister {
  cells: number;
  private readonly listed: KeysOfKind;
  private readonly walk: GeneralWalk;
  private readonly writer: BatchWriter;
  /** For each cell in hand, where its bits begin. It has one for each untimed edge. */
  private readonly firstBits: KeyMap;
  private bits: Int32Array = new Int32Array(0);
  private bitCount = 0;
  /** These are set while the cells in hand, and then their edges, are being gathered. */
  private ahead: KeysOfKind | undefined;
  private edges: KeysOfKind | undefined;

  constructor(
    space: StateSpace,
    resumed?: Pick<Listing, 'cursors' | 'cells'>,
    private readonly bytes = USUAL_BYTES,
  ) {
    const untimed = untimedSpaceOf(space);
    this.cells = resumed?.cells ?? 0;
    this.listed = new KeysOfKind(CELL, structuredClone(resumed?.cursors));
    this.walk = new GeneralWalk(untimed);
    this.writer = new BatchWriter(space.model, this.walk.cell);
    this.firstBits = new KeyMap(0.75 * bytes, untimed.keyWords);
  }

  hasMore(source: StateSource): Promise<boolean> {
    return this.listed.hasMore(source);
  }

  async fill(batch: CellBatch, source: StateSource, most: number): Promise<void> {
    const { listed, firstBits } = this;
    if (this.ahead) return this.gatherCells(this.ahead, source);
    if (this.edges) return this.gatherEdges(this.edges, source);
    this.writer.turnTo(batch);
    for (
      ;
      !batch.isFull && this.cells < most && (await listed.hasMore(source));
      listed.pass(), this.cells++
    ) {
      const first = firstBits.get(listed.keys, listed.at + CELL_OFFSET);
      if (first < 0) return this.begin();
      this.list(first);
    }
  }

  save(): Pick<Listing, 'cursors' | 'cells'> {
    return {
      cursors: Array.from(this.listed.cursors, (cursor = { position: 0, skip: 0 }) => ({ ...cursor })),
      cells: this.cells,
    };
  }

  private begin(): void {
    this.firstBits.clear();
    this.bits.fill((this.bitCount = 0));
    this.ahead = new KeysOfKind(CELL, this.save().cursors);
  }

  private async gatherCells(ahead: KeysOfKind, source: StateSource): Promise<void> {
    let hasRoom = true;
    for (const end = ahead.wordsRead + WORDS_AT_A_TIME; hasRoom && (await ahead.hasMore(source));) {
      if (ahead.wordsRead > end) return;
      for (; hasRoom && ahead.advance(); ahead.pass()) {
        const { keys, at } = ahead;
        hasRoom =
          this.bitCount < Math.min(this.bytes, 2 ** 30) &&
          this.firstBits.set(keys, at + CELL_OFFSET, this.bitCount);
        if (hasRoom) this.bitCount += keys[restAt(keys, at)];
      }
    }
    if (this.firstBits.table.size === 0) throw tooLittleMemory();
    this.bits = atLeast(this.bits, (this.bitCount >>> 5) + 1);
    [this.ahead, this.edges] = [undefined, new KeysOfKind(EDGE)];
  }

  private async gatherEdges(edges: KeysOfKind, source: StateSource): Promise<void> {
    for (const end = edges.wordsRead + WORDS_AT_A_TIME; await edges.hasMore(source);) {
      if (edges.wordsRead > end) return;
      for (; edges.advance(); edges.pass()) {
        const first = this.firstBits.get(edges.keys, edges.at + CELL_OFFSET);
        const bit = first + edges.keys[restAt(edges.keys, edges.at)];
        if (first >= 0) this.bits[bit >>> 5] |= 1 << bit;
      }
    }
    this.edges = undefined;
  }

  private list(first: number): void {
    const { cell } = this.walk;
    this.walk.load(this.listed.keys, this.listed.at + CELL_OFFSET);
    const { starters, terminators, lastStarter, terminatorCount } = cell;
    cell.lastStarter = cell.terminatorCount = 0;
    for (let edge = 0; edge < lastStarter + terminatorCount; edge++) {
      if (!hasBit(this.bits, first + edge)) continue;
      if (edge < lastStarter) starters[cell.lastStarter++] = starters[edge];
      else terminators[cell.terminatorCount++] = terminators[edge - lastStarter];
    }
    this.writer.append();
  }
}
