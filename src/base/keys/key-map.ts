import { type Keys, sizeAt } from './key-buffer.js';
import { KeyTable } from './key-table.js';
import { reaching } from './words.js';

/** A map of fixed size from non-empty keys to 32-bit numbers. */
export class KeyMap {
  readonly table: KeyTable;
  /** Indexed by half a key's offset: no key takes fewer than two words. */
  private values: Int32Array = new Int32Array(0);

  constructor(bytes: number, keyWords: number) {
    this.table = new KeyTable((2 * bytes) / 3, keyWords);
  }

  /** The key's value, or -1. */
  get(keys: Keys, at: number): number {
    const offset = this.table.find(keys, at);
    return offset < 0 ? -1 : this.values[offset >>> 1];
  }

  /** Returns false, and changes nothing, if the map is full. */
  set(keys: Keys, at: number, value: number): boolean {
    if (!this.table.hasRoom(sizeAt(keys, at), 1)) return false;
    const index = this.table.add(keys, at) >>> 1;
    this.values = reaching(this.values, index + 1, (this.table.capacity >>> 1) + 1);
    this.values[index] = value;
    return true;
  }

  clear(): void {
    this.table.clear();
  }
}
