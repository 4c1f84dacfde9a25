import { KeyBuffer, type Keys } from '../../base/keys/key-buffer.js';
import { KeyMap } from '../../base/keys/key-map.js';
import { readNatural, skipNatural, writeNatural } from '../../base/keys/words.js';
import { negated, type Multiset, type Term } from '../../net/multiset.js';
import type { MarkingDependentArcs, Memory } from '../../semantics/memory.js';
import { Changes } from '../encoding/changes.js';
import type { StateSpace } from '../encoding/state-space.js';

/** It starts over at this many, so that a net with ever new memories stays in bounds. */
const MOST_MEMORIES = 4096;
const TABLE_BYTES = 1 << 21;
const DISABLED = 0;

/** In `changes`. */
export const [CONSUME, PRODUCE] = [0, 1];

/** A running event of a G-net, with all that a walk needs of it. */
export class InternedMemory implements Memory {
  readonly changes: Changes;
  /** As it stands in a key: the event, and if its weights can vary two lists of (place, tokens), each after its length. */
  readonly words: Int32Array;
  /** Whether `start` has had its look at the limits. */
  isChecked = false;

  constructor(
    event: number,
    readonly pre: Multiset,
    readonly post: Multiset,
    { model, layout }: StateSpace,
  ) {
    const words = new Int32Array(3 + 3 * (pre.length + post.length));
    let end = 1;
    words[0] = event;
    for (const terms of model.events[event].weights ? [pre, post] : []) {
      words[end++] = terms.length;
      for (const [place, tokens] of terms) {
        words[end] = place;
        end = writeNatural(words, end + 1, tokens);
      }
    }
    this.words = words.slice(0, end);
    this.changes = new Changes(layout, [negated(pre), post]);
  }
}

/**
 * A memory depends only on the places that its weights look at (`semantics/memory.ts`), and few of their values occur.
 * So weights are evaluated once for each, and a memory in a key is recognised rather than read.
 */
export class MemoryTable {
  private memories: (InternedMemory | undefined)[] = [undefined];
  private readonly byWords = new KeyMap(TABLE_BYTES, 8);
  private readonly byTokens = new KeyMap(TABLE_BYTES, 3);
  /** By event: the memory last seen in a key, which is the only one if its weights are constant. */
  private readonly latest: (InternedMemory | undefined)[];
  /** By event, the places that decide its memory and whether it has one. */
  private readonly deciding: Int32Array[];
  /** By event, what those places held when it was last asked, and the answer. */
  private readonly lastTokens: Float64Array[];
  private readonly lastStarted: (InternedMemory | undefined)[];
  private readonly key = new KeyBuffer();

  constructor(private readonly space: StateSpace) {
    const { events } = space.model;
    this.latest = events.map(() => undefined);
    this.deciding = events.map(({ weights }) =>
      Int32Array.from(new Set(weights && [...weights.observed, ...weights.varyingInputs])),
    );
    this.lastTokens = this.deciding.map(({ length }) => new Float64Array(length));
    this.lastStarted = [...this.latest];
  }

  /** What an event that passes its guards would remember in this marking, unless it lacks tokens. */
  ofStarting(event: number, tokens: Float64Array): InternedMemory | undefined {
    const { weights } = this.space.model.events[event];
    if (weights === undefined) return this.ofConstant(event);
    const places = this.deciding[event];
    const last = this.lastTokens[event];
    let isSame = this.lastStarted[event] !== undefined;
    for (let i = 0; i < places.length; i++) {
      isSame &&= last[i] === tokens[places[i]];
      last[i] = tokens[places[i]];
    }
    return isSame ? this.lastStarted[event] : (this.lastStarted[event] = this.lookUp(event, weights, tokens));
  }

  private lookUp(
    event: number,
    weights: MarkingDependentArcs,
    tokens: Float64Array,
  ): InternedMemory | undefined {
    const places = this.deciding[event];
    const key = this.key.reserve(2 + 2 * places.length);
    let end = 2;
    for (let i = 0; i < places.length; i++) end = writeNatural(key, end, tokens[places[i]]);
    key[0] = end - 1;
    key[1] = event;
    const known = this.byTokens.get(key, 0);
    if (known >= 0) return this.memories[known];
    const found = weights.evaluate(tokens);
    const memory = found && new InternedMemory(event, found.pre, found.post, this.space);
    this.keep(this.byTokens, key, memory);
    // In a deep net the cell that this start leads to comes next.
    this.latest[event] = memory;
    return memory;
  }

  /** The running event at an offset of a key. */
  ofRunning(keys: Keys, from: number): InternedMemory {
    const event = keys[from];
    const latest = this.latest[event];
    if (latest && isAt(latest.words, keys, from)) return latest;
    if (!this.space.model.events[event].weights) return this.ofConstant(event);
    let at = from + 1;
    for (let list = 0; list < 2; list++)
      for (let count = keys[at++]; count > 0; count--) at = skipNatural(keys, at + 1);
    const key = this.key.reserve(1 + at - from);
    key[0] = at - from;
    for (let i = from; i < at; i++) key[1 + i - from] = keys[i];
    const known = this.byWords.get(key, 0);
    if (known >= 0) return (this.latest[event] = this.memories[known]!);
    at = from + 1;
    const readTerms = (): Multiset => {
      const terms: Term[] = [];
      for (let count = keys[at++]; count > 0; count--, at = skipNatural(keys, at + 1))
        terms.push([keys[at], readNatural(keys, at + 1)]);
      return terms;
    };
    const memory = new InternedMemory(event, readTerms(), readTerms(), this.space);
    this.keep(this.byWords, key, memory);
    return (this.latest[event] = memory);
  }

  private ofConstant(event: number): InternedMemory {
    const { pre, post } = this.space.model.events[event];
    return (this.latest[event] ??= new InternedMemory(event, pre, post, this.space));
  }

  private keep(index: KeyMap, key: Keys, memory: InternedMemory | undefined): void {
    if (
      index.set(key, 0, memory ? this.memories.push(memory) - 1 : DISABLED) &&
      this.memories.length < MOST_MEMORIES
    )
      return;
    this.byWords.clear();
    this.byTokens.clear();
    this.memories = [undefined];
  }
}

/** No memory's words begin with another's, so the first difference comes before the key ends. */
function isAt(words: Int32Array, keys: Keys, at: number): boolean {
  for (let i = 1; i < words.length; i++) if (words[i] !== keys[at + i]) return false;
  return true;
}
