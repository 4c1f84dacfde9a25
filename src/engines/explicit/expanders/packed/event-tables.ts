import { bitCount } from '../../../../base/keys/bits.js';
import type { Keys } from '../../../../base/keys/key-buffer.js';
import type { Multiset } from '../../../../net/multiset.js';
import { rowStarts } from '../../../../simulation/rows.js';
import type { StateSpace } from '../../../encoding/state-space.js';
import { ceilingOf, chunksOf, LAST_ROW, ROW_HEAD, tableOf, type Chunk } from './chunks.js';

const MOST_EVENTS = 512;
const MOST_WORDS = 16;
/** Unpacking a marked place and testing its events takes about as long as this many look-ups. */
const LOOK_UPS_PER_PLACE = 4;

/**
 * Each guard of `semantics/enabled.ts` is about one place, so the key can be cut into chunks of a few fields, and a
 * table gives for each value of a chunk the events that it allows, one bit each. What all chunks allow is
 * enabled. It does this with few branches, which is what makes it quick.
 */
export class EventTables {
  /** After `load`: the number of enabled events, all tokens, and the most in one place. */
  count = 0;
  tokens = 0;
  most = 0;
  /** One bit for each event: whether it is enabled, and whether the fields have room for its change. */
  readonly enabled: Int32Array;
  readonly fitting: Int32Array;
  /** Whether they have room for that of every enabled event. */
  allFit = false;
  private readonly table: Int32Array;
  /** For each chunk: its word in the key, its shift, its mask, and where its rows begin. */
  private readonly cuts: Int32Array;
  private readonly ceilings: Int32Array;
  /** For each chunk, the row of the loaded marking. */
  private readonly rows: Int32Array;
  /** For each word of `enabled`, the chunks that have a say in it. */
  private readonly deciderStart: Int32Array;
  private readonly deciders: Int32Array;
  private readonly rowWords: number;
  private readonly eventCount: number;

  private constructor({ model, layout }: StateSpace, chunks: Chunk[], deciders: number[][]) {
    this.eventCount = model.events.length;
    this.enabled = new Int32Array(deciders.length);
    this.fitting = new Int32Array(deciders.length);
    this.rowWords = ROW_HEAD + 2 * deciders.length;
    const tables = chunks.map((chunk) => tableOf(chunk, layout, this.rowWords));
    const starts = rowStarts(tables);
    this.table = new Int32Array(starts[chunks.length]);
    tables.forEach((table, index) => this.table.set(table, starts[index]));
    this.cuts = Int32Array.from(
      chunks.flatMap(({ word, shift, bits }, index) => [1 + word, shift, 2 ** bits - 1, starts[index]]),
    );
    this.ceilings = Int32Array.from(chunks, ceilingOf);
    this.rows = new Int32Array(chunks.length);
    this.deciderStart = rowStarts(deciders);
    this.deciders = Int32Array.from(deciders.flat());
  }

  /** Tables for a space, unless it is so wide that looking only at the marked places is quicker. */
  static of(space: StateSpace, changes: readonly Multiset[]): EventTables | undefined {
    const { model, layout, sample } = space;
    if (model.events.length > MOST_EVENTS || layout.words > MOST_WORDS || layout.widths.includes(0))
      return undefined;
    const chunks = chunksOf(model, layout, changes);
    const deciders = Array.from({ length: (model.events.length + 31) >>> 5 }, (_, word) =>
      [...chunks.keys()].filter((index) =>
        chunks[index].conditions.some(({ event }) => event >>> 5 === word),
      ),
    );
    const marked = sample.frequency.reduce((sum, share) => sum + share, 1);
    const pays = chunks.length + deciders.flat().length <= LOOK_UPS_PER_PLACE * marked;
    return pays ? new EventTables(space, chunks, deciders) : undefined;
  }

  /** Takes a key in which no place overflows. Returns false if one has more tokens than the tables cover. */
  load(keys: Keys, at: number): boolean {
    const { table, cuts, rows, rowWords } = this;
    let tokens = 0;
    let most = 0;
    for (let chunk = 0; chunk < rows.length; chunk++) {
      let value = (keys[at + cuts[4 * chunk]] >>> cuts[4 * chunk + 1]) & cuts[4 * chunk + 2];
      if (value > LAST_ROW) {
        if (value > this.ceilings[chunk]) return false;
        tokens += value - LAST_ROW;
        most = Math.max(most, value);
        value = LAST_ROW;
      }
      const row = (rows[chunk] = cuts[4 * chunk + 3] + value * rowWords);
      tokens += table[row];
      const excess = table[row + 1] - most;
      most += excess & ~(excess >> 31);
    }
    this.tokens = tokens;
    this.most = most;
    this.intersect();
    return true;
  }

  private intersect(): void {
    const { table, rows, enabled, fitting, deciderStart, deciders, eventCount } = this;
    let count = 0;
    let overflowing = 0;
    for (let word = 0, i = 0; word < enabled.length; word++) {
      let allowed = eventCount - 32 * word >= 32 ? -1 : ~(-1 << eventCount);
      let fits = -1;
      for (const last = deciderStart[word + 1]; i < last; i++) {
        const column = rows[deciders[i]] + ROW_HEAD + 2 * word;
        allowed &= table[column];
        fits &= table[column + 1];
      }
      enabled[word] = allowed;
      fitting[word] = fits;
      overflowing |= allowed & ~fits;
      count += bitCount(allowed);
    }
    this.count = count;
    this.allFit = overflowing === 0;
  }
}
