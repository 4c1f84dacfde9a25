import { KeyBuffer } from '../base/keys/key-buffer.js';
import { atLeast } from '../base/keys/words.js';
import { remembered } from '../base/remembered.js';
import type { Term } from '../net/multiset.js';
import { compareMemories, type Memory } from '../semantics/memory.js';
import { labelledCell, type Cell } from './cell.js';
import type { Vocabulary } from './header.js';
import { pushId, readId } from './ids/id-words.js';
import type { CellRecord, Running, Starter, Terminator } from './record.js';

/** In `edgeEvent`, where a starter has its event. */
export const TERMINATOR = -1;
export const JOINT = -2;

/** V8 notes by class whether a field was ever replaced, and other key buffers grow. */
class IdBuffer extends KeyBuffer {}

const mostWeightFor = remembered(({ places, transitions, hasMemory, hasDomains }: Vocabulary): number => {
  const longest = (labels: string[]): number =>
    labels.reduce((most, label) => Math.max(most, label.length), 16);
  return (hasMemory || hasDomains ? 2 ** 16 : 2 ** 19) / Math.max(longest(places), longest(transitions));
});

/** Some cells of a stream. */
export interface Cells extends Iterable<Cell> {
  readonly size: number;
}

/**
 * Cells in columns, so that listing and writing them makes no object. Cell `c` owns the entries from
 * `xStart[c]` to `xStart[c + 1]` of each group of columns; its starters come before its terminators.
 */
export class CellBatch implements Cells {
  size = 0;
  /** Every id in the batch, as keys. */
  readonly ids: KeyBuffer;
  id: Int32Array;

  markingStart: Int32Array;
  place: Int32Array;
  tokens: Float64Array;

  eventStart: Int32Array;
  event: Int32Array;
  /** Filled only for G-nets, like `edgeMemory`. */
  readonly memory: Memory[] = [];

  /** By cell, and filled only for state classes. */
  readonly domains: (readonly string[])[] = [];

  edgeStart: Int32Array;
  edgeEvent: Int32Array;
  /** A position in the conclist of the higher cell; for a joint terminator, an index into `joints`. */
  edgeAt: Int32Array;
  edgeTarget: Int32Array;
  readonly edgeMemory: Memory[] = [];
  readonly joints: (readonly number[])[] = [];

  /** For cells read from a stream: the bytes, and for each cell where its line begins and ends, if hdaflow would write just that. */
  lines: { bytes: Buffer; bounds: Int32Array } | undefined;
  /** Whether its producer fills it again once it is no longer held. */
  readonly isRecycled: boolean;
  /** Roughly how many labels and ids the most talkative sink writes for these cells. */
  private weight = 0;
  private readonly mostWeight: number;

  /** A batch that is to be `recycled` starts so large that its columns hardly ever have to be replaced. */
  constructor(
    readonly vocabulary: Vocabulary,
    { recycled = false } = {},
  ) {
    this.isRecycled = recycled;
    this.mostWeight = mostWeightFor(vocabulary);
    const length = 64 + (recycled ? Math.ceil(this.mostWeight) : 0);
    const column = (): Int32Array => new Int32Array(length);
    this.ids = new IdBuffer(4 * length);
    this.id = column();
    this.markingStart = column();
    this.place = column();
    this.tokens = new Float64Array(length);
    this.eventStart = column();
    this.event = column();
    this.edgeStart = column();
    this.edgeEvent = column();
    this.edgeAt = column();
    this.edgeTarget = column();
  }

  get isFull(): boolean {
    return this.weight >= this.mostWeight;
  }

  clear(): void {
    this.size = this.weight = this.ids.end = this.joints.length = 0;
  }

  /** Makes room for one more cell. The caller fills its columns and then calls `finishCell`. */
  reserve(places: number, events: number, edges: number): void {
    const { size } = this;

    if (size + 2 > this.id.length) {
      for (const column of ['id', 'markingStart', 'eventStart', 'edgeStart'] as const)
        this[column] = atLeast(this[column], size + 2);
    }
    if (this.markingStart[size] + places > this.place.length) {
      this.place = atLeast(this.place, this.markingStart[size] + places);
      this.tokens = atLeast(this.tokens, this.place.length);
    }
    if (this.eventStart[size] + events > this.event.length)
      this.event = atLeast(this.event, this.eventStart[size] + events);
    if (this.edgeStart[size] + edges > this.edgeAt.length) {
      for (const column of ['edgeEvent', 'edgeAt', 'edgeTarget'] as const)
        this[column] = atLeast(this[column], this.edgeStart[size] + edges);
    }
  }

  finishCell(places: number, events: number, edges: number): void {
    const cell = this.size++;
    this.weight += 2 + places + events + edges * (2 + events);
    this.markingStart[cell + 1] = this.markingStart[cell] + places;
    this.eventStart[cell + 1] = this.eventStart[cell] + events;
    this.edgeStart[cell + 1] = this.edgeStart[cell] + edges;
  }

  hasJoints(cell: number): boolean {
    return (
      this.joints.length > 0 &&
      this.edgeEvent.subarray(this.edgeStart[cell], this.edgeStart[cell + 1]).includes(JOINT)
    );
  }

  /** The number of running events whose single termination leads to no cell. */
  missingFaces(cell: number): number {
    const { event, memory, edgeEvent } = this;
    let missing = 0;
    for (let at = this.eventStart[cell], last = this.eventStart[cell + 1] - 1; at <= last; at++) {
      if (at === last || event[at] !== event[at + 1]) missing++;
      else if (this.vocabulary.hasMemory && compareMemories(memory[at], memory[at + 1]) !== 0) missing++;
    }
    for (let edge = this.edgeStart[cell], last = -1; edge < this.edgeStart[cell + 1]; edge++) {
      if (edgeEvent[edge] !== TERMINATOR) continue;
      // In a state class, several copies may each have their own.
      const ended = event[this.eventStart[cell] + this.edgeAt[edge]];
      if (ended !== last || !this.vocabulary.hasDomains) missing--;
      last = ended;
    }
    return missing;
  }

  push({ id, marking, events, domain, starters, terminators }: CellRecord): void {
    const { size } = this;
    this.reserve(marking.length, events.length, starters.length + terminators.length);
    this.id[size] = pushId(this.ids, id);
    if (domain) this.domains[size] = domain;
    let next = this.markingStart[size];
    for (const [place, tokens] of marking) {
      this.place[next] = place;
      this.tokens[next++] = tokens;
    }
    next = this.eventStart[size];
    for (const { event, memory } of events) {
      if (memory) this.memory[next] = memory;
      this.event[next++] = event;
    }
    next = this.edgeStart[size];
    for (const { event, memory, at, to } of starters) {
      if (memory) this.edgeMemory[next] = memory;
      this.setEdge(next++, event, at, pushId(this.ids, to));
    }
    for (const { at, to } of terminators) {
      if (at.length === 1) this.setEdge(next++, TERMINATOR, at[0], pushId(this.ids, to));
      else this.setEdge(next++, JOINT, this.joints.push(at) - 1, pushId(this.ids, to));
    }
    this.finishCell(marking.length, events.length, starters.length + terminators.length);
  }

  /** Appends a cell of another batch, with the edges that it `keeps`. */
  copy(from: CellBatch, cell: number, keeps?: (edge: number) => boolean): void {
    const { size } = this;
    const [first, last] = [from.edgeStart[cell], from.edgeStart[cell + 1]];
    const events = from.eventStart[cell + 1] - from.eventStart[cell];
    const places = this.beginLike(from, cell, last - first);
    let next = this.edgeStart[size];
    this.id[size] = this.copyId(from, from.id[cell]);
    for (let i = 0; i < events; i++) this.setEvent(i, from, from.eventStart[cell] + i);
    for (let edge = first; edge < last; edge++) {
      if (keeps && !keeps(edge)) continue;
      const at =
        from.edgeEvent[edge] === JOINT
          ? this.joints.push(from.joints[from.edgeAt[edge]]) - 1
          : from.edgeAt[edge];
      if (this.vocabulary.hasMemory) this.edgeMemory[next] = from.edgeMemory[edge];
      this.setEdge(next++, from.edgeEvent[edge], at, this.copyId(from, from.edgeTarget[edge]));
    }
    const edges = next - this.edgeStart[size];
    const { bytes, bounds } = from.lines ?? {};
    if (bytes && edges === last - first) this.setLine(bytes, bounds![2 * cell], bounds![2 * cell + 1]);
    else if (bytes) this.setLine(bytes, 0, 0);
    this.finishCell(places, events, edges);
  }

  /** Makes room for a cell like one of another batch, and copies its marking and its domain. Returns the number of marked places. */
  beginLike(from: CellBatch, cell: number, edges: number): number {
    const first = from.markingStart[cell];
    const places = from.markingStart[cell + 1] - first;
    this.reserve(places, from.eventStart[cell + 1] - from.eventStart[cell], edges);
    for (let i = 0, next = this.markingStart[this.size]; i < places; i++, next++) {
      this.place[next] = from.place[first + i];
      this.tokens[next] = from.tokens[first + i];
    }
    if (this.vocabulary.hasDomains) this.domains[this.size] = from.domains[cell];
    return places;
  }

  /** Like the next two, for the cell that is being filled. */
  setEvent(at: number, from: CellBatch, index: number): void {
    this.event[this.eventStart[this.size] + at] = from.event[index];
    if (this.vocabulary.hasMemory) this.memory[this.eventStart[this.size] + at] = from.memory[index];
  }

  setLine(bytes: Buffer, start: number, end: number): void {
    const lines = (this.lines ??= { bytes, bounds: new Int32Array(1024) });
    lines.bytes = bytes;
    lines.bounds = atLeast(lines.bounds, 2 * this.size + 2);
    lines.bounds[2 * this.size] = start;
    lines.bounds[2 * this.size + 1] = end;
  }

  copyId(from: CellBatch, at: number): number {
    const offset = this.ids.end;
    this.ids.copy(from.ids.words, at);
    return offset;
  }

  setEdge(edge: number, event: number, at: number, target: number): void {
    this.edgeEvent[edge] = event;
    this.edgeAt[edge] = at;
    this.edgeTarget[edge] = target;
  }

  record(cell: number): CellRecord {
    const { hasMemory, hasDomains } = this.vocabulary;
    const marking: Term[] = [];
    const events: Running[] = [];
    const starters: Starter[] = [];
    const terminators: Terminator[] = [];
    for (let i = this.markingStart[cell]; i < this.markingStart[cell + 1]; i++)
      marking.push([this.place[i], this.tokens[i]]);
    for (let i = this.eventStart[cell]; i < this.eventStart[cell + 1]; i++) {
      events.push({ event: this.event[i], memory: hasMemory ? this.memory[i] : undefined });
    }
    for (let edge = this.edgeStart[cell]; edge < this.edgeStart[cell + 1]; edge++) {
      const [event, at] = [this.edgeEvent[edge], this.edgeAt[edge]];
      const to = readId(this.ids.words, this.edgeTarget[edge]);
      if (event >= 0) starters.push({ event, memory: hasMemory ? this.edgeMemory[edge] : undefined, at, to });
      else terminators.push({ at: event === JOINT ? this.joints[at] : [at], to });
    }
    return {
      id: readId(this.ids.words, this.id[cell]),
      marking,
      events,
      ...(hasDomains && { domain: this.domains[cell] }),
      starters,
      terminators,
    };
  }

  *records(): Generator<CellRecord> {
    for (let cell = 0; cell < this.size; cell++) yield this.record(cell);
  }

  *[Symbol.iterator](): Generator<Cell> {
    for (const record of this.records()) yield labelledCell(record, this.vocabulary);
  }
}

/** Gives a stage an empty batch for its output. That is recycled if its input is. */
export function batchSource(): (input: CellBatch) => CellBatch {
  let batch: CellBatch | undefined;
  return ({ vocabulary, isRecycled }) => {
    if (batch?.isRecycled && isRecycled) batch.clear();
    else batch = new CellBatch(vocabulary, { recycled: isRecycled });
    return batch;
  };
}

/** The cells of a packet always come from hdaflow's own sources and stages. */
export function columnsOf(cells: Cells): CellBatch {
  if (cells instanceof CellBatch) return cells;
  throw new TypeError('the cells of a packet must come from explore, merge or another stage of hdaflow');
}

/** Packs records into batches. */
export function* batched(records: Iterable<CellRecord>, vocabulary: Vocabulary): Generator<CellBatch> {
  let batch = new CellBatch(vocabulary);
  for (const record of records) {
    batch.push(record);
    if (!batch.isFull) continue;
    yield batch;
    batch = new CellBatch(vocabulary);
  }
  if (batch.size > 0) yield batch;
}
