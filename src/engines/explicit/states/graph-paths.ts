import type { Task } from '../../../base/task.js';
import { addBit, emptyBits, hasBit, membersOf, removeBit, type BitSet } from './bit-set.js';
import type { StateGraph } from './state-graph.js';

/** A task pauses after so many states. */
const STRIDE = 1 << 13;

/** The three path operators on the edges that a graph has so far, each in linear time. */
export class GraphPaths {
  /** The predecessors of state `s` lie in `sources`, from `start[s]` to `start[s + 1]`. */
  private backwards: { start: Int32Array; sources: Int32Array } | undefined;

  constructor(private readonly graph: StateGraph) {}

  *predecessors(set: BitSet): Task<BitSet> {
    const { size, first, last, targets } = this.graph;
    const result = emptyBits(size);
    for (let state = 0; state < size; state++) {
      let edge = first[state];
      while (edge < last[state] && !hasBit(set, targets[edge])) edge++;
      if (edge < last[state]) addBit(result, state);
      if (state % STRIDE === 0) yield;
    }
    return result;
  }

  *until(hold: BitSet, goal: BitSet): Task<BitSet> {
    const result = goal.slice();
    yield* this.spreadBackwards(membersOf(goal, this.graph.size), (state) => {
      if (hasBit(result, state) || !hasBit(hold, state)) return false;
      addBit(result, state);
      return true;
    });
    return result;
  }

  /** Drops from `hold` each state whose successors have all been dropped. One that has none stays. */
  *always(hold: BitSet): Task<BitSet> {
    const { size, first, last } = this.graph;
    const result = hold.slice();
    const left = last.slice(0, size).map((end, state) => end - first[state]);
    yield* this.spreadBackwards(
      membersOf(
        hold.map((word) => ~word),
        size,
      ),
      (state) => {
        if (!hasBit(result, state) || --left[state] > 0) return false;
        removeBit(result, state);
        return true;
      },
    );
    return result;
  }

  /** Goes back along each edge into a seed. A source that `joins` is a seed too, and must not join twice. */
  private *spreadBackwards(seeds: Int32Array, joins: (state: number) => boolean): Task<void> {
    const { start, sources } = (this.backwards ??= yield* this.reversed());
    const queue = new Int32Array(this.graph.size);
    queue.set(seeds);
    for (let at = 0, end = seeds.length; at < end; at++) {
      for (let edge = start[queue[at]], last = start[queue[at] + 1]; edge < last; edge++)
        if (joins(sources[edge])) queue[end++] = sources[edge];
      if (at % STRIDE === 0) yield;
    }
  }

  private *reversed(): Task<{ start: Int32Array; sources: Int32Array }> {
    const { size, first, last, targets, edgeCount } = this.graph;
    const [start, sources] = [new Int32Array(size + 1), new Int32Array(edgeCount)];
    for (let edge = 0; edge < edgeCount; edge++) {
      start[targets[edge]]++;
      if (edge % (16 * STRIDE) === 0) yield;
    }
    for (let state = 0; state < size; state++) start[state + 1] += start[state];
    for (let state = 0; state < size; state++) {
      for (let edge = first[state]; edge < last[state]; edge++) sources[--start[targets[edge]]] = state;
      if (state % STRIDE === 0) yield;
    }
    return { start, sources };
  }
}
