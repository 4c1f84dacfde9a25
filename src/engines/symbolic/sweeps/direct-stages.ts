import { LIMITS } from '../../../base/limits.js';
import { NO_PATH } from '../diagrams/diagram.js';
import { BRANCHES, LEAST, MOST, REST } from '../diagrams/relations.js';
import type { SetOperations } from '../diagrams/set-operations.js';
import { NODE_BYTES, type InHand, type StepWeights } from './step-weights.js';
import { NodeList } from './tails.js';
import type { Stage } from './traversal.js';

// Two kinds of level in the traversal over steps, on which events start and weights go down in one stage. That spares the
// nodes which would differ only in the tokens that are left on the level.

interface Means {
  sets: SetOperations;
  weights: StepWeights;
  distinct: boolean;
  mostCopies: number;
}

/** Some nodes of the next level. For each there may be the number of transitions that lead there, or 0 for none. */
export interface Images {
  nodes: number[];
  ways?: number[];
}

/** Links from the nodes in hand to those of the next level, along each of which one event starts or none. */
export class ExclusiveLinks {
  private readonly links: number[] = [];
  private readonly factors: number[] = [];
  private readonly below = new NodeList();
  /** For each node below, the steps in which an event starts are summed apart from the others. These number the sums. */
  private readonly sums: number[] = [];
  private readonly copies: number[] = [];
  private readonly targets: number[] = [];

  constructor(private readonly sources: number) {}

  get count(): number {
    return this.factors.length;
  }

  add(from: number, node: number, ways: number, starts: boolean): void {
    const { sums } = this;
    const target = this.below.indexOf(node);
    if (2 * target === sums.length) sums.push(-1, -1);
    if (sums[2 * target + +starts] < 0) {
      sums[2 * target + +starts] = this.copies.push(+starts) - 1;
      this.targets.push(target);
    }
    this.links.push(from, this.sources + sums[2 * target + +starts]);
    this.factors.push(ways);
  }

  descend(weights: StepWeights, inHand: InHand): InHand {
    const { links, factors, copies, targets } = this;
    const { nodes } = this.below;
    const apart = weights.passed(inHand, { links, factors, firstResult: this.sources, size: copies.length });
    return { ...weights.raisedInto(apart, copies, targets, nodes.length), nodes, level: inHand.level - 1 };
  }
}

/** For a level on which at most one of these chains can start. An item says where the steps of one node go. */
export function exclusiveStage(
  { sets, weights, distinct }: Means,
  inHand: InHand,
  chains: readonly number[],
): Stage<InHand, Images> {
  const { diagram } = sets;
  const { words } = sets.chains;
  const level = inHand.level - 1;
  const multiplicities = new Map<number, number>();
  for (const chain of chains) multiplicities.set(chain, (multiplicities.get(chain) ?? 0) + 1);
  const starters = [...multiplicities].map(([chain, count]) => ({
    least: words[chain + BRANCHES + LEAST],
    most: words[chain + BRANCHES + MOST],
    rest: words[chain + BRANCHES + REST],
    count,
  }));
  const imagesOf = (node: number): Images => {
    const [nodes, ways]: number[][] = [[], []];
    const add = (image: number, count: number): void => {
      const at = count > 0 ? nodes.lastIndexOf(image) : -1;
      if (at >= 0 && ways[at] > 0) ways[at] += count;
      else if (image !== NO_PATH) ways[nodes.push(image) - 1] = count;
    };
    const edges = diagram.edgesOf(node);
    for (const { least, most, rest, count } of [
      { least: 0, most: Infinity, rest: 0, count: 0 },
      ...starters,
    ]) {
      let union = NO_PATH;
      for (let at = 0; at < edges.length && edges[at] <= most; at += 2) {
        if (edges[at] < least) continue;
        if (distinct) union = sets.union(union, edges[at + 1]);
        else add(sets.image(edges[at + 1], level, rest), count);
      }
      if (union !== NO_PATH) add(sets.image(union, level, rest), count);
    }
    diagram.work += starters.length;
    // Copies have no room to grow, which halves their size.
    return { nodes: nodes.slice(), ways: ways.slice() };
  };
  let itemWords = 0;
  return {
    next({ length }): Images | undefined {
      if (length === inHand.nodes.length) return undefined;
      const images =
        inHand.lowest[length] === Infinity ? { nodes: [], ways: [] } : imagesOf(inHand.nodes[length]);
      // The items are still there when the weights are passed on.
      itemWords += 6 * (4 + images.nodes.length);
      diagram.needRoom(itemWords + (inHand.deferredBytes + NODE_BYTES * length) / 8);
      return images;
    },
    finish(all): InHand {
      const links = new ExclusiveLinks(all.length);
      all.forEach(({ nodes, ways }, from) => {
        for (let i = 0; i < nodes.length; i++) links.add(from, nodes[i], ways![i] || 1, ways![i] > 0);
      });
      return links.descend(weights, inHand);
    },
  };
}

/**
 * For the last transition of a level whose nodes have one edge each, as where an invariant fixes its tokens. A child gets
 * k copies from all nodes that have tokens for k or more, so those are summed first. An item has the images of one child.
 */
export function lastStarterStage(
  { sets, weights, mostCopies }: Means,
  inHand: InHand,
  chain: number,
): Stage<InHand, Images> {
  const { diagram } = sets;
  const [needed, , , rest] = sets.chains.words.subarray(chain + BRANCHES);
  const level = inHand.level - 1;
  const children = new NodeList();
  const most: number[] = [];
  const parents = inHand.nodes.map((node) => {
    const [tokens, below] = diagram.edgesOf(node);
    const [child, copies] = [children.indexOf(below), Math.min(Math.floor(tokens / needed), mostCopies)];
    most[child] = Math.max(most[child] ?? 0, copies);
    return { child, copies };
  });
  let images = 0;
  return {
    next({ length }): Images | undefined {
      if (length === most.length) return undefined;
      const nodes: number[] = [];
      for (let node = children.nodes[length]; node !== NO_PATH; node = sets.image(node, level, rest)) {
        diagram.needRoom(20 * ++images);
        if (nodes.push(node) > Math.min(most[length], LIMITS.dimension + 1)) break;
      }
      return { nodes };
    },
    finish(all): InHand {
      const below = new NodeList();
      const [firsts, copies, targets]: number[][] = [[], [], []];
      for (const { nodes } of all) {
        firsts.push(copies.length);
        nodes.forEach((node, k) => (targets[copies.push(k) - 1] = below.indexOf(node)));
      }
      const [firstSum, firstResult] = [parents.length, parents.length + copies.length];
      const links: number[] = [];
      parents.forEach(({ child, copies: own }, from) =>
        links.push(from, firstSum + firsts[child] + Math.min(own, all[child].nodes.length - 1)),
      );
      for (let sum = copies.length - 1; sum >= 0; sum--) {
        links.push(firstSum + sum, firstResult + sum);
        if (copies[sum] > 0) links.push(firstSum + sum, firstSum + sum - 1);
      }
      const sums = weights.passed(inHand, { links, firstResult, size: copies.length });
      return { ...weights.raisedInto(sums, copies, targets, below.nodes.length), nodes: below.nodes, level };
    },
  };
}
