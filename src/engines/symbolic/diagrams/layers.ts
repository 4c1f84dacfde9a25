import { add, type Count } from '../../../base/count.js';
import { REJECT, type Acceptor } from './acceptor.js';
import { EDGES, SIZE, type Diagram } from './diagram.js';

/** The nodes of one level. Node `n` has the edges from `start[n]` to `start[n + 1]`; a child is an index into the level below. */
export interface Layer {
  size: number;
  start: Int32Array;
  value: Int32Array;
  child: Int32Array;
}

/** A copy of a set that is not empty, by level from the leaf up, in which nodes are small numbers. Collecting garbage does not change it. */
export function layersOf(diagram: Diagram, root: number): Layer[] {
  const { nodes } = diagram;
  const layers: Layer[] = [];
  let current = [root];
  let words = 0;
  for (let level = diagram.levelOf(root); level >= 0; level--) {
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
    layers.push({ size: current.length, start, value, child });
    current = [...below.keys()];
    diagram.spend(3 * value.length);
    // The copy and what is folded over it are on the heap, but they count against the diagram's room.
    diagram.needRoom((words += 2 * value.length + 20 * start.length));
  }
  return layers.reverse();
}

/** By level and node, the number of vectors below it. */
export function sizesIn(layers: readonly Layer[]): Count[][] {
  const sizes: Count[][] = [[1]];
  for (const { size, start, child } of layers.slice(1)) {
    const below = sizes.at(-1)!;
    sizes.push(
      Array.from({ length: size }, (_, node) =>
        child.subarray(start[node], start[node + 1]).reduce<Count>((sum, index) => add(sum, below[index]), 0),
      ),
    );
  }
  return sizes;
}

/** The acceptor of the set that some layers hold. Its states are the nodes of a layer. */
export function acceptorOf(layers: readonly Layer[]): Acceptor {
  return {
    start: 0,
    bytes: layers.reduce((bytes, { size, value }) => bytes + 4 * size + 8 * value.length, 0),
    next(level, node, wanted): number {
      const { start, value, child } = layers[level];
      for (let low = start[node], high = start[node + 1]; low < high;) {
        const middle = (low + high) >>> 1;
        if (value[middle] === wanted) return child[middle];
        if (value[middle] < wanted) low = middle + 1;
        else high = middle;
      }
      return REJECT;
    },
  };
}
