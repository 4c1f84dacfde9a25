import { bitCount, lowestBit } from '../base/bits.js';
import { HINT_SHIFT, type KeyBuffer, type Keys, sizeAt } from '../base/key-buffer.js';
import type { Changes } from './changes.js';
import { type Chunk, CHUNK_BITS, chunksOf, ROW_HEAD, tableOf } from './chunks.js';
import type { Diamonds } from './diamonds.js';
import { rowStarts } from './rows.js';
import type { Space } from './space.js';

const MOST_EVENTS = 512;
const MOST_WORDS = 16;
/** Unpacking a marked place and testing its events takes about as long as this many look-ups. */
const LOOK_UPS_PER_PLACE = 4;

/**
 * Fires events on a marking without unpacking it. The key is cut into chunks of a few fields, and a table
 * gives for each value of a chunk the events that it allows, one bit each. What all chunks allow is enabled.
 * It does this with few branches, which is what makes it quick.
 */
export class FiringTables {
  /** After `load`: the number of enabled events, all tokens, and the most in one place. */
  count = 0;
  tokens = 0;
  most = 0;
  /** One bit for each event. */
  private readonly enabled: Int32Array;
  private readonly table: Int32Array;
  /** For each chunk: its word in the key, its shift, its mask, and where its rows begin. */
  private readonly cuts: Int32Array;
  /** For each chunk, the row of the loaded marking. */
  private readonly rows: Int32Array;
  /** For each word of `enabled`, the chunks that have a say in it. */
  private readonly voterStart: Int32Array;
  private readonly voters: Int32Array;
  /** For each event, what it adds to each word of a key. */
  private readonly addends: Int32Array;
  private readonly keyWords: number;
  private readonly rowWords: number;
  private readonly eventCount: number;

  private constructor({ model, layout }: Space, effects: Changes, chunks: Chunk[], voters: number[][]) {
    this.eventCount = model.events.length;
    this.keyWords = layout.words;
    this.enabled = new Int32Array(voters.length);
    this.rowWords = ROW_HEAD + 2 * voters.length;
    const tables = chunks.map((chunk) => tableOf(chunk, layout, this.rowWords));
    const starts = rowStarts(tables);
    this.table = new Int32Array(starts[chunks.length]);
    tables.forEach((table, index) => this.table.set(table, starts[index]));
    this.cuts = Int32Array.from(
      chunks.flatMap(({ word, shift, bits }, index) => [1 + word, shift, 2 ** bits - 1, starts[index]]),
    );
    this.rows = new Int32Array(chunks.length);
    this.voterStart = rowStarts(voters);
    this.voters = Int32Array.from(voters.flat());
    this.addends = new Int32Array(this.eventCount * layout.words);
    for (let event = 0; event < this.eventCount; event++) {
      for (let i = effects.start[event]; i < effects.start[event + 1]; i++) {
        this.addends[event * layout.words + effects.word[i]] = effects.addend[i];
      }
    }
  }

  /** Tables for a space, unless it is so wide that looking only at the marked places is quicker. */
  static of(space: Space, effects: Changes): FiringTables | undefined {
    const { model, layout, sample } = space;
    if (model.events.length > MOST_EVENTS || layout.words > MOST_WORDS || layout.widths.includes(0))
      return undefined;
    const chunks = chunksOf(model, layout);
    const voters = Array.from({ length: (model.events.length + 31) >>> 5 }, (_, word) =>
      [...chunks.keys()].filter((index) =>
        chunks[index].conditions.some(({ event }) => event >>> 5 === word),
      ),
    );
    const marked = sample.frequency.reduce((sum, share) => sum + share, 1);
    const pays = chunks.length + voters.flat().length <= LOOK_UPS_PER_PLACE * marked;
    return pays ? new FiringTables(space, effects, chunks, voters) : undefined;
  }

  /** Returns false if the marking, or one of its successors, has more tokens in a place than the tables cover. */
  load(keys: Keys, at: number): boolean {
    if (sizeAt(keys, at) !== 1 + this.keyWords) return false;
    const { table, cuts, rows, rowWords } = this;
    let tokens = 0;
    let most = 0;
    for (let chunk = 0; chunk < rows.length; chunk++) {
      const value = (keys[at + cuts[4 * chunk]] >>> cuts[4 * chunk + 1]) & cuts[4 * chunk + 2];
      if (value >>> CHUNK_BITS !== 0) return false;
      const row = (rows[chunk] = cuts[4 * chunk + 3] + value * rowWords);
      tokens += table[row];
      const excess = table[row + 1] - most;
      most += excess & ~(excess >> 31);
    }
    this.tokens = tokens;
    this.most = most;
    return this.vote();
  }

  /** Appends the successors of the loaded marking. */
  fire(keys: Keys, at: number, diamonds: Diamonds, out: KeyBuffer): void {
    const { enabled, addends, keyWords } = this;
    const { hintOf } = diamonds;
    const words = out.reserve(this.count * (1 + keyWords));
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

  private vote(): boolean {
    const { table, rows, enabled, voterStart, voters, eventCount } = this;
    let count = 0;
    for (let word = 0, i = 0; word < enabled.length; word++) {
      let allowed = eventCount - 32 * word >= 32 ? -1 : ~(-1 << eventCount);
      let fitting = -1;
      for (const last = voterStart[word + 1]; i < last; i++) {
        const column = rows[voters[i]] + ROW_HEAD + 2 * word;
        allowed &= table[column];
        fitting &= table[column + 1];
      }
      if ((allowed & ~fitting) !== 0) return false;
      enabled[word] = allowed;
      count += bitCount(allowed);
    }
    this.count = count;
    return true;
  }
}
