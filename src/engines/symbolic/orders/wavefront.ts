import type { Hyperedge, Hypergraph } from './hypergraph.js';

/** Only the newest of the variables that wait are compared, which keeps a wide front from taking quadratic time. */
const MOST_COMPARED = 256;

/**
 * In the manner of Sloan's order: it begins at one end of the graph, and always takes next the variable that
 * completes the most edges and begins the fewest.
 */
export function wavefront(graph: Hypergraph, from: number): number[] {
  const { incident, edges } = graph;
  const left = new Map(edges.map((edge) => [edge, edge.variables.length]));
  const share = ({ weight, variables }: Hyperedge): number => weight / (variables.length - 1);
  const total = incident.map((list) => list.reduce((sum, edge) => sum + share(edge), 1e-9));
  const pull = new Float64Array(incident.length);
  const isPlaced = new Uint8Array(incident.length);
  const arrangement: number[] = [];
  const front: number[] = [];
  const place = (variable: number): void => {
    isPlaced[variable] = 1;
    arrangement.push(variable);
    for (const edge of incident[variable]) {
      const rest = left.get(edge)! - 1;
      left.set(edge, rest);
      if (rest !== edge.variables.length - 1 && rest > 8) continue;
      for (const other of edge.variables) {
        if (isPlaced[other]) continue;
        if (pull[other] === 0) front.push(other);
        pull[other] += share(edge);
      }
    }
  };
  const score = (variable: number): number => pull[variable] / total[variable];
  for (const seed of [farthestFrom(graph, from), ...incident.keys()]) {
    if (!isPlaced[seed]) place(seed);
    while (front.length > 0) {
      let best = Math.max(0, front.length - MOST_COMPARED);
      for (let i = best + 1; i < front.length; i++) if (score(front[i]) >= score(front[best])) best = i;
      place(front.splice(best, 1)[0]);
    }
  }
  return arrangement;
}

function farthestFrom({ incident }: Hypergraph, start: number): number {
  const reached = new Set([start]);
  const crossed = new Set<Hyperedge>();
  let last = start;
  for (last of reached) {
    for (const edge of incident[last])
      if (crossed.size < crossed.add(edge).size) for (const other of edge.variables) reached.add(other);
  }
  return last;
}
