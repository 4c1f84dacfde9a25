import { type Diagram, EDGES, LEAF, SIZE } from './diagram.js';
import { MISS } from './operation-cache.js';

/** No set operation has this second operand. The cache holds whole numbers, so logarithms are scaled. */
const OPERATION = 0;
const SCALE = 1024;

/** Roughly log₂ of the most vectors below one of these lists of edges. */
export function estimateLogSize(diagram: Diagram, lists: Iterable<Int32Array>): number {
  const { nodes, cache } = diagram;
  let patience = diagram.end;
  const logOf = (node: number): number => {
    if (node === LEAF) return 0;
    const known = cache.get(node, OPERATION);
    if (known !== MISS) return known / SCALE;
    // Should the cache be too small to help, the rest of the set is left out.
    if (patience-- < 0) return 0;
    const log = logBelow(nodes, node + EDGES, node + EDGES + nodes[node + SIZE]);
    if (patience >= 0) cache.set(node, OPERATION, Math.round(log * SCALE));
    return log;
  };
  /** It sums multiples of the largest child so far, which cannot overflow. `exp` is far quicker than `**`. */
  const logBelow = (edges: Int32Array, from: number, to: number): number => {
    let most = -Infinity;
    let sum = 0;
    for (let child = from + 1; child < to; child += 2) {
      const log = logOf(edges[child]);
      const ratio = Math.exp(-Math.LN2 * Math.abs(log - most));
      sum = log > most ? sum * ratio + 1 : sum + ratio;
      most = Math.max(most, log);
    }
    return most + Math.log2(sum);
  };
  let largest = 0;
  for (const edges of lists) largest = Math.max(largest, logBelow(edges, 0, edges.length));
  return largest;
}
