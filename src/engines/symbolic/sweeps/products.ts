import type { Model } from '../../../semantics/model.js';
import { LEAF, type Diagram } from '../diagrams/diagram.js';
import { BRANCHES, IDENTITY, LEAST, LEVEL, MOST, REST, type Update } from '../diagrams/relations.js';
import type { SetOperations } from '../diagrams/set-operations.js';
import type { Levels } from '../levels.js';
import { narrowArrangement } from '../orders/frontier-order.js';
import { positionsIn } from '../orders/hypergraph.js';
import { ExclusiveLinks } from './direct-stages.js';
import { StepWeights, type InHand } from './step-weights.js';
import type { Starters } from './steps.js';
import type { Stage, Walk } from './walk.js';

/** A state is the number of a product, and below it a bit for each open level. Together they are a small integer. */
const MOST_OPEN = 27;
const MOST_PRODUCTS = 8;

/** By level, its values. The set has every choice of them. */
type Product = number[][];

/** The set as a disjoint union of a few products, if it is one. */
function productsOf(diagram: Diagram, set: number, levels: number): Product[] | undefined {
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
type Inputs = Pick<Update, 'level' | 'least' | 'most'>[];

function inputsOf({ chains: { words } }: SetOperations, chain: number): Inputs {
  const inputs: Inputs = [];
  for (let rest = chain; rest !== IDENTITY; rest = words[rest + BRANCHES + REST])
    inputs.push({
      level: words[rest + LEVEL],
      least: words[rest + BRANCHES + LEAST],
      most: words[rest + BRANCHES + MOST],
    });
  return inputs;
}

/** The turn of one level: its bit if it has one, and the transitions whose other inputs have later turns. */
interface Turn {
  level: number;
  bit: number;
  starters: { inputs: Inputs; others: number }[];
  /** The levels that have a bit after this turn. */
  open: [level: number, bit: number][];
}

/** A level has a bit from the first transition that takes from it until its own turn. Nothing, if the bits run out. */
function turnsOf(order: readonly number[], transitions: readonly Inputs[]): Turn[] | undefined {
  const position = positionsIn([0, ...order]);
  const byTurn = order.map((): Inputs[] => []);
  for (const inputs of transitions)
    byTurn[inputs.reduce((first, { level }) => Math.min(first, position[level]), Infinity) - 1].push(inputs);
  const open = new Map<number, number>();
  const free = Array.from({ length: MOST_OPEN }, (_, index) => 1 << index);
  const turns: Turn[] = [];
  for (const [index, level] of order.entries()) {
    const bit = open.get(level) ?? 0;
    const starters: Turn['starters'] = [];
    for (const inputs of byTurn[index]) {
      let others = 0;
      for (const other of inputs.map((input) => input.level).filter((input) => input !== level)) {
        if (!open.has(other) && free.length === 0) return undefined;
        if (!open.has(other)) open.set(other, free.pop()!);
        others |= open.get(other)!;
      }
      starters.push({ inputs, others });
    }
    if (open.delete(level)) free.push(bit);
    turns.push({ level, bit, starters, open: [...open] });
  }
  return turns;
}

const enables = (product: Product, inputs: Inputs): boolean =>
  inputs.every(({ level, least, most }) => product[level].some((value) => least <= value && value <= most));

/** By level, a number that it shares with those that it could swap places with and change no count, as copies of a process can. */
function kindsOf(products: readonly Product[], turns: readonly Turn[]): number[] {
  const partners = Array.from({ length: turns.length + 1 }, (): string[] => []);
  products.forEach((product, index) => {
    for (const { level, starters } of turns) {
      partners[level].push(`${index} has ${product[level].length}`);
      for (const { inputs } of starters.filter((starter) => enables(product, starter.inputs))) {
        const levels = inputs.map((input) => input.level);
        for (const own of levels)
          partners[own].push(`${index} with ${levels.filter((other) => other !== own).join()}`);
      }
    }
  });
  const kinds = new Map<string, number>();
  return partners
    .map((list) => list.sort().join(';'))
    .map((key) => kinds.get(key) ?? kinds.set(key, kinds.size).size - 1);
}

/** Of open levels of one kind it matters only how many have lost their token. So this says that the first have. */
function normalForm({ open }: Turn, kinds: readonly number[]): (state: number) => number {
  const byKind = new Map<number, number[]>();
  for (const [level, bit] of open) if (!byKind.get(kinds[level])?.push(bit)) byKind.set(kinds[level], [bit]);
  const alike = [...byKind.values()].filter((bits) => bits.length > 1);
  return (state) => {
    for (const bits of alike) {
      let taken = 0;
      for (const bit of bits) if ((state & bit) !== 0) state = (state & ~bit) | bits[taken++];
    }
    return state;
  };
}

/**
 * The walk over steps, where no level has more than one token and the levels are independent of each other, as when
 * processes only borrow the resources that they share. All that it must then remember is which levels have lost their
 * token. A bit mask does that, where a node would have a copy of every level between. And the levels can take their turns in any order.
 */
export class ProductWalk implements Walk<InHand, never> {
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
  ): ProductWalk | undefined {
    const products =
      levels.count > 0 && starters[0].all.length === 0 && productsOf(sets.diagram, set, levels.count);
    if (!products) return undefined;
    const turns = turnsOf(
      narrowArrangement(levels.skeleton, levels.order).map((variable) => levels.count - variable),
      starters.flatMap(({ all }) => all.map(({ chain }) => inputsOf(sets, chain))),
    );
    return turns && new ProductWalk(levels.skeleton.model, sets.diagram, products, turns);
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
