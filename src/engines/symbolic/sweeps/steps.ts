import { checkCopies } from '../../../semantics/finiteness.js';
import type { Model } from '../../../semantics/model.js';
import { EDGES, LEAF, NO_PATH, SIZE } from '../diagrams/diagram.js';
import type { SetOperations } from '../diagrams/set-operations.js';
import { StepWeights, type Weighed } from './step-weights.js';
import type { Stage, Walk } from './walk.js';

const NARROW = 64;

/** The nodes of one level that steps lead to, each with its weights. */
export interface InHand extends Weighed {
  nodes: number[];
}

/** Numbers nodes in the order in which they come. */
class NodeList {
  readonly nodes: number[];
  private indices: Map<number, number> | undefined;

  constructor(nodes: readonly number[] = []) {
    this.nodes = [...nodes];
  }

  indexOf(node: number): number {
    const indices = (this.indices ??= new Map(this.nodes.map((known, index) => [known, index])));
    if (!indices.has(node)) indices.set(node, this.nodes.push(node) - 1);
    return indices.get(node)!;
  }
}

/**
 * Counts the pairs of a marking M and a step U with pre(U) ≤ M: the cells of a plain net. Taking a transition's inputs
 * from every marking of a set is one to one, and a transition is dealt with at the level of its first input. After
 * that no transition looks at the level again, so the count splits over the children, and one walk from the root
 * down does it. For `distinct` steps, whatever their marking, a node passes its weight to the union of its children.
 */
export class StepWalk implements Walk<InHand, number> {
  readonly from: number;
  readonly to = 0;
  readonly first: InHand;
  readonly weights: StepWeights;
  private readonly mostCopies: number;

  /** `starts` has, by level, the chains that take the inputs of its transitions. */
  constructor(
    private readonly model: Model,
    private readonly sets: SetOperations,
    markings: number,
    private readonly starts: readonly { event: number; chain: number }[][],
    private readonly distinct: boolean,
  ) {
    this.from = starts.length - 1;
    this.weights = new StepWeights(model, sets.diagram);
    this.first = { nodes: [markings], ...this.weights.ofEmptyStep(distinct) };
    this.mostCopies = model.rules.autoconcurrency ? model.maxDim : 1;
  }

  /** One for each transition, and one to go down. */
  stagesAt(level: number): number {
    return this.starts[level].length + Math.min(level, 1);
  }

  stage(inHand: InHand, level: number, index: number): Stage<InHand, number> {
    const start = this.starts[level].at(index);
    if (start === undefined) return this.descend(inHand);
    return level > 0
      ? this.starterStage(inHand, level, start.chain)
      : { finish: () => this.startFreely(inHand, start.event) };
  }

  nodesIn({ nodes }: InHand, items: number[]): number[][] {
    return [nodes, items];
  }

  bytesOf(inHand: InHand): number {
    return this.weights.bytesOf(inHand);
  }

  isNarrow({ nodes }: InHand): boolean {
    return nodes.length <= NARROW;
  }

  /** The items are the images of the nodes in hand, and of those that these add. */
  private starterStage(inHand: InHand, level: number, chain: number): Stage<InHand, number> {
    const { diagram } = this.sets;
    const list = new NodeList(inHand.nodes);
    const pairs: [from: number, to: number][] = [];
    // Nodes are added breadth first, so those from `layerEnd` on have more than `copies` copies running.
    let [linked, copies, layerEnd] = [0, 0, list.nodes.length];
    return {
      next: (images) => {
        while (linked < images.length) {
          if (images[linked] !== NO_PATH) pairs.push([linked, list.indexOf(images[linked])]);
          if (++linked === layerEnd) [copies, layerEnd] = [copies + 1, list.nodes.length];
        }
        diagram.needRoom(40 * pairs.length);
        const isOver = linked === list.nodes.length || copies >= this.mostCopies;
        return isOver ? undefined : this.sets.image(list.nodes[linked], level, chain);
      },
      finish: () => {
        if (pairs.length === 0) return inHand;
        const { nodes } = list;
        diagram.work += 2 * nodes.length;
        // Starting lowers the largest value of a node, so that gives a topological order.
        const largest = nodes.map((node) => diagram.largestValue(node));
        const links = pairs.toSorted(([a], [b]) => largest[b] - largest[a]).flat();
        return { ...this.weights.started(inHand, links, nodes.length), nodes };
      },
    };
  }

  /** A transition that consumes nothing joins any step, as often as the rules allow. */
  private startFreely(inHand: InHand, event: number): InHand {
    const { weights, mostCopies } = this;
    checkCopies(this.model, event, mostCopies);
    const copies = [...Array(mostCopies + 1).keys()];
    const byCopies = weights.started(
      inHand,
      copies.slice(1).flatMap((copy) => [copy - 1, copy]),
      copies.length,
    );
    return {
      ...weights.gathered(
        byCopies,
        copies.flatMap((copy) => [copy, 0]),
        1,
      ),
      nodes: [LEAF],
    };
  }

  /** For distinct steps, the items are the unions of the children of the nodes in hand. */
  private descend(inHand: InHand): Stage<InHand, number> {
    const { sets, distinct } = this;
    const { diagram } = sets;
    const childrenOf = (index: number): number[] => {
      const node = inHand.nodes[index];
      const size = inHand.lowest[index] === Infinity ? 0 : diagram.nodes[node + SIZE] / 2;
      return Array.from({ length: size }, (_, edge) => diagram.nodes[node + EDGES + 2 * edge + 1]);
    };
    return {
      next: ({ length }) =>
        distinct && length < inHand.nodes.length
          ? childrenOf(length).reduce((all, child) => sets.union(all, child), NO_PATH)
          : undefined,
      finish: (unions) => {
        const below = new NodeList();
        const links: number[] = [];
        for (const from of inHand.nodes.keys()) {
          for (const child of distinct ? [unions[from]] : childrenOf(from))
            if (child !== NO_PATH) links.push(from, below.indexOf(child));
          diagram.needRoom(3 * links.length);
        }
        return { ...this.weights.gathered(inHand, links, below.nodes.length), nodes: below.nodes };
      },
    };
  }
}
