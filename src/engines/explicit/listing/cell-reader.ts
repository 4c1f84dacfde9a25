import { type Keys, sizeAt } from '../../../base/keys/key-buffer.js';
import { Halt, type Stop } from '../../../base/stop.js';
import type { Cursor } from '../checkpoint.js';
import type { Walk } from '../../successors/walk.js';

/** The states discovered so far. */
export interface StateSource {
  /** For each segment, its index and its length. */
  readonly lengths: readonly (readonly [number, number])[];
  read(segment: number, position: number): Promise<Keys>;
}

/**
 * Takes a walk through the cells of the discovered states. It is a second reader of the log with cursors of its own,
 * so it can pause inside a marking, resume there, or read a finished store again.
 */
export class CellReader {
  /** Set once a state's cells cannot be walked. */
  stop: Stop | undefined;
  private readonly cursors: Cursor[];
  private cursor: Cursor = { position: 0, skip: 0 };
  private states: Keys = new Int32Array(0);
  private at = 0;
  private loaded = false;
  /** Whether the walk stands on a cell that is not passed yet. */
  private ready = false;

  constructor(
    readonly walk: Walk,
    cursors: Cursor[] = [],
  ) {
    this.cursors = structuredClone(cursors);
  }

  /** Whether the source has a cell that is not passed yet. The walk then stands on it. */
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

  /** Is done with the cell that the walk stands on. */
  pass(): void {
    this.ready = false;
    this.cursor.skip++;
  }

  /** Like `hasMore`, among the states in hand. */
  advance(): boolean {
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

  savedCursors(): Cursor[] {
    return Array.from(this.cursors.keys(), (segment) => ({ ...this.cursorOf(segment) }));
  }

  private cursorOf(segment: number): Cursor {
    return (this.cursors[segment] ??= { position: 0, skip: 0 });
  }
}
