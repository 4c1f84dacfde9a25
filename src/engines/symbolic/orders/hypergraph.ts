import { placesOf, type Skeleton } from '../../../structure/skeleton.js';

/** A transition with more places would tie all pairs of them, and adds only one node to a sweep. So some orders ignore it. */
export const MOST_TIED = 64;

/** Variables that should lie close together, and how much that matters. */
export interface Hyperedge {
  variables: number[];
  weight: number;
  /** If it has this variable, the edge reaches only down to there. */
  anchor?: number;
}

/** What an order is made from. An arrangement is a list of the numbers of these variables. */
export interface Hypergraph {
  /** The places of each variable. */
  variables: number[][];
  edges: Hyperedge[];
  /** By variable. */
  incident: Hyperedge[][];
}

/** Variables for the places, in document order: one for what each of the `sets` adds to those before it, and one for each other place. */
export function variablesOf({ places }: Skeleton, sets: readonly number[][]): number[][] {
  const left = new Set(places);
  const shared = sets.map((set) => set.filter((place) => left.delete(place))).filter((set) => set.length > 0);
  return [...shared, ...[...left].map((place) => [place])].sort((a, b) => a[0] - b[0]);
}

/** Each transition ties the variables of some of its places together, and so does each of the `sets`. */
export function hypergraphOf(
  skeleton: Skeleton,
  variables: number[][],
  sets: readonly number[][],
  tiedBy = placesOf,
): Hypergraph {
  const variableOf = new Int32Array(skeleton.initial.length);
  variables.forEach((places, variable) => places.forEach((place) => (variableOf[place] = variable)));
  const found = new Map<string, Hyperedge>();
  const tie = (places: number[], weight: number): void => {
    const tied = [...new Set(places.map((place) => variableOf[place]))].sort((a, b) => a - b);
    if (tied.length < 2) return;
    const edge = found.get(tied.join()) ?? { variables: tied, weight: 0 };
    edge.weight += weight;
    found.set(tied.join(), edge);
  };
  for (const event of skeleton.events) tie(tiedBy(event), 1);
  for (const set of sets) tie(set, 4);
  // Many transitions on the same variables tie them no closer than a few do.
  const edges = [...found.values()].map((edge) => ({ ...edge, weight: Math.sqrt(edge.weight) }));
  return withEdges(variables, edges);
}

function withEdges(variables: number[][], edges: Hyperedge[]): Hypergraph {
  const incident = variables.map((): Hyperedge[] => []);
  for (const edge of edges) for (const variable of edge.variables) incident[variable].push(edge);
  return { variables, edges, incident };
}

/**
 * The graph whose cuts count the variables below that are tied to some above: the vertex separation. A sweep must
 * remember of each whether an event has taken it, however many transitions could.
 */
export function frontiersOf({ variables, incident }: Hypergraph): Hypergraph {
  const edges = incident.map((list, anchor) => ({
    variables: [
      ...new Set(list.flatMap((edge) => (edge.variables.length > MOST_TIED ? [] : edge.variables))),
    ],
    weight: 1,
    anchor,
  }));
  return withEdges(
    variables,
    edges.filter((edge) => edge.variables.length > 0),
  );
}

export function positionsIn(arrangement: readonly number[]): Int32Array {
  const position = new Int32Array(arrangement.length);
  arrangement.forEach((variable, at) => (position[variable] = at));
  return position;
}

/** At index `i`, the weight of the edges that cross the cut just before position `i`. */
export function cutsOf({ edges }: Hypergraph, arrangement: readonly number[]): Float64Array {
  const position = positionsIn(arrangement);
  const cuts = new Float64Array(arrangement.length + 1);
  for (const { variables, weight, anchor } of edges) {
    let [first, last] = [arrangement.length, 0];
    for (const variable of variables)
      [first, last] = [Math.min(first, position[variable]), Math.max(last, position[variable])];
    cuts[first + 1] += weight;
    cuts[(anchor === undefined ? last : position[anchor]) + 1] -= weight;
  }
  for (let i = 1; i < cuts.length; i++) cuts[i] += cuts[i - 1];
  return cuts;
}

export function totalSpan(graph: Hypergraph, arrangement: readonly number[]): number {
  return cutsOf(graph, arrangement).reduce((sum, cut) => sum + cut, 0);
}
