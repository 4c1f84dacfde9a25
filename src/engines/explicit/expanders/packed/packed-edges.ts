import { lowestBit } from '../../../../base/keys/bits.js';
import { type KeyBuffer, type Keys, sizeAt, TAG_SHIFT } from '../../../../base/keys/key-buffer.js';
import { LIMITS } from '../../../../base/limits.js';
import type { Tally } from '../../../../cells/tally.js';
import { negated } from '../../../../net/multiset.js';
import { Changes } from '../../../encoding/changes.js';
import type { StateSpace } from '../../../encoding/state-space.js';
import type { SleepSets } from '../../../successors/sleep-sets.js';
import { EventTables } from './event-tables.js';

/**
 * Follows a cell's starters and terminators without unpacking its marking. Like the sleep sets of
 * `startsAndEnds`, whose moves it takes, it is for automata in which only the free marking restrains an event.
 */
export class PackedEdges {
  /** For each move, what it adds to each word of the marking. */
  private readonly addends: Int32Array;
  private readonly markingWords: number;
  private readonly eventCount: number;

  private constructor(
    space: StateSpace,
    private readonly tables: EventTables,
    private readonly sleepSets: SleepSets,
  ) {
    const { model, layout } = space;
    this.addends = Changes.of(
      space,
      ({ post }) => post,
      ({ pre }) => negated(pre),
    ).byWord(layout.words);
    this.markingWords = layout.words;
    this.eventCount = model.events.length;
  }

  static of(space: StateSpace, sleepSets: SleepSets): PackedEdges | undefined {
    const posts = space.model.events.map(({ post }) => post);
    const tables = EventTables.of(space, posts);

    return tables && new PackedEdges(space, tables, sleepSets);
  }

  /**
   * Appends a cell's targets and counts it, as the general walk would. It returns false and does nothing for
   * a 0-cell, which may set a record, and where a place is too full for its field or the dimension at its limit.
   */
  readonly expand = (keys: Keys, at: number, out: KeyBuffer, tally: Tally): boolean => {
    const { tables, sleepSets, eventCount } = this;
    const { enabled, fitting } = tables;
    const first = at + 1 + this.markingWords;
    const end = at + sizeAt(keys, at);
    if (first === end || end - first >= LIMITS.dimension || keys[first] < 0 || !tables.load(keys, at))
      return false;
    for (let i = first; i < end; i++) if (((fitting[keys[i] >>> 5] >>> keys[i]) & 1) === 0) return false;

    const tag = keys[at] >>> TAG_SHIFT;
    out.reserve((tables.count + end - first) * (end - at + 1));
    for (let word = 0; word < enabled.length; word++) {
      for (let bits = enabled[word]; bits !== 0; bits &= bits - 1) {
        const event = 32 * word + lowestBit(bits);
        if (!sleepSets.skips(tag, eventCount + event)) this.start(keys, at, end, event, out);
      }
    }
    for (let i = first; i < end; i++) {
      if (i + 1 < end && keys[i + 1] === keys[i]) continue;
      if (!sleepSets.skips(tag, keys[i])) this.terminate(keys, at, end, i, out);
      tally.terminators++;
    }
    tally.starters += tables.count;
    tally.addCells(end - first, 1);
    return true;
  };

  private start(keys: Keys, at: number, end: number, event: number, out: KeyBuffer): void {
    const { words } = out;
    let next = this.move(keys, at, this.eventCount + event, end - at, out);
    let i = at + 1 + this.markingWords;
    for (; i < end && keys[i] <= event; i++) words[next++] = keys[i];
    words[next++] = event;
    for (; i < end; i++) words[next++] = keys[i];
    out.end = next;
  }

  /** `ended` is the offset of the event in `keys`. */
  private terminate(keys: Keys, at: number, end: number, ended: number, out: KeyBuffer): void {
    const { words } = out;
    let next = this.move(keys, at, keys[ended], end - at - 2, out);
    for (let i = at + 1 + this.markingWords; i < end; i++) if (i !== ended) words[next++] = keys[i];
    out.end = next;
  }

  /** Begins a key of this length with the marking after a move, and returns where its conclist goes. */
  private move(keys: Keys, at: number, move: number, length: number, { words, end }: KeyBuffer): number {
    const { addends, markingWords } = this;
    words[end] = length | (this.sleepSets.tagOf[move] << TAG_SHIFT);
    for (let i = 0; i < markingWords; i++)
      words[end + 1 + i] = (keys[at + 1 + i] + addends[move * markingWords + i]) | 0;
    return end + 1 + markingWords;
  }
}
