import { atLeast } from '../base/keys/words.js';
import { batchSource, JOINT, TERMINATOR, type CellBatch } from '../cells/batch.js';
import { extendId } from '../cells/ids/id-words.js';
import { compareMemories, type Memory } from '../semantics/memory.js';
import { stage, type Stage } from './stage.js';

const DOT_CHARACTER = 46;

/** Rearranges a list into its next order, lexicographically. False after the last. */
function nextPermutation(keys: number[]): boolean {
  let pivot = keys.length - 2;
  while (pivot >= 0 && keys[pivot] >= keys[pivot + 1]) pivot--;
  if (pivot < 0) return false;
  const next = keys.findLastIndex((key) => key > keys[pivot]);
  [keys[pivot], keys[next]] = [keys[next], keys[pivot]];
  for (let i = pivot + 1, j = keys.length - 1; i < j; i++, j--) [keys[i], keys[j]] = [keys[j], keys[i]];
  return true;
}

/** Every choice of positions that holds exactly the `wanted` keys, the latest positions first. */
function* choices(
  keys: readonly number[],
  wanted: readonly number[],
  below = keys.length,
): Generator<number[], void, void> {
  if (wanted.length === 0) return yield [];
  for (let at = below - 1; at >= 0; at--) {
    const match = wanted.indexOf(keys[at]);
    // Of adjacent copies the last are taken, as everywhere.
    if (match < 0 || (keys[at + 1] === keys[at] && at + 1 !== below)) continue;
    for (const earlier of choices(keys, wanted.toSpliced(match, 1), at)) yield [...earlier, at];
  }
}

/**
 * Writes the orders of one cell after another. An event has a key that sorts as it does: twice the position of its first
 * copy in the sorted conclist, plus one. That leaves the even numbers for events that are yet to start.
 */
class Orders {
  private readonly nextBatch = batchSource();
  private from!: CellBatch;
  private to!: CellBatch;
  private sorted: number[] = [];
  private ranks = new Int32Array(64);
  private readonly moved: number[] = [];

  *of(from: CellBatch): Generator<CellBatch> {
    [this.from, this.to] = [from, this.nextBatch(from)];
    for (let cell = 0; cell < from.size; cell++) {
      const first = from.eventStart[cell];
      const sorted: number[] = (this.sorted = []);
      for (let i = first; i < from.eventStart[cell + 1]; i++)
        sorted.push(
          i > first && this.isCopy(i - 1, from.event[i], from.memory[i])
            ? sorted.at(-1)!
            : 2 * (i - first) + 1,
        );
      const keys = [...sorted];
      do {
        this.append(cell, keys);
        if (!this.to.isFull) continue;
        yield this.to;
        this.to = this.nextBatch(from);
      } while (nextPermutation(keys));
    }
    yield this.to;
  }

  private isCopy(index: number, event: number, memory: Memory): boolean {
    const { from } = this;
    return (
      from.event[index] === event &&
      (!from.vocabulary.hasMemory || compareMemories(from.memory[index], memory) === 0)
    );
  }

  private append(cell: number, keys: readonly number[]): void {
    const { from, to, sorted } = this;
    const [first, last, firstEvent] = [from.edgeStart[cell], from.edgeStart[cell + 1], from.eventStart[cell]];
    const places = to.beginLike(from, cell, (last - first) * (keys.length + 1));
    to.id[to.size] = this.orderedId(from.id[cell], keys);
    keys.forEach((key, at) => to.setEvent(at, from, firstEvent + (key >>> 1)));
    let next = to.edgeStart[to.size];
    for (let edge = first; edge < last; edge++) {
      const [event, position, target] = [from.edgeEvent[edge], from.edgeAt[edge], from.edgeTarget[edge]];
      if (event === JOINT) {
        for (const [ended, rest] of this.jointEnds(keys, from.joints[position])) {
          to.reserve(places, keys.length, next - to.edgeStart[to.size] + (last - edge) * (keys.length + 1));
          to.setEdge(next++, JOINT, to.joints.push(ended) - 1, this.orderedId(target, rest));
        }
      } else if (event === TERMINATOR) {
        for (let at = 0; at < keys.length; at++)
          if (keys[at] === sorted[position] && keys[at + 1] !== keys[at])
            to.setEdge(next++, event, at, this.orderedId(target, this.spliced(keys, at)));
      } else {
        const key =
          position > 0 && this.isCopy(firstEvent + position - 1, event, from.edgeMemory[edge])
            ? sorted[position - 1]
            : 2 * position;
        // An event may start at any position, but next to a copy of itself all positions give one cell.
        for (let at = 0; at <= keys.length; at++) {
          if (keys[at] === key) continue;
          if (from.vocabulary.hasMemory) to.edgeMemory[next] = from.edgeMemory[edge];
          to.setEdge(next++, event, at, this.orderedId(target, this.spliced(keys, at, key)));
        }
      }
    }
    to.finishCell(places, keys.length, next - to.edgeStart[to.size]);
  }

  /** For each distinct target, the positions that end and the keys that are left. */
  private jointEnds(keys: readonly number[], positions: readonly number[]): number[][][] {
    const byRest = new Map<string, number[][]>();
    for (const ended of choices(
      keys,
      positions.map((at) => this.sorted[at]),
    )) {
      const rest = keys.filter((_, at) => !ended.includes(at));
      if (!byRest.has(rest.join())) byRest.set(rest.join(), [ended, rest]);
    }
    return [...byRest.values()].reverse();
  }

  /** The keys with one more at a position, or without the one there. Valid until the next call. */
  private spliced(keys: readonly number[], at: number, key?: number): number[] {
    const { moved } = this;
    let end = 0;
    for (let i = 0; i <= keys.length; i++) {
      if (i === at && key !== undefined) moved[end++] = key;
      if (i < keys.length && (i !== at || key !== undefined)) moved[end++] = keys[i];
    }
    if (moved.length > end) moved.length = end;
    return moved;
  }

  /** The id of one order of a cell: its own for event order, else with each event's rank appended. */
  private orderedId(id: number, keys: readonly number[]): number {
    const { to } = this;
    const offset = to.copyId(this.from, id);
    if (keys.every((key, at) => at === 0 || keys[at - 1] <= key)) return offset;
    const size = 2 * this.sorted.length + 1;
    const ranks = (this.ranks = atLeast(this.ranks, size)).fill(0, 0, size);
    for (const key of keys) ranks[key] = 1;
    for (let key = 1; key < size; key++) ranks[key] += ranks[key - 1];
    for (const key of keys) {
      extendId(to.ids, offset, DOT_CHARACTER);
      const digits = String(ranks[key] - 1);
      for (let i = 0; i < digits.length; i++) extendId(to.ids, offset, digits.charCodeAt(i));
    }
    return offset;
  }
}

/** The symmetric automaton: one cell for each distinct order of a conclist. A symmetric stream passes unchanged. */
export function symmetrize(): Stage {
  return stage(() => {
    const orders = new Orders();
    let already = false;
    return {
      header(header) {
        already = header.symmetric;
        return { ...header, symmetric: true };
      },
      cells: (batch) => (already ? [batch] : orders.of(batch)),
      keepsUnexplored: false,
    };
  });
}
