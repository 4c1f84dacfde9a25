import { type Keys, sizeAt } from '../../../base/keys/key-buffer.js';
import { Halt, type Stop } from '../../../base/stop.js';
import type { CellBatch } from '../../../cells/batch.js';
import type { Cursor, Listing } from '../checkpoint.js';
import type { StateSpace } from '../encoding/state-space.js';
import { walkFor } from '../successors/choose.js';
import type { Walk } from '../successors/expander.js';
import { BatchWriter } from './batch-writer.js';

/** The states discovered so far. */
export interface StateSource {
  /** For each segment, its index and its length. */
  readonly lengths: readonly (readonly [number, number])[];
  read(segment: number, position: number): Promise<Keys>;
}

/**
 * Lists the cells of the discovered states. It is a second reader of the log with cursors of its own,
 * so it can pause inside a marking, resume there, or list a finished store again.
 */
export class Lister {
  cells: number;
  /** Set once a state's cells cannot be listed. */
  stop: Stop | undefined;
  private readonly cursors: Cursor[];
  private readonly walk: Walk;
  private readonly writer: BatchWriter;
  private cursor: Cursor = { position: 0, skip: 0 };
  private states: Keys = new Int32Array(0);
  private at = 0;
  private loaded = false;
  /** Whether the walk stands on a cell that is not listed yet. */
  private ready = false;

  constructor(space: StateSpace, resumed?: Pick<Listing, 'cursors' | 'cells'>) {
    this.cursors = structuredClone(resumed?.cursors ?? []);
    this.cells = resumed?.cells ?? 0;
    this.walk = walkFor(space);
    this.writer = new BatchWriter(space.model, this.walk.cell);
  }

  /** Whether the source has a cell that is not listed yet. */
  async hasMore(source: StateSource): Promise<boolean> {
    while (!this.advance() && this.stop === undefined) {
      const next = source.lengths.find(([segment, length]) => this.cursorOf(segment).position < length);
      if (next === undefined) return false;
      this.cursor = this.cursorOf(next[0]);
      this.states = await source.read(next[0], this.cursor.position);
      this.at = 0;
    }
    return this.ready;
  }

  /** Lists cells until the batch is full, the source has no more, or `most` are listed in all. */
  async fill(batch: CellBatch, source: StateSource, most: number): Promise<void> {
    this.writer.turnTo(batch);
    while (!batch.isFull && this.cells < most && (await this.hasMore(source))) this.listLoaded(batch, most);
  }

  save(): Pick<Listing, 'cursors' | 'cells'> {
    return {
      cursors: Array.from(this.cursors.keys(), (segment) => ({ ...this.cursorOf(segment) })),
      cells: this.cells,
    };
  }

  private listLoaded(batch: CellBatch, most: number): void {
    do {
      this.writer.append();
      this.ready = false;
      this.cursor.skip++;
    } while (++this.cells < most && !batch.isFull && this.advance());
  }

  /** Moves to the next unlisted cell among the states in hand. */
  private advance(): boolean {
    const { walk, states, cursor } = this;
    try {
      while (!this.ready && this.at < states.length && this.stop === undefined) {
        if (!this.loaded) {
          walk.load(states, this.at);
          for (let skipped = 0; skipped < cursor.skip; skipped++) walk.next();
        }
        this.ready = this.loaded = walk.next();
        if (this.ready) break;
        cursor.position += sizeAt(states, this.at);
        cursor.skip = 0;
        this.at += sizeAt(states, this.at);
      }
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      this.stop = error.stop;
    }
    return this.ready;
  }

  private cursorOf(segment: number): Cursor {
    return (this.cursors[segment] ??= { position: 0, skip: 0 });
  }
}
