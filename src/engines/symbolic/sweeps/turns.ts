import { positionsIn } from '../orders/hypergraph.js';
import { enables, type Inputs, type Product } from './products.js';

/** A state of the traversal over products is the number of a product, and below it a bit for each open level. Together they are a small integer. */
export const MOST_OPEN = 27;

/** The turn of one level: its bit if it has one, and the transitions whose other inputs have later turns. */
export interface Turn {
  level: number;
  bit: number;
  starters: { inputs: Inputs; others: number }[];
  /** The levels that have a bit after this turn. */
  open: [level: number, bit: number][];
}

/** A level has a bit from the first transition that takes from it until its own turn. Nothing, if the bits run out. */
export function turnsOf(order: readonly number[], transitions: readonly Inputs[]): Turn[] | undefined {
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

/** By level, a number that it shares with those that it could swap places with and change no count, as copies of a process can. */
export function kindsOf(products: readonly Product[], turns: readonly Turn[]): number[] {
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
export function normalForm({ open }: Turn, kinds: readonly number[]): (state: number) => number {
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
