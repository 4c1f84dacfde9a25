import { lowestBit } from '../../base/keys/bits.js';
import { type KeyBuffer, type Keys, sizeAt } from '../../base/keys/key-buffer.js';
import { readNatural, skipNatural, sortPrefix, writeNatural } from '../../base/keys/words.js';
import { LIMITS } from '../../base/limits.js';
import type { Multiset } from '../../net/multiset.js';
import { tooManyTokens } from '../../semantics/finiteness.js';
import { Marking } from '../../semantics/marking.js';
import type { Model } from '../../semantics/model.js';
import type { Changes } from './changes.js';
import type { Layout } from './layout.js';

/** An overflow word holds a place and up to this many tokens; with this many, the true count follows. */
const ESCAPE = 255;

/**
 * Reads a marking from a key, and writes the keys of its neighbours.
 * A key starts with the bit fields of the layout. A place too full for its field holds 0 there, and gets a
 * negative overflow word after the fields, in place order. So each marking has exactly one key, and no
 * bound has to be known in advance.
 */
export class PackedMarking extends Marking {
  private readonly packed: Int32Array;
  private readonly overflowing: Int32Array;
  private overflowCount = 0;

  constructor(
    private readonly model: Model,
    private readonly layout: Layout,
  ) {
    super(model.placeCount);
    this.packed = new Int32Array(layout.words);
    this.overflowing = new Int32Array(model.placeCount);
  }

  /** Returns the offset of whatever follows the marking in the key. Leaves `marked` in place order. */
  load(keys: Keys, at: number): number {
    this.clear();
    const { tokens, marked, packed } = this;
    const { words, owner, shift, most } = this.layout;
    let size = 0;
    for (let i = 0; i < words; i++) {
      let bits = (packed[i] = keys[at + 1 + i]);
      while (bits !== 0) {
        const place = owner[32 * i + lowestBit(bits)];
        const held = (bits >>> shift[place]) & most[place];
        bits ^= held << shift[place];
        tokens[place] = held;
        marked[size++] = place;
      }
    }
    this.size = size;
    this.overflowCount = 0;
    const next = at + 1 + words;
    const end = at + sizeAt(keys, at);
    return next < end && keys[next] < 0 ? this.loadOverflow(keys, next, end) : next;
  }

  /** Starts a key for this marking after an event's change. The caller appends `extra` more words. */
  append(out: KeyBuffer, changes: Changes, event: number, extra: number): void {
    if (this.overflowCount !== 0 || !this.fits(changes, event)) {
      return this.appendChanged(out, changes.terms[event], extra);
    }
    const { packed } = this;
    const { start, word, addend } = changes;
    const length = packed.length;
    const words = out.reserve(1 + length + extra);
    const first = out.end + 1;
    words[first - 1] = length + extra;
    for (let i = 0; i < length; i++) words[first + i] = packed[i];
    for (let i = start[event], end = start[event + 1]; i < end; i++) words[first + word[i]] += addend[i];
    out.end = first + length;
  }

  /** Like `append`, for any change, and whether or not places overflow. */
  appendChanged(out: KeyBuffer, change: Multiset, extra: number): void {
    const { tokens, packed, overflowing, overflowCount } = this;
    const { word, shift, most } = this.layout;
    const words = out.reserve(1 + packed.length + 3 * (overflowCount + change.length) + extra);
    const first = out.end + 1;
    for (let i = 0; i < packed.length; i++) words[first + i] = packed[i];
    let end = first + packed.length;
    let kept = 0;
    for (let i = 0; i <= change.length; i++) {
      const place = i < change.length ? change[i][0] : tokens.length;
      for (; kept < overflowCount && overflowing[kept] <= place; kept++) {
        if (overflowing[kept] < place)
          end = writeOverflow(words, end, overflowing[kept], tokens[overflowing[kept]]);
      }
      if (i === change.length) break;
      const held = tokens[place] + change[i][1];
      if (held > LIMITS.tokens) throw tooManyTokens(this.model, place);
      if (held > most[place]) end = writeOverflow(words, end, place, held);
      if (most[place] === 0) continue;
      const others = words[first + word[place]] & ~(most[place] << shift[place]);
      words[first + word[place]] = held > most[place] ? others : others | (held << shift[place]);
    }
    words[first - 1] = end - first + extra;
    out.end = end;
  }

  private fits({ ceilings }: Changes, event: number): boolean {
    const { start, place, tokens: ceiling } = ceilings;
    for (let i = start[event], end = start[event + 1]; i < end; i++) {
      if (this.tokens[place[i]] > ceiling[i]) return false;
    }
    return true;
  }

  private loadOverflow(keys: Keys, from: number, end: number): number {
    let at = from;
    while (at < end && keys[at] < 0) {
      const entry = ~keys[at++];
      const place = entry >>> 8;
      this.tokens[place] = entry & ESCAPE;
      if ((entry & ESCAPE) === ESCAPE) {
        this.tokens[place] = readNatural(keys, at);
        at = skipNatural(keys, at);
      }
      this.marked[this.size++] = this.overflowing[this.overflowCount++] = place;
    }
    sortPrefix(this.marked, this.size);
    return at;
  }
}

function writeOverflow(words: Int32Array, at: number, place: number, tokens: number): number {
  words[at] = ~((place << 8) | Math.min(tokens, ESCAPE));
  return tokens < ESCAPE ? at + 1 : writeNatural(words, at + 1, tokens);
}
