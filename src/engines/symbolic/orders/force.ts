import { type Hypergraph, positionsIn, totalSpan } from './hypergraph.js';

/** FORCE (Aloul, Markov and Sakallah): each variable moves to the mean of the centres of its edges, again and again. */
export function force(graph: Hypergraph, start: readonly number[], rounds: number): number[] {
  let arrangement = [...start];
  let [best, bestSpan] = [arrangement, totalSpan(graph, arrangement)];
  for (let round = 0, futile = 0; round < rounds && futile < 8; round++) {
    const position = positionsIn(arrangement);
    const pull = new Float64Array(start.length).fill(1e-9);
    const sum = pull.map((weight, variable) => weight * position[variable]);
    for (const { variables, weight } of graph.edges) {
      // An edge with very many variables is long in any order.
      const strength = weight / variables.length;
      const centre = variables.reduce((all, variable) => all + position[variable], 0) / variables.length;
      for (const variable of variables) {
        sum[variable] += strength * centre;
        pull[variable] += strength;
      }
    }
    arrangement = arrangement.toSorted((a, b) => sum[a] / pull[a] - sum[b] / pull[b]);
    const span = totalSpan(graph, arrangement);
    if (span < bestSpan) [best, bestSpan, futile] = [arrangement, span, 0];
    else futile++;
  }
  return best;
}
