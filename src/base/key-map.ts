import { type Keys, sizeAt } from './key-buffer.js';
import { KeyTable } from './key-table.js';

/** A map of fixed size from non-empty keys to 32-bit numbers. */
export class KeyMap {
  readonly table: KeyTable;
  /** Indexed by half a key's offset: no key takes fewer than two words. */
  private readonly values: Int32Array;

  constructor(bytes: number, keyWords: number) {
    this.table = new KeyTable((2 * bytes) / 3, keyWords);
    this.values = new Int32Array((this.table.arena.length >>> 1) + 1);
  }

  /** The key's value, or -1. */
  get(keys: Keys, at: number): number {
    const offset = this.table.find(keys, at);
    return offset < 0 ? -1 : this.values[offset >>> 1];
  }

  /** Returns false, and changes nothing, if the map is full. */
  set(keys: Keys, at: number, value: number): boolean {
    if (!this.table.hasRoom(sizeAt(keys, at), 1)) return false;
    this.values[this.table.add(keys, at) >>> 1] = value;
    return true;
  }

  clear(): void {
    this.table.clear();
  }
}
