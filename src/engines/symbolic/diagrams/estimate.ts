import { type Diagram, EDGES, LEAF, SIZE } from './diagram.js';
import { MISS } from './operation-cache.js';

/** No set operation has this second operand. The cache holds whole numbers, so logarithms are scaled. */
const OPERATION = 0;
const SCALE = 1024;

/** Roughly log₂ of the most vectors below one of these lists of edges. */
export function estimateLogSize(diagram: Diagram, lists: Iterable<Int32Array>): number {
  const { nodes, cache } = diagram;
  const plus = (a: number, b: number): number => Math.max(a, b) + Math.log2(1 + 2 ** -Math.abs(a - b));
  const logOf = (node: number): number => {
    if (node === LEAF) return 0;
    const known = cache.get(node, OPERATION);
    if (known !== MISS) return known / SCALE;
    // Should the cache be too small to help, the rest of the set is left out.
    if (patience-- < 0) return 0;
    let log = logOf(nodes[node + EDGES + 1]);
    for (let i = 3; i < nodes[node + SIZE]; i += 2) log = plus(log, logOf(nodes[node + EDGES + i]));
    if (patience >= 0) cache.set(node, OPERATION, Math.round(log * SCALE));
    return log;
  };
  let patience = diagram.end;
  let largest = 0;
  for (const edges of lists) {
    let log = -Infinity;
    for (let child = 1; child < edges.length; child += 2) log = plus(log, logOf(edges[child]));
    largest = Math.max(largest, log);
  }
  return largest;
}
