import { checkCopies } from '../../../semantics/finiteness.js';
import type { Model } from '../../../semantics/model.js';
import { LEAF, NO_PATH } from '../diagrams/diagram.js';
import type { SetOperations } from '../diagrams/set-operations.js';
import { exclusiveStage, lastStarterStage, type Images } from './direct-stages.js';
import { StepWeights, type InHand } from './step-weights.js';
import { flowToChildren, NodeList } from './tails.js';
import type { Stage, Traversal } from './traversal.js';

const NARROW = 64;

/** The transitions whose first input is on one level, as the chains that take their inputs. */
export interface Starters {
  all: readonly { event: number; chain: number }[];
  /** Whether the level has too few tokens for two of them at once. */
  areExclusive: boolean;
}

/**
 * Counts the pairs of a marking M and a step U with pre(U) ≤ M: the cells of a plain net. Taking a transition's inputs
 * from every marking of a set is one to one, and a transition is dealt with at the level of its first input. After
 * that no transition looks at the level again, so the count splits over the children, and one traversal from the root
 * down does it. For `distinct` steps, whatever their marking, a node passes its weight to the union of its children.
 */
export class StepTraversal implements Traversal<InHand, number | Images> {
  readonly from: number;
  readonly to = 0;
  readonly first: InHand;
  readonly weights: StepWeights;
  readonly mostCopies: number;

  /** The `starters` are by level. */
  constructor(
    private readonly model: Model,
    readonly sets: SetOperations,
    markings: number,
    private readonly starters: readonly Starters[],
    readonly distinct: boolean,
  ) {
    this.from = starters.length - 1;
    this.weights = new StepWeights(model, sets.diagram);
    this.first = { nodes: [markings], level: this.from, ...this.weights.ofEmptyStep(distinct) };
    this.mostCopies = model.rules.autoconcurrency ? model.maxDim : 1;
  }

  /** One for each transition, and one to go down. */
  stagesAt(level: number): number {
    const { all, areExclusive } = this.starters[level];
    return areExclusive ? 1 : all.length + Math.min(level, 1);
  }

  stage(inHand: InHand, level: number, index: number): Stage<InHand, number | Images> {
    const { all, areExclusive } = this.starters[level];
    this.weights.level = level;
    if (inHand.level < level) return { finish: () => inHand };
    if (level === 0) return { finish: () => this.startFreely(inHand, all[index].event) };
    if (areExclusive)
      return exclusiveStage(
        this,
        inHand,
        all.map(({ chain }) => chain),
      );
    if (index === all.length)
      return this.distinct ? this.unionStage(inHand) : { finish: () => this.descend(inHand) };
    const isLastOfNarrow =
      index === all.length - 1 && inHand.nodes.every((node) => this.sets.diagram.widthOf(node) === 1);
    return isLastOfNarrow
      ? lastStarterStage(this, inHand, all[index].chain)
      : this.starterStage(inHand, all[index].chain);
  }

  nodesIn({ nodes }: InHand, items: (number | Images)[]): number[][] {
    return typeof items[0] === 'number'
      ? [nodes, items as number[]]
      : [nodes, ...(items as Images[]).map((item) => item.nodes)];
  }

  bytesOf(inHand: InHand): number {
    return this.weights.bytesOf(inHand);
  }

  isNarrow({ nodes }: InHand): boolean {
    return nodes.length <= NARROW;
  }

  /** The items are the images of the nodes in hand, and of those that these add. */
  private starterStage(inHand: InHand, chain: number): Stage<InHand, number> {
    const { diagram } = this.sets;
    const { level } = inHand;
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
        const sorted = pairs.toSorted((a, b) => largest[b[0]] - largest[a[0]]);
        return { ...this.weights.started(inHand, sorted, nodes.length), nodes, level };
      },
    };
  }

  /** A transition that consumes nothing joins any step, as often as the rules allow. */
  private startFreely(inHand: InHand, event: number): InHand {
    const { weights, mostCopies } = this;
    checkCopies(this.model, event, mostCopies);
    const copies = [...Array(mostCopies + 1).keys()];
    const each = weights.passed(inHand, {
      links: copies.flatMap((copy) => [0, 1 + copy]),
      firstResult: 1,
      size: copies.length,
    });
    return {
      ...weights.raisedInto(
        each,
        copies,
        copies.map(() => 0),
        1,
      ),
      nodes: [LEAF],
      level: 0,
    };
  }

  private descend(inHand: InHand): InHand {
    const reached = inHand.nodes.map((node, index) => (inHand.lowest[index] === Infinity ? undefined : node));
    const { flow, children } = flowToChildren(this.sets.diagram, reached);
    return { ...this.weights.passed(inHand, flow), nodes: children, level: inHand.level - 1 };
  }

  /** The items are the unions of the children of the nodes in hand. */
  private unionStage(inHand: InHand): Stage<InHand, number> {
    const { nodes, lowest, level } = inHand;
    return {
      next: ({ length }) =>
        length === nodes.length
          ? undefined
          : lowest[length] === Infinity
            ? NO_PATH
            : this.sets.unionOfChildren(nodes[length]),
      finish: (unions) => {
        const below = new NodeList();
        const links = unions.flatMap((union, from) =>
          union === NO_PATH ? [] : [from, unions.length + below.indexOf(union)],
        );
        return {
          ...this.weights.passed(inHand, { links, firstResult: unions.length, size: below.nodes.length }),
          nodes: below.nodes,
          level: level - 1,
        };
      },
    };
  }
}
