import { KeyBuffer, sizeAt, type Keys } from '../../../base/keys/key-buffer.js';
import { KeyTable } from '../../../base/keys/key-table.js';
import { reaching } from '../../../base/keys/words.js';
import { Halt } from '../../../base/stop.js';
import type { Task } from '../../../base/task.js';
import type { Move } from '../../../semantics/moves.js';
import type { Step } from '../../successors/duties.js';
import { keyAt, type StateWalk } from '../../successors/state-walk.js';

const UNEXPANDED = -1;
const NO_UNTILS = new Map<number, never>();
/** Besides its key: its offset, its number, its edges' bounds both ways, what a search for components takes, and bits of sets. */
const WORDS_PER_STATE = 20;
/** An edge is held forwards and backwards. */
const WORDS_PER_EDGE = 2;

export const tooLarge = (): Halt =>
  new Halt(
    'memory-limit',
    'nested operators need the states and their edges in memory, and those do not fit into --memory. Raise it',
  );

/** Numbered states and their edges, in memory. State 0 is initial. It can be explored in any order, and checked at any time. */
export class StateGraph {
  size = 0;
  expandedCount = 0;
  edgeCount = 0;
  /** Whether no state was expanded before one that is nearer. */
  isBreadthFirst = true;
  /** By state, where its edges begin in `targets` and where they end. */
  first: Int32Array = new Int32Array(0);
  last: Int32Array = new Int32Array(0);
  targets: Int32Array = new Int32Array(0);
  private offsets: Int32Array = new Int32Array(0);
  /** By the offset of a key in the table, its number. */
  private numbers: Int32Array = new Int32Array(0);
  private readonly table: KeyTable;
  private readonly mostWords: number;
  private readonly key = new KeyBuffer();
  private nextInOrder = 0;

  constructor(
    readonly walk: StateWalk,
    bytes: number,
  ) {
    this.mostWords = Math.min(Math.floor(bytes / 4), 2 ** 31 - 1);
    this.table = new KeyTable(bytes / 2, walk.space.keyWords);
    this.numberOf(walk.space.initialKey());
  }

  get isComplete(): boolean {
    return this.expandedCount === this.size;
  }

  isExpanded(state: number): boolean {
    return this.first[state] !== UNEXPANDED;
  }

  successors(state: number): Int32Array {
    return this.targets.subarray(this.first[state], this.last[state]);
  }

  load(state: number): void {
    this.walk.load(this.table.arena, this.offsets[state]);
  }

  keyOf(state: number): Keys {
    return keyAt(this.table.arena, this.offsets[state]);
  }

  stepAt(state: number, at: number): Step<number> {
    return { to: this.targets[at], edge: at - this.first[state], untils: NO_UNTILS };
  }

  *movesAlong(from: number, steps: readonly Step<number>[]): Task<Move[]> {
    const moves: Move[] = [];
    for (const [at, { edge }] of steps.entries()) {
      this.load(steps[at - 1]?.to ?? from);
      yield void moves.push(...this.walk.movesOf(edge));
    }
    return moves;
  }

  /** Breadth first. The graph must not be complete. */
  expandNext(): void {
    while (this.isExpanded(this.nextInOrder)) this.nextInOrder++;
    this.expand(this.nextInOrder);
  }

  /** After a `Halt` the graph can still be checked, but must grow no more. */
  expand(state: number): void {
    if (this.isExpanded(state)) return;
    const { walk, key, edgeCount, size } = this;
    this.isBreadthFirst &&= state === this.expandedCount;
    this.load(state);
    const { edges } = walk;
    this.needRoom(WORDS_PER_EDGE * edges);
    const targets = (this.targets = reaching(
      this.targets,
      edgeCount + edges,
      Math.ceil(this.mostWords / WORDS_PER_EDGE),
    ));
    try {
      for (let edge = 0; edge < edges; edge++) {
        key.end = 0;
        walk.appendTarget(key, edge);
        targets[edgeCount + edge] = this.numberOf(key.words);
      }
    } catch (error) {
      // No edge would lead to the new states.
      this.size = size;
      throw error;
    }
    this.first[state] = edgeCount;
    this.last[state] = this.edgeCount += edges;
    this.expandedCount++;
  }

  private numberOf(key: Keys): number {
    const { table, size: state } = this;
    const words = sizeAt(key, 0);
    if (!table.hasRoom(words, 1)) throw tooLarge();
    this.needRoom(2 * words + WORDS_PER_STATE);
    const offset = table.add(key, 0);
    if (table.size === state) return this.numbers[offset];
    if (state === this.offsets.length)
      for (const column of ['first', 'last', 'offsets'] as const)
        this[column] = reaching(this[column], state + 1, Math.ceil(this.mostWords / WORDS_PER_STATE));
    this.numbers = reaching(this.numbers, offset + 1, table.capacity);
    this.numbers[offset] = state;
    this.offsets[state] = offset;
    this.first[state] = this.last[state] = UNEXPANDED;
    return this.size++;
  }

  private needRoom(words: number): void {
    const used = 2 * this.table.end + WORDS_PER_STATE * this.size + WORDS_PER_EDGE * this.edgeCount;
    if (used + words > this.mostWords) throw tooLarge();
  }
}
