import { sizeAt, TAG_SHIFT, type KeyBuffer, type Keys } from '../../base/keys/key-buffer.js';
import { LIMITS } from '../../base/limits.js';
import { remembered } from '../../base/remembered.js';
import { multiset, negated } from '../../net/multiset.js';
import { NumberedCell } from '../../semantics/cell.js';
import type { Model } from '../../semantics/model.js';
import { Terminators } from '../../semantics/terminators.js';
import { Changes } from '../encoding/changes.js';
import type { PackedMarking } from '../encoding/packed-marking.js';
import type { StateSpace } from '../encoding/state-space.js';
import { WIDE_WORDS, type Walk } from './walk.js';
import { CONSUME, MemoryTable, PRODUCE, type InternedMemory } from './memory-table.js';
import type { SleepSets } from './sleep-sets.js';
import { StarterSearch } from './starter-search.js';

const inputsIn = remembered((space: StateSpace) => Changes.of(space, ({ pre }) => negated(pre)));
const outputsIn = remembered((space: StateSpace) => Changes.of(space, ({ post }) => post));

/**
 * The walk in which every cell is a stored state. Its key is the free marking, then the conclist.
 * An event with marking-dependent weights is followed by its memory: two lists of (place, tokens), each
 * after its length.
 */
export class GeneralWalk implements Walk {
  readonly cell: NumberedCell;
  private readonly model: Model;
  private readonly marking: PackedMarking;
  private readonly starters: StarterSearch;
  private readonly terminators: Terminators;
  private readonly consume: Changes;
  private readonly produce: Changes;
  /** The loaded key, and where each running event begins in it. One more offset marks its end. */
  private keys: Keys = new Int32Array(0);
  private readonly offsets = new Int32Array(LIMITS.dimension + 1);
  private readonly memories: MemoryTable | undefined;
  private tag = 0;
  private keyWords = 1;
  private loaded = false;

  constructor(space: StateSpace) {
    this.model = space.model;
    this.marking = space.marking();
    this.cell = new NumberedCell(this.marking);
    this.memories = space.model.hasMemory ? new MemoryTable(space) : undefined;
    this.starters = new StarterSearch(space, this.memories);
    this.terminators = new Terminators(space.model);
    this.consume = inputsIn(space);
    this.produce = outputsIn(space);
  }

  load(keys: Keys, at: number): void {
    const { cell } = this;
    const end = at + sizeAt(keys, at);
    let dimension = 0;
    for (let next = this.marking.load(keys, at); next < end; dimension++) {
      this.offsets[dimension] = next;
      cell.events[dimension] = keys[next];
      next += this.memories
        ? (cell.memories[dimension] = this.memories.ofRunning(keys, next)).words.length
        : 1;
    }
    this.keys = keys;
    this.keyWords = end - at;
    this.tag = keys[at] >>> TAG_SHIFT;
    this.offsets[dimension] = end;
    cell.dimension = dimension;
    this.starters.find(cell);
    this.terminators.find(cell);
    this.loaded = true;
  }

  next(): boolean {
    const { loaded } = this;
    this.loaded = false;
    return loaded;
  }

  /** The edges of the cell are numbered in this order: starters, single terminators, joint ones. */
  get edges(): number {
    const { lastStarter, terminatorCount, joints } = this.cell;
    return lastStarter + terminatorCount + joints.length;
  }

  /**
   * Appends the key of each edge's target, beginning with edge `from`. In a very wide net it pauses, so it gives the first
   * edge that is not done. `sleepSets` skips some.
   */
  appendTargets(out: KeyBuffer, from: number, sleepSets?: SleepSets): number {
    // No target is much longer than the loaded key.
    const to = Math.min(this.edges, from + Math.ceil(WIDE_WORDS / this.keyWords));
    this.appendEdges(out, from, to, sleepSets);
    return to;
  }

  appendEdges(out: KeyBuffer, from: number, to: number, sleepSets?: SleepSets): void {
    const { lastStarter, terminatorCount, joints } = this.cell;
    const singles = lastStarter + terminatorCount;
    if (this.memories) this.appendRememberingTargets(out, from, Math.min(to, singles), sleepSets);
    else this.appendConstantTargets(out, from, Math.min(to, singles), sleepSets);
    for (let edge = Math.max(from, singles); edge < to; edge++) this.appendEnd(out, joints[edge - singles]);
  }

  private appendConstantTargets(
    out: KeyBuffer,
    from: number,
    to: number,
    sleepSets: SleepSets | undefined,
  ): void {
    const { marking, tag } = this;
    const { events, dimension, starters, lastStarter, terminators } = this.cell;
    for (let i = from, last = Math.min(to, lastStarter); i < last; i++) {
      const event = starters[i];
      const move = this.model.events.length + event;
      if (sleepSets?.skips(tag, move)) continue;
      const first = out.end;
      marking.append(out, this.consume, event, dimension + 1);
      sleepSets?.mark(out, first, move);
      const { words, end } = out;
      let at = 0;
      for (; at < dimension && events[at] <= event; at++) words[end + at] = events[at];
      words[end + at] = event;
      for (; at < dimension; at++) words[end + at + 1] = events[at];
      out.end = end + dimension + 1;
    }
    for (let i = Math.max(from - lastStarter, 0); i < to - lastStarter; i++) {
      const ended = terminators[i];
      if (sleepSets?.skips(tag, events[ended])) continue;
      const first = out.end;
      marking.append(out, this.produce, events[ended], dimension - 1);
      sleepSets?.mark(out, first, events[ended]);
      const { words, end } = out;
      for (let at = 0; at < ended; at++) words[end + at] = events[at];
      for (let at = ended + 1; at < dimension; at++) words[end + at - 1] = events[at];
      out.end = end + dimension - 1;
    }
  }

  private appendRememberingTargets(
    out: KeyBuffer,
    from: number,
    to: number,
    sleepSets: SleepSets | undefined,
  ): void {
    const { cell, marking, offsets, tag } = this;
    const { dimension } = cell;
    const length = offsets[dimension] - offsets[0];
    for (let i = from, last = Math.min(to, cell.lastStarter); i < last; i++) {
      const move = this.model.events.length + cell.starters[i];
      if (sleepSets?.skips(tag, move)) continue;
      const memory = cell.starterMemories[i] as InternedMemory;
      const position = cell.positionFor(cell.starters[i], memory);
      const first = out.end;
      marking.append(out, memory.changes, CONSUME, length + memory.words.length);
      sleepSets?.mark(out, first, move);
      this.copyEvents(out, 0, position);
      for (let word = 0; word < memory.words.length; word++) out.words[out.end++] = memory.words[word];
      this.copyEvents(out, position, dimension);
    }
    for (let i = Math.max(from - cell.lastStarter, 0); i < to - cell.lastStarter; i++) {
      const at = cell.terminators[i];
      if (sleepSets?.skips(tag, cell.events[at])) continue;
      const memory = cell.memories[at] as InternedMemory;
      const first = out.end;
      marking.append(out, memory.changes, PRODUCE, length - memory.words.length);
      sleepSets?.mark(out, first, cell.events[at]);
      this.copyEvents(out, 0, at);
      this.copyEvents(out, at + 1, dimension);
    }
  }

  /** `positions` are in increasing order. */
  private appendEnd(out: KeyBuffer, positions: readonly number[]): void {
    const { cell, offsets, model } = this;
    const posts = positions.map((at) => (cell.memories[at] ?? model.events[cell.events[at]]).post);
    let kept = offsets[cell.dimension] - offsets[0];
    for (const at of positions) kept -= offsets[at + 1] - offsets[at];
    this.marking.appendChanged(out, posts.length === 1 ? posts[0] : multiset(posts.flat()), kept);
    let from = 0;
    for (const at of positions) {
      this.copyEvents(out, from, at);
      from = at + 1;
    }
    this.copyEvents(out, from, cell.dimension);
  }

  private copyEvents(out: KeyBuffer, from: number, to: number): void {
    const { keys, offsets } = this;
    const { words } = out;
    let { end } = out;
    for (let at = offsets[from], last = offsets[to]; at < last; at++) words[end++] = keys[at];
    out.end = end;
  }
}
