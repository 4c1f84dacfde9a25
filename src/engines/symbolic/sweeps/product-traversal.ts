import type { Model } from '../../../semantics/model.js';
import type { Diagram } from '../diagrams/diagram.js';
import type { SetOperations } from '../diagrams/set-operations.js';
import type { Levels } from '../levels.js';
import { narrowArrangement } from '../orders/frontier-order.js';
import { ExclusiveLinks } from './direct-stages.js';
import { enables, inputsOf, productsOf, type Product } from './products.js';
import { StepWeights, type InHand } from './step-weights.js';
import type { Starters } from './steps.js';
import { kindsOf, MOST_OPEN, normalForm, turnsOf, type Turn } from './turns.js';
import type { Stage, Traversal } from './traversal.js';

/**
 * The traversal over steps, where no level has more than one token and the levels are independent of each other, as when
 * processes only borrow the resources that they share. All that it must then remember is which levels have lost their
 * token. A bit mask does that, where a node would have a copy of every level between. And the levels can take their turns in any order.
 */
export class ProductTraversal implements Traversal<InHand, never> {
  readonly from = 0;
  readonly to: number;
  readonly first: InHand;
  readonly weights: StepWeights;
  private readonly kinds: number[];

  private constructor(
    model: Model,
    private readonly diagram: Diagram,
    private readonly products: readonly Product[],
    private readonly turns: readonly Turn[],
  ) {
    this.to = turns.length - 1;
    this.kinds = kindsOf(products, turns);
    this.weights = new StepWeights(model, diagram);
    this.first = { nodes: [0], level: turns.length, ...this.weights.ofEmptyStep(false) };
  }

  /** For a set with at most one token on each level. Nothing, if it is not of that form or too many levels would be open. */
  static over(
    levels: Levels,
    sets: SetOperations,
    set: number,
    starters: readonly Starters[],
  ): ProductTraversal | undefined {
    const products =
      levels.count > 0 && starters[0].all.length === 0 && productsOf(sets.diagram, set, levels.count);
    if (!products) return undefined;
    const turns = turnsOf(
      narrowArrangement(levels.skeleton, levels.order).map((variable) => levels.count - variable),
      starters.flatMap(({ all }) => all.map(({ chain }) => inputsOf(sets, chain))),
    );
    return turns && new ProductTraversal(levels.skeleton.model, sets.diagram, products, turns);
  }

  stage(inHand: InHand, turn: number): Stage<InHand, never> {
    return { finish: () => this.take(inHand, turn) };
  }

  bytesOf(inHand: InHand): number {
    return this.weights.bytesOf(inHand);
  }

  /** It would be the same under any order of the diagram. */
  isNarrow(): boolean {
    return true;
  }

  private take(inHand: InHand, turn: number): InHand {
    const { products, diagram } = this;
    const { level, bit, starters } = this.turns[turn];
    const choices = products.map((product) => choicesIn(product, starters));
    const links = new ExclusiveLinks(inHand.nodes.length);
    const normal = normalForm(this.turns[turn], this.kinds);
    const pass = (from: number, product: number, taken: number): void => {
      // The last turn sums the products up.
      const rest = (turn < this.to ? product << MOST_OPEN : 0) | (taken & ~bit);
      if ((taken & bit) !== 0) return links.add(from, normal(rest), 1, false);
      links.add(from, normal(rest), products[product][level].length, false);
      for (const [others, ways] of choices[product])
        if ((rest & others) === 0) links.add(from, normal(rest | others), ways, true);
    };
    inHand.nodes.forEach((state, from) => {
      if (turn === 0) products.forEach((_, product) => pass(from, product, 0));
      else if (inHand.lowest[from] < Infinity) pass(from, state >>> MOST_OPEN, state % 2 ** MOST_OPEN);
      diagram.needRoom(8 * links.count);
    });
    diagram.work += starters.length;
    return links.descend(this.weights, inHand);
  }
}

/** Of the starters that a product enables, how many take from each set of other levels. */
function choicesIn(product: Product, starters: Turn['starters']): [others: number, ways: number][] {
  const choices = new Map<number, number>();
  for (const { inputs, others } of starters)
    if (enables(product, inputs)) choices.set(others, (choices.get(others) ?? 0) + 1);
  return [...choices];
}
