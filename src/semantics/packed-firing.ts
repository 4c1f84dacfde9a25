import { lowestBit } from '../base/bits.js';
import { HINT_SHIFT, type KeyBuffer, type Keys, sizeAt } from '../base/key-buffer.js';
import type { Changes } from './changes.js';
import type { Diamonds } from './diamonds.js';
import { EventTables } from './event-tables.js';
import type { Space } from './space.js';

/** Fires events on a marking without unpacking it. */
export class PackedFiring {
  private readonly addends: Int32Array;

  private constructor(
    readonly tables: EventTables,
    private readonly diamonds: Diamonds,
    private readonly keyWords: number,
    effects: Changes,
  ) {
    this.addends = effects.byWord(keyWords);
  }

  static of(space: Space, effects: Changes, diamonds: Diamonds): PackedFiring | undefined {
    const tables = EventTables.of(space, effects.terms);
    return tables && new PackedFiring(tables, diamonds, space.layout.words, effects);
  }

  /** Returns false if the marking, or one of its successors, has more tokens in a place than the tables cover. */
  load(keys: Keys, at: number): boolean {
    return sizeAt(keys, at) === 1 + this.keyWords && this.tables.load(keys, at) && this.tables.allFit;
  }

  /** Appends the successors of the loaded marking. */
  fire(keys: Keys, at: number, out: KeyBuffer): void {
    const { addends, keyWords, diamonds } = this;
    const { enabled, count } = this.tables;
    const { hintOf } = diamonds;
    const words = out.reserve(count * (1 + keyWords));
    let { end } = out;
    for (let word = 0; word < enabled.length; word++) {
      let bits = enabled[word] & ~diamonds.skippedBits(keys[at] >>> HINT_SHIFT, word);
      for (; bits !== 0; bits &= bits - 1) {
        const event = 32 * word + lowestBit(bits);
        words[end++] = keyWords | (hintOf[event] << HINT_SHIFT);
        for (let i = 0; i < keyWords; i++)
          words[end++] = (keys[at + 1 + i] + addends[event * keyWords + i]) | 0;
      }
    }
    out.end = end;
  }
}
