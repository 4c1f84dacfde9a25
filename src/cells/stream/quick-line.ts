import { KeyBuffer } from '../../base/keys/key-buffer.js';
import { KeyMap } from '../../base/keys/key-map.js';
import { LIMITS } from '../../base/limits.js';
import type { Term } from '../../net/multiset.js';
import { compareMemories, type Memory } from '../../semantics/memory.js';
import { TERMINATOR, type CellBatch } from '../batch.js';
import type { Header, Vocabulary } from '../header.js';
import { ID_WORDS } from '../ids/cell-ids.js';
import { extendId, ID_PATTERN } from '../ids/id-words.js';
import { LabelFinder, NO_MATCH, Phrases } from './phrases.js';

const TEXTS = [
  '{"type":"cell","id":"',
  '","marking":{',
  '},"conclist":[',
  '],"starters":[',
  '],"terminators":[',
  ']}\n',
  '{"events":[',
  '],"to":"',
  '],"at":[',
  '],"memory":[',
  '{"pre":{',
  '},"post":{',
];
const [CELL, MARKING, CONCLIST, STARTERS, TERMINATORS, END, EDGE, TO, AT, MEMORY, PRE, POST] = TEXTS.keys();
const [COMMA, QUOTE, CLOSE_LIST, CLOSE_OBJECT, ZERO] = Buffer.from(',"]}0');
const ID_CHARACTERS = Uint8Array.from(
  { length: 256 },
  (_, byte) => +ID_PATTERN.test(`a${String.fromCharCode(byte)}`),
);
const MOST_MEMORIES = 10_000;

/** The high bit of each byte that is a lower-case letter or a digit. */
function plainBytes(word: number): number {
  const low = word & 0x7f7f7f7f;
  return (((low + 0x1f1f1f1f) & ~(low + 0x05050505)) | ((low + 0x50505050) & ~(low + 0x46464646))) & ~word;
}

/**
 * Reads a cell line straight from bytes into a batch, if it is exactly what hdaflow would write. It never complains: any
 * other line, valid or not, is left to `CellLineReader`. Each step moves `at` on, or says false.
 */
export class QuickLineReader {
  private view!: DataView;
  private batch!: CellBatch;
  private at = 0;
  /** Of the cell in hand. */
  private places = 0;
  private dimension = 0;
  private edges = 0;
  private readonly texts = new Phrases(TEXTS);
  private readonly placeFinder: LabelFinder;
  private readonly eventFinder: LabelFinder;
  /** The same labels, with guesses of their own for starters. */
  private readonly starterFinder: LabelFinder;
  private readonly mostEvents: number;
  private readonly hasMemory: boolean;
  private readonly isSymmetric: boolean;
  private readonly memories: Memory[] = [];
  private readonly memoryNumbers = new KeyMap(1 << 22, 8);
  private readonly memoryKey = new KeyBuffer();

  constructor({ rules, symmetric }: Header, { places, transitions, hasMemory }: Vocabulary) {
    this.placeFinder = new LabelFinder(places, ':');
    this.eventFinder = new LabelFinder(transitions, '');
    this.starterFinder = new LabelFinder(transitions, '');
    this.mostEvents = Math.min(rules.maxDim ?? Infinity, LIMITS.dimension);
    this.hasMemory = hasMemory;
    this.isSymmetric = symmetric;
  }

  turnTo(view: DataView, batch: CellBatch): void {
    if (this.view !== view) this.view = view;
    if (this.batch !== batch) this.batch = batch;
  }

  /** Fills the batch's next cell from a line that ends in a line break, and says whether it could. The caller then finishes it. */
  readonly read = (from: number, to: number): boolean => {
    const { batch } = this;
    const idsEnd = batch.ids.end;
    // Every place, event and edge takes some bytes.
    batch.reserve((to - from) >>> 2, (to - from) >>> 1, (to - from) >>> 4);
    batch.ids.reserve(((to - from) >>> 1) + 8);
    this.at = from;
    this.places = this.dimension = this.edges = 0;
    batch.id[batch.size] = idsEnd;
    const isRead =
      this.text(CELL) &&
      this.id() &&
      this.text(MARKING) &&
      this.marking() &&
      this.text(CONCLIST) &&
      this.conclist() &&
      this.text(STARTERS) &&
      this.starters() &&
      this.text(TERMINATORS) &&
      this.terminators() &&
      this.text(END);
    if (!isRead) batch.ids.end = idsEnd;
    return isRead;
  };

  finish(): void {
    this.batch.finishCell(this.places, this.dimension, this.edges);
  }

  private readonly text = (text: number): boolean => {
    const isThere = this.texts.isAt(text, this.view, this.at);
    this.at += this.texts.length[text];
    return isThere;
  };

  private readonly take = (byte: number): boolean => {
    const isThere = this.view.getUint8(this.at) === byte;
    if (isThere) this.at++;
    return isThere;
  };

  private isNext(byte: number): boolean {
    return this.view.getUint8(this.at) === byte;
  }

  /** Up to 15 digits, with no zero in front; else -1. */
  private readonly natural = (): number => {
    const { view } = this;
    let { at } = this;
    let value = view.getUint8(at++) - ZERO;
    if (value < 0 || value > 9) return -1;
    for (let digit; value > 0 && value < 1e14 && (digit = view.getUint8(at) - ZERO) >= 0 && digit <= 9; at++)
      value = 10 * value + digit;
    this.at = at;
    return value;
  };

  private readonly id = (): boolean => {
    const { view, at } = this;
    const { words, end } = this.batch.ids;
    let plain = -1;
    for (let i = 0; i < ID_WORDS; i++)
      plain &= plainBytes((words[end + 1 + i] = view.getInt32(at + 4 * i, true)));
    if ((plain | 0x7f7f7f7f) !== -1 || view.getUint8(at + 4 * ID_WORDS) !== QUOTE) return this.anyId();
    words[end] = ID_WORDS;
    this.batch.ids.end += 1 + ID_WORDS;
    this.at += 4 * ID_WORDS;
    return true;
  };

  private anyId(): boolean {
    const { view, at } = this;
    const { ids } = this.batch;
    const first = view.getUint8(at);
    if (!ID_CHARACTERS[first] || '.:~-'.includes(String.fromCharCode(first))) return false;
    const offset = ids.end;
    ids.words[ids.end++] = 1;
    ids.words[ids.end++] = first;
    for (let byte; ID_CHARACTERS[(byte = view.getUint8(++this.at))] === 1;) extendId(ids, offset, byte);
    return this.at - at <= LIMITS.cellId;
  }

  /** A label's number, or NO_MATCH. */
  private label(finder: LabelFinder, before: number): number {
    const label = finder.find(this.view, this.at, before);
    if (label !== NO_MATCH) this.at += finder.phrases.length[label];
    return label;
  }

  private readonly marking = (): boolean => {
    const { batch, placeFinder } = this;
    const first = batch.markingStart[batch.size];
    let next = first;
    let before = -1;
    if (this.isNext(CLOSE_OBJECT)) return true;
    do {
      const place = this.label(placeFinder, before);
      if (place <= before || (batch.tokens[next] = this.natural()) <= 0) return false;
      batch.place[next++] = before = place;
    } while (this.take(COMMA));
    this.places = next - first;
    return true;
  };

  private readonly conclist = (): boolean => {
    const { batch } = this;
    const first = batch.eventStart[batch.size];
    for (let before = -1; this.dimension === 0 ? !this.isNext(CLOSE_LIST) : this.take(COMMA);) {
      const event = this.label(this.eventFinder, before);
      if (event === NO_MATCH || (event < before && !this.isSymmetric)) return false;
      batch.event[first + this.dimension++] = before = event;
    }
    if (this.hasMemory && !this.text(MEMORY)) return false;
    for (let at = 0; at < this.dimension && this.hasMemory; at++) {
      const memory = at === 0 || this.take(COMMA) ? this.memory(batch.event[first + at]) : undefined;
      if (
        !memory ||
        (at > 0 && !this.isSymmetric && this.compare(at - 1, batch.event[first + at], memory) > 0)
      )
        return false;
      batch.memory[first + at] = memory;
    }
    return this.dimension <= this.mostEvents;
  };

  private readonly starters = (): boolean => {
    const { batch, hasMemory, isSymmetric, dimension } = this;
    if (this.isNext(CLOSE_LIST)) return true;
    let event = -1;
    do {
      if (!this.text(EDGE) || (event = this.label(this.starterFinder, event)) === NO_MATCH) return false;
      const stated = hasMemory || isSymmetric ? (this.text(AT) ? this.natural() : -1) : 0;
      const memory = hasMemory && stated >= 0 && this.text(MEMORY) ? this.memory(event) : undefined;
      if (stated < 0 || stated > dimension || (hasMemory && !memory)) return false;
      let at = isSymmetric ? stated : dimension;
      while (!isSymmetric && at > 0 && this.compare(at - 1, event, memory) > 0) at--;
      if (memory) batch.edgeMemory[batch.edgeStart[batch.size] + this.edges] = memory;
      if ((hasMemory && at !== stated) || !this.target(event, at)) return false;
    } while (this.take(COMMA));
    return true;
  };

  /** Joint terminators are left to the general reader. */
  private readonly terminators = (): boolean => {
    const { batch, view, dimension } = this;
    const { phrases } = this.eventFinder;
    const first = batch.eventStart[batch.size];
    if (this.isNext(CLOSE_LIST)) return true;
    let at = -1;
    do {
      if (!this.text(EDGE)) return false;
      const before = at;
      if (this.hasMemory || this.isSymmetric) {
        const event = this.label(this.eventFinder, -1);
        at = event !== NO_MATCH && this.text(AT) ? this.natural() : -1;
        if (
          at < 0 ||
          at >= dimension ||
          batch.event[first + at] !== event ||
          !this.endsRun(at) ||
          (at <= before && this.hasEnded(at))
        )
          return false;
      } else {
        while (
          ++at < dimension &&
          !(this.endsRun(at) && phrases.isAt(batch.event[first + at], view, this.at))
        );
        if (at === dimension) return false;
        this.at += phrases.length[batch.event[first + at]];
      }
      if (!this.target(TERMINATOR, at)) return false;
    } while (this.take(COMMA));
    return true;
  };

  private hasEnded(at: number): boolean {
    const { edgeEvent, edgeAt, edgeStart, size } = this.batch;
    for (let edge = edgeStart[size]; edge < edgeStart[size] + this.edges; edge++)
      if (edgeEvent[edge] === TERMINATOR && edgeAt[edge] === at) return true;
    return false;
  }

  private readonly target = (event: number, at: number): boolean => {
    const { batch } = this;
    batch.setEdge(batch.edgeStart[batch.size] + this.edges++, event, at, batch.ids.end);
    return this.text(TO) && this.id() && this.take(QUOTE) && this.take(CLOSE_OBJECT);
  };

  private endsRun(at: number): boolean {
    const { event, memory, eventStart, size } = this.batch;
    const next = eventStart[size] + at + 1;
    return (
      at + 1 === this.dimension ||
      this.compare(at, event[next], this.hasMemory ? memory[next] : undefined) !== 0
    );
  }

  /** Orders the running event at a position against another. */
  private compare(at: number, event: number, memory: Memory | undefined): number {
    const { batch } = this;
    const index = batch.eventStart[batch.size] + at;
    return batch.event[index] - event || (memory ? compareMemories(batch.memory[index], memory) : 0);
  }

  /** Equal memories of an event share one object. */
  private memory(event: number): Memory | undefined {
    const { memoryKey: key, memories, memoryNumbers } = this;
    key.words[1] = event;
    key.end = 3;
    if (!this.text(PRE) || !this.terms()) return undefined;
    const split = (key.words[2] = key.end);
    if (!this.text(POST) || !this.terms() || !this.take(CLOSE_OBJECT) || !this.take(CLOSE_OBJECT))
      return undefined;
    const { words, end } = key;
    words[0] = end - 1;
    const known = memoryNumbers.get(words, 0);
    if (known >= 0) return memories[known];
    const termsIn = (from: number, to: number): Term[] =>
      Array.from({ length: (to - from) / 2 }, (_, i) => [words[from + 2 * i], words[from + 2 * i + 1]]);
    const memory = { pre: termsIn(3, split), post: termsIn(split, end) };
    if (memories.length < MOST_MEMORIES && memoryNumbers.set(words, 0, memories.length))
      memories.push(memory);
    return memory;
  }

  private terms(): boolean {
    const key = this.memoryKey;
    for (let before = -1; before < 0 ? !this.isNext(CLOSE_OBJECT) : this.take(COMMA);) {
      const place = this.label(this.placeFinder, before);
      const tokens = place > before ? this.natural() : 0;
      if (tokens <= 0 || tokens >= 2 ** 31) return false;
      key.reserve(2)[key.end++] = before = place;
      key.words[key.end++] = tokens;
    }
    return true;
  }
}
