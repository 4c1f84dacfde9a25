import { Automaton } from '../automaton.js';
import { EDGES, LEAF, NO_PATH, SIZE, type Diagram } from '../diagrams/diagram.js';
import type { Saturation } from '../diagrams/saturation.js';
import { SetOperations } from '../diagrams/set-operations.js';
import { Worksheet } from '../sweeps/worksheet.js';

/** The vectors that a saturation has found so far. They go into another diagram, since it takes any new node of its own to be saturated. */
function copyOfFound(saturation: Saturation, into: SetOperations): number {
  const { nodes } = saturation.sets.diagram;
  const copies = new Map([[LEAF, LEAF]]);
  const nodeOf = (edges: Int32Array): number => into.diagram.make(edges, 0, edges.length);
  const withCopies = (edges: Int32Array): number =>
    nodeOf(edges.map((word, at) => (at % 2 === 0 ? word : copy(word))));
  const copy = (node: number): number => {
    into.diagram.needRoom(8 * copies.size);
    if (!copies.has(node))
      copies.set(node, withCopies(nodes.subarray(node + EDGES, node + EDGES + nodes[node + SIZE])));
    return copies.get(node)!;
  };
  return saturation.unfinished().reduceRight((below, { edges, target }) => {
    into.diagram.needRoom(2 * edges.length);
    const own = withCopies(edges);
    return below === NO_PATH ? own : into.union(own, nodeOf(Int32Array.of(target, below)));
  }, NO_PATH);
}

/** If an automaton is still looking for its markings: one in an empty diagram, whose markings are those found so far. */
export function withFoundMarkings({ sheet, markings }: Automaton, empty: Diagram): Automaton | undefined {
  if (sheet.sweeps.latest !== markings.firing()) return undefined;
  const sets = new SetOperations(empty);
  const found = { node: copyOfFound(markings.firing(), sets), parts: [] };
  return new Automaton(markings.levels, new Worksheet(sets, undefined, { parts: [['reachable', found]] }));
}
