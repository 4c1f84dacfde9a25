import { lowestBit } from '../../../../base/keys/bits.js';
import { type KeyBuffer, type Keys, sizeAt, TAG_SHIFT } from '../../../../base/keys/key-buffer.js';
import type { Changes } from '../../../encoding/changes.js';
import type { StateSpace } from '../../../encoding/state-space.js';
import type { SleepSets } from '../../../successors/sleep-sets.js';
import { EventTables } from './event-tables.js';

/** A firing adds a constant to each field. While no field overflows, that is one addition for each packed word. */
export class PackedFiring {
  private readonly addends: Int32Array;

  private constructor(
    readonly tables: EventTables,
    private readonly sleepSets: SleepSets,
    private readonly keyWords: number,
    effects: Changes,
  ) {
    this.addends = effects.byWord(keyWords);
  }

  static of(space: StateSpace, effects: Changes, sleepSets: SleepSets): PackedFiring | undefined {
    const tables = EventTables.of(space, effects.terms);
    return tables && new PackedFiring(tables, sleepSets, space.layout.words, effects);
  }

  /** Returns false if the marking, or one of its successors, has more tokens in a place than the tables cover. */
  load(keys: Keys, at: number): boolean {
    return sizeAt(keys, at) === 1 + this.keyWords && this.tables.load(keys, at) && this.tables.allFit;
  }

  /** Appends the successors of the loaded marking. */
  fire(keys: Keys, at: number, out: KeyBuffer): void {
    const { addends, keyWords, sleepSets } = this;
    const { enabled, count } = this.tables;
    const { tagOf } = sleepSets;
    const words = out.reserve(count * (1 + keyWords));
    let { end } = out;
    for (let word = 0; word < enabled.length; word++) {
      let bits = enabled[word] & ~sleepSets.skippedBits(keys[at] >>> TAG_SHIFT, word);
      for (; bits !== 0; bits &= bits - 1) {
        const event = 32 * word + lowestBit(bits);
        words[end++] = keyWords | (tagOf[event] << TAG_SHIFT);
        for (let i = 0; i < keyWords; i++)
          words[end++] = (keys[at + 1 + i] + addends[event * keyWords + i]) | 0;
      }
    }
    out.end = end;
  }
}
