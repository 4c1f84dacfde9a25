import { LEAF, type Diagram } from '../diagrams/diagram.js';
import { BRANCHES, IDENTITY, LEAST, LEVEL, MOST, REST, type Update } from '../diagrams/relations.js';
import type { SetOperations } from '../diagrams/set-operations.js';

const MOST_PRODUCTS = 8;

/** By level, its values. The set has every choice of them. */
export type Product = number[][];

/** The set as a disjoint union of a few products, if it is one. */
export function productsOf(diagram: Diagram, set: number, levels: number): Product[] | undefined {
  let paths = [{ node: set, product: new Array<number[]>(levels + 1) }];
  for (let level = levels; paths[0].node !== LEAF; level--) {
    const longer: typeof paths = [];
    for (const { node, product } of paths) {
      const [edges, byChild] = [diagram.edgesOf(node), new Map<number, number[]>()];
      for (let at = 0; at < edges.length; at += 2)
        if (!byChild.get(edges[at + 1])?.push(edges[at])) byChild.set(edges[at + 1], [edges[at]]);
      if (longer.length + byChild.size > MOST_PRODUCTS) return undefined;
      for (const [child, values] of byChild) {
        const own = byChild.size > 1 ? [...product] : product;
        own[level] = values;
        longer.push({ node: child, product: own });
      }
    }
    paths = longer;
  }
  return paths.map(({ product }) => product);
}

/** For each level that a transition takes its token from, the values that pass. */
export type Inputs = Pick<Update, 'level' | 'least' | 'most'>[];

export function inputsOf({ chains: { words } }: SetOperations, chain: number): Inputs {
  const inputs: Inputs = [];
  for (let rest = chain; rest !== IDENTITY; rest = words[rest + BRANCHES + REST])
    inputs.push({
      level: words[rest + LEVEL],
      least: words[rest + BRANCHES + LEAST],
      most: words[rest + BRANCHES + MOST],
    });
  return inputs;
}

export const enables = (product: Product, inputs: Inputs): boolean =>
  inputs.every(({ level, least, most }) => product[level].some((value) => least <= value && value <= most));
