import type { Task } from './task.js';

/** The edges of a node lie in `targets` from its `first` to its `last`, one in every `stride` words. */
export interface Digraph {
  size: number;
  first: Int32Array;
  last: Int32Array;
  targets: Int32Array;
  stride?: number;
}

const [OPEN, OUTSIDE] = [-1, -2];

/** Strongly connected components, by Tarjan. They take six words for each node. */
export class Components {
  /** By node. No edge among the nodes that were split together leads to a higher number. */
  readonly componentOf: Int32Array;
  count = 0;
  private readonly scratch: Int32Array[];

  constructor(private readonly graph: Digraph) {
    this.componentOf = new Int32Array(graph.size).fill(OUTSIDE);
    this.scratch = Array.from({ length: 5 }, () => new Int32Array(graph.size));
  }

  /** Gives new components to some nodes, by the edges among them alone. The members that `visit` is shown are valid only during the call. */
  *split(nodes: Int32Array, visit?: (members: Int32Array) => void): Task<void> {
    const { first, last, targets, stride = 1 } = this.graph;
    const [{ componentOf }, [index, low, cursor, open, path]] = [this, this.scratch];
    let [visited, opened] = [0, 0];
    for (const node of nodes) [componentOf[node], index[node]] = [OPEN, 0];
    for (const root of nodes) {
      for (let depth = index[root] === 0 ? 0 : -1, node = (path[0] = root); depth >= 0; node = path[depth]) {
        if (index[node] === 0) {
          index[node] = low[node] = ++visited;
          cursor[(open[opened++] = node)] = first[node];
          if (visited % 1024 === 0) yield;
        }
        if (cursor[node] < last[node]) {
          const target = targets[cursor[node]];
          const isOpen = componentOf[target] === OPEN;
          if (isOpen && index[target] === 0) path[++depth] = target;
          else cursor[node] += stride;
          if (isOpen && index[target] > 0) low[node] = Math.min(low[node], low[target]);
          continue;
        }
        depth--;
        if (low[node] !== index[node]) continue;
        const end = opened;
        while (componentOf[node] === OPEN) componentOf[open[--opened]] = this.count;
        this.count++;
        visit?.(open.subarray(opened, end));
      }
    }
  }
}

export const allNodesOf = ({ size }: Pick<Digraph, 'size'>): Int32Array =>
  new Int32Array(size).map((_, node) => node);
