import type { Task } from '../../../base/task.js';
import { REJECT, type Acceptor } from '../diagrams/acceptor.js';
import { EDGES, NO_PATH, SIZE, type Diagram } from '../diagrams/diagram.js';
import type { Layer } from '../diagrams/layers.js';
import { fromLayers } from './upward.js';
import type { Stage, Traversal } from './traversal.js';
import type { SetTask, Worksheet } from './worksheet.js';

/** Edges of a level that a set does not have yet. The value 0 always leads to the node itself, and is not listed. */
export interface Branches {
  values: number[];
  nodes: number[];
}

/** For a level that is to be inserted, how a node branches on it. */
export type Insertions = (level: number) => ((node: number, state: number) => Branches) | undefined;

/** The pairs of a node and a state that the values so far lead to, and the layers above them, by level. */
interface Pairs {
  nodes: number[];
  states: number[];
  layers: Layer[];
  words: number;
}

/** Whatever `levels` is, with the inserted ones. */
interface Product {
  levels: number;
  acceptor: Acceptor;
  insertions?: Insertions;
}

/** The vectors of a set that an acceptor takes. A traversal down finds the pairs of a node and a state, and a traversal up makes nodes of them. */
export function accepted(sheet: Worksheet, set: SetTask, product: Product): Task<number> {
  const pairs = (): Worksheet => sheet.at('pairs');
  return sheet.set(function* () {
    const layers = yield* pairs().value(function* () {
      const root = yield* set();
      if (root === NO_PATH) return [];
      const { layers: found, nodes } = yield* pairs().traverse(() => pairsDown(sheet.diagram, root, product));
      return nodes.length === 0 ? [] : found;
    });
    return layers.length === 0 ? NO_PATH : yield* fromLayers(sheet, () => layers);
  });
}

function pairsDown(
  diagram: Diagram,
  root: number,
  { levels, acceptor, insertions }: Product,
): Traversal<Pairs, Branches> {
  const leaf = { size: 1, start: new Int32Array(2), value: new Int32Array(0), child: new Int32Array(0) };
  return {
    from: levels,
    to: 0,
    first: { nodes: [root], states: [acceptor.start], layers: [leaf], words: 0 },
    stagesAt: (level) => Math.min(level, 1),
    stage(above, level): Stage<Pairs, Branches> {
      const branchesOf = insertions?.(level);
      return {
        next: ({ length }) =>
          length < above.nodes.length ? branchesOf?.(above.nodes[length], above.states[length]) : undefined,
        finish: (branches) => descend(diagram, acceptor, above, level, branchesOf && branches),
      };
    },
    nodesIn: ({ nodes }, branches) => [nodes, ...branches.map((each) => each.nodes)],
    bytesOf: ({ words, nodes }) => 4 * words + 100 * nodes.length,
  };
}

function descend(
  diagram: Diagram,
  acceptor: Acceptor,
  above: Pairs,
  level: number,
  branches?: Branches[],
): Pairs {
  const [nodes, states, start, value, child]: number[][] = [[], [], [0], [], []];
  /** By state and node, the index of the pair. */
  const indices = new Map<number, Map<number, number>>();
  const link = (from: number, edgeValue: number, node: number): void => {
    const state = acceptor.next(level, above.states[from], edgeValue);
    if (state === REJECT) return;
    const byNode = indices.get(state) ?? indices.set(state, new Map()).get(state)!;
    let index = byNode.get(node);
    if (index === undefined) {
      byNode.set(node, (index = nodes.push(node) - 1));
      states.push(state);
    }
    value.push(edgeValue);
    child.push(index);
  };
  above.nodes.forEach((node, from) => {
    if (branches) {
      link(from, 0, node);
      branches[from].nodes.forEach((target, i) => link(from, branches[from].values[i], target));
    } else {
      const words = diagram.nodes;
      for (let edge = node + EDGES, last = edge + words[node + SIZE]; edge < last; edge += 2)
        link(from, words[edge], words[edge + 1]);
    }
    start.push(value.length);
    diagram.needRoom(above.words / 2 + 3 * value.length + 15 * nodes.length);
  });
  diagram.work += 2 * value.length;
  const { layers } = above;
  // This slot is only ever given this layer, so the list can be shared with the stage before.
  layers[level] = {
    size: above.nodes.length,
    start: Int32Array.from(start),
    value: Int32Array.from(value),
    child: Int32Array.from(child),
  };
  return { nodes, states, layers, words: above.words + start.length + 2 * value.length };
}
