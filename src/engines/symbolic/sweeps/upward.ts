import { add, narrowed, type Count } from '../../../base/count.js';
import { atLeast } from '../../../base/keys/words.js';
import type { Task } from '../../../base/task.js';
import { LEAF, NO_PATH, type Diagram } from '../diagrams/diagram.js';
import { layersOf, type Layer } from '../diagrams/layers.js';
import type { Traversal } from './traversal.js';
import type { SetTask, Worksheet } from './worksheet.js';

/**
 * Gives each node of some layers as many values as `leaf` has, from the leaf up. It carries those of one level, node after
 * node. `valueOf` is asked for each index of that list in turn.
 */
function upward<Value>(
  layers: readonly Layer[],
  leaf: Value[],
  valueOf: (layer: Layer, level: number, below: readonly Value[], done: readonly Value[]) => Value,
): Traversal<Value[], Value> {
  return {
    from: 0,
    to: layers.length - 1,
    first: leaf,
    stagesAt: (level) => Math.min(level, 1),
    stage: (below, level) => ({
      next: (done) =>
        done.length < leaf.length * layers[level].size
          ? valueOf(layers[level], level, below, done)
          : undefined,
      finish: (values) => values,
    }),
  };
}

/** How the edges of a node make its value. */
export interface Fold<Value> {
  leaf: Value;
  /** The value of a node before its first edge, and of the empty set. */
  empty: Value;
  join(sum: Value, below: Value, value: number, level: number): Value;
  /** For values that are large, the words that one of this level takes. */
  wordsAt?(level: number): number;
}

export function fold<Value>(sheet: Worksheet, set: number, rule: Fold<Value>): Task<Value> {
  const { diagram } = sheet;
  const traversal = (): Traversal<Value[], Value> =>
    upward(layersOf(diagram, set), [rule.leaf], ({ start, value, child }, level, below, { length: node }) => {
      const words = rule.wordsAt?.(level) ?? 0;
      diagram.needRoom(((below.length + node) * words) / 2);
      diagram.work += (start[node + 1] - start[node]) * (1 + words / 100);
      let sum = rule.empty;
      for (let edge = start[node]; edge < start[node + 1]; edge++)
        sum = rule.join(sum, below[child[edge]], value[edge], level);
      return sum;
    });
  return sheet.value(function* () {
    return set === NO_PATH ? rule.empty : (yield* sheet.traverse(traversal))[0];
  });
}

/** It takes only one part of the sheet. */
export function* sizeOf(sheet: Worksheet, set: number): Task<Count> {
  return narrowed(yield* fold<Count>(sheet.at('size'), set, { leaf: 1, empty: 0, join: add }));
}

let edges: Int32Array = new Int32Array(0);

/** A node of a layer with other children. That of index `i` is `below[stride * i + offset]`. */
function withChildren(
  diagram: Diagram,
  { start, value, child }: Layer,
  node: number,
  below: readonly number[],
  stride = 1,
  offset = 0,
): number {
  edges = atLeast(edges, 2 * (start[node + 1] - start[node]));
  let end = 0;
  for (let edge = start[node]; edge < start[node + 1]; edge++) {
    edges[end] = value[edge];
    edges[end + 1] = below[stride * child[edge] + offset];
    if (edges[end + 1] !== NO_PATH) end += 2;
  }
  return diagram.make(edges, 0, end);
}

/** What becomes of a node that is not empty. It must hold no node itself, since the collector would not know of that. */
type Change = (node: number, level: number) => number;

const holdingNodes = (traversal: Traversal<number[], number>): Traversal<number[], number> => ({
  ...traversal,
  nodesIn: (below, done) => [below, done],
});

/** Makes nodes of layers. Each, with its children changed already, is replaced by what `change` makes of it. */
export function* fromLayers(
  sheet: Worksheet,
  layers: () => Layer[],
  change: Change = (node) => node,
): Task<number> {
  const traversal = (): Traversal<number[], number> =>
    upward(layers(), [change(LEAF, 0)], (layer, level, below, { length }) => {
      const node = withChildren(sheet.diagram, layer, length, below);
      return node === NO_PATH ? node : change(node, level);
    });
  return (yield* sheet.traverse(() => holdingNodes(traversal())))[0];
}

/** Builds a set anew from the leaf up, with a change to each node. */
export function rebuild(sheet: Worksheet, set: SetTask, change: Change): Task<number> {
  return sheet.set(function* () {
    const root = yield* set();
    return root === NO_PATH ? root : yield* fromLayers(sheet, () => layersOf(sheet.diagram, root), change);
  });
}

/** Where one of some chains leads from a set. Each node has two values: itself, and its image under those that begin at or below it. */
export function imageUnderAny(
  sheet: Worksheet,
  set: SetTask,
  byLevel: () => readonly number[][],
): Task<number> {
  const { sets, diagram } = sheet;
  const traversal = (root: number, chains: readonly number[][]): Traversal<number[], number> =>
    upward(
      layersOf(diagram, root),
      [LEAF, chains[0].length > 0 ? LEAF : NO_PATH],
      (layer, level, below, done) => {
        const [node, isImage] = [done.length >>> 1, done.length & 1];
        const fromBelow = withChildren(diagram, layer, node, below, 2, isImage);
        return isImage
          ? sets.unionOf([fromBelow, ...chains[level].map((chain) => sets.image(done.at(-1)!, level, chain))])
          : fromBelow;
      },
    );
  return sheet.set(function* () {
    const root = yield* set();
    return root === NO_PATH
      ? root
      : (yield* sheet.traverse(() => holdingNodes(traversal(root, byLevel()))))[1];
  });
}
