import { add, multiply, type Count } from '../../../base/count.js';
import { layersOf, sizesIn, type Layer } from '../diagrams/layers.js';
import { BRANCHES, IDENTITY, LEAST, LEVEL, MOST, REST, SKIP } from '../diagrams/relations.js';
import type { SetOperations } from '../diagrams/set-operations.js';
import type { Traversal } from './traversal.js';

interface Passing {
  /** By node of the level, the number of paths from the root to it. */
  above: Count[];
  /** Summed over the chains so far, the vectors that pass it. */
  count: Count;
  /** The events whose chain some vector passes. */
  fired: number[];
}

/** Counts the edges that leave a set, from the root down: for each event, the vectors that pass its chain. */
export function firingsOf(
  sets: SetOperations,
  set: number,
  byLevel: readonly { event: number; chain: number }[][],
): Traversal<Passing, Count> {
  const layers = layersOf(sets.diagram, set);
  const passingBelow = counterFor(sets, layers);
  return {
    from: layers.length - 1,
    to: 0,
    first: { above: [1], count: 0, fired: [] },
    stage: ({ above, count, fired }, level) => ({
      next({ length }): Count | undefined {
        const chain = byLevel[level].at(length)?.chain;
        if (chain === undefined) return undefined;
        return above.reduce<Count>(
          (sum, paths, node) => add(sum, multiply(paths, passingBelow(level, node, chain))),
          0,
        );
      },
      finish(counts): Passing {
        const fresh = byLevel[level].filter((_, i) => counts[i] > 0).map(({ event }) => event);
        return {
          above: level > 0 ? pathsBelow(layers[level], above, layers[level - 1].size) : [],
          count: counts.reduce(add, count),
          fired: fresh.length > 0 ? fired.concat(fresh) : fired,
        };
      },
    }),
  };
}

function pathsBelow({ start, child }: Layer, above: readonly Count[], size: number): Count[] {
  const below = new Array<Count>(size).fill(0);
  above.forEach((paths, node) => {
    for (let edge = start[node]; edge < start[node + 1]; edge++)
      below[child[edge]] = add(below[child[edge]], paths);
  });
  return below;
}

/** Tells how many vectors below a node pass a chain. Each node remembers its last answer. */
function counterFor(
  { chains, diagram }: SetOperations,
  layers: readonly Layer[],
): (level: number, node: number, chain: number) => Count {
  const sizes = sizesIn(layers);
  const answers = sizes.map((list) => [...list]);
  const asked = sizes.map(({ length }) => new Int32Array(length));
  return function count(level, node, chain): Count {
    if (chain === IDENTITY) return sizes[level][node];
    if (asked[level][node] === chain) return answers[level][node];
    const { words } = chains;
    const { start, value, child } = layers[level];
    const applies = words[chain + LEVEL] === level;
    const branch = (applies ? chain : SKIP) + BRANCHES;
    let sum: Count = 0;
    for (let edge = start[node]; edge < start[node + 1] && value[edge] <= words[branch + MOST]; edge++) {
      if (value[edge] >= words[branch + LEAST])
        sum = add(sum, count(level - 1, child[edge], applies ? words[branch + REST] : chain));
    }
    diagram.spend(1);
    asked[level][node] = chain;
    return (answers[level][node] = sum);
  };
}
