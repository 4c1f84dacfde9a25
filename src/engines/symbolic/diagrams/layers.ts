import { add, type Count } from '../../../base/count.js';
import { type Diagram, EDGES, NO_PATH, SIZE } from './diagram.js';

/** The nodes of one level. Node `n` has the edges from `start[n]` to `start[n + 1]`; a child is an index into the level below. */
export interface Layer {
  start: Int32Array;
  value: Int32Array;
  child: Int32Array;
}

/** A copy of one set, by level from the leaf up, in which nodes are small numbers. Collecting garbage does not change it. */
export function layersOf(diagram: Diagram, root: number, levels: number): Layer[] {
  const { nodes } = diagram;
  const layers: Layer[] = [];
  let current = [root];
  let words = 0;
  for (let level = levels; level >= 0; level--) {
    const below = new Map<number, number>();
    const start = new Int32Array(current.length + 1);
    current.forEach(
      (node, index) => (start[index + 1] = start[index] + (level > 0 ? nodes[node + SIZE] / 2 : 0)),
    );
    const [value, child] = [0, 1].map(() => new Int32Array(start[current.length]));
    current.forEach((node, index) => {
      for (let i = start[index], edge = node + EDGES; i < start[index + 1]; i++, edge += 2) {
        value[i] = nodes[edge];
        child[i] = below.get(nodes[edge + 1]) ?? below.size;
        if (child[i] === below.size) below.set(nodes[edge + 1], below.size);
      }
    });
    layers.push({ start, value, child });
    current = [...below.keys()];
    diagram.spend(3 * value.length);
    // The copy and what is folded over it are on the heap, but they count against the diagram's room.
    diagram.needRoom((words += 2 * value.length + 20 * start.length));
  }
  return layers.reverse();
}

/** Folds a set from the leaf up. `join` takes what a node has so far, and one more edge with its child's result. */
export function foldLayers<T>(
  layers: readonly Layer[],
  leaf: T,
  empty: T,
  join: (sum: T, below: T, value: number, level: number) => T,
): T[][] {
  const results = [[leaf]];
  for (let level = 1; level < layers.length; level++) {
    const { start, value, child } = layers[level];
    const below = results[level - 1];
    results.push(
      Array.from({ length: start.length - 1 }, (_, node) => {
        let sum = empty;
        for (let edge = start[node]; edge < start[node + 1]; edge++)
          sum = join(sum, below[child[edge]], value[edge], level);
        return sum;
      }),
    );
  }
  return results;
}

/** By level and node, the number of vectors below it. */
export function sizesIn(layers: readonly Layer[]): Count[][] {
  return foldLayers<Count>(layers, 1, 0, add);
}

export function sizeOfSet(diagram: Diagram, root: number, levels: number): Count {
  return root === NO_PATH ? 0 : sizesIn(layersOf(diagram, root, levels))[levels][0];
}
