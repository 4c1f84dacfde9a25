import { add, narrowed, type Count } from '../../../base/count.js';
import { atLeast } from '../../../base/keys/words.js';
import { LEAF, NO_PATH } from '../diagrams/diagram.js';
import { layersOf, type Layer } from '../diagrams/layers.js';
import type { SetOperations } from '../diagrams/set-operations.js';
import type { Walk } from './walk.js';
import type { Task, Worksheet } from './worksheet.js';

/** The value of one node of a layer, given those of the layer below. */
type NodeRule<Value> = (layer: Layer, node: number, below: readonly Value[], level: number) => Value;

/** Gives each node of a set a value, from the leaf up. It carries the values of one level. */
export function upward<Value>(
  sets: SetOperations,
  set: number,
  leaf: Value,
  valueOf: NodeRule<Value>,
): Walk<Value[], Value> {
  const layers = layersOf(sets, set);
  return {
    from: 0,
    to: sets.levels,
    first: [leaf],
    stagesAt: (level) => Math.min(level, 1),
    stage: (below, level) => ({
      next: ({ length }) =>
        length < layers[level].size ? valueOf(layers[level], length, below, level) : undefined,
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
}

export function fold<Value>(sheet: Worksheet, name: string, set: number, rule: Fold<Value>): Task<Value> {
  const valueOf: NodeRule<Value> = ({ start, value, child }, node, below, level) => {
    let sum = rule.empty;
    for (let edge = start[node]; edge < start[node + 1]; edge++)
      sum = rule.join(sum, below[child[edge]], value[edge], level);
    return sum;
  };
  return sheet.value(name, function* () {
    return set === NO_PATH
      ? rule.empty
      : (yield* sheet.walk(name, () => upward(sheet.sets, set, rule.leaf, valueOf)))[0];
  });
}

export function* sizeOf(sheet: Worksheet, name: string, set: number): Task<Count> {
  return narrowed(yield* fold<Count>(sheet, `size of ${name}`, set, { leaf: 1, empty: 0, join: add }));
}

/** Builds a set anew from the leaf up. Each node, with its children changed already, is replaced by what `change` makes of it. */
export function rebuild(
  sheet: Worksheet,
  name: string,
  set: number,
  change: (node: number, level: number) => number,
): Task<number> {
  const { sets, diagram } = sheet;
  let edges: Int32Array = new Int32Array(0);
  const valueOf: NodeRule<number> = ({ start, value, child }, node, below, level) => {
    edges = atLeast(edges, 2 * (start[node + 1] - start[node]));
    let end = 0;
    for (let edge = start[node]; edge < start[node + 1]; edge++) {
      edges[end] = value[edge];
      edges[end + 1] = below[child[edge]];
      if (edges[end + 1] !== NO_PATH) end += 2;
    }
    return end === 0 ? NO_PATH : change(diagram.make(edges, 0, end), level);
  };
  const walk = (): Walk<number[], number> => ({
    ...upward(sets, set, change(LEAF, 0), valueOf),
    nodesIn: (below, items) => [below, items],
  });
  return sheet.set(name, function* () {
    return set === NO_PATH ? set : (yield* sheet.walk(name, walk))[0];
  });
}
