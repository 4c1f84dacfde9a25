import type { Sort } from './sorts.js';
import { UNBOUND } from './values.js';

const NONE: readonly number[][] = [];

/** The colours that can reach a place, as lists of digits, to be looked up by any of their digits. */
export class ColourSet {
  readonly all: number[][] = [];
  /** For each choice of digits that has been asked for, as bits: the colours by the values of those digits. */
  private readonly indexes = new Map<number, Map<number, number[][]>>();

  constructor(private readonly sort: Sort) {}

  add(digits: number[]): void {
    this.all.push(digits);
    for (const [choice, index] of this.indexes) this.insert(index, choice, digits);
  }

  /** Those that have these digits, where they are not UNBOUND. */
  matching(digits: readonly number[]): readonly number[][] {
    let choice = 0;
    for (let i = digits.length - 1; i >= 0; i--) choice = 2 * choice + +(digits[i] !== UNBOUND);
    let index = this.indexes.get(choice);
    if (index === undefined) {
      this.indexes.set(choice, (index = new Map<number, number[][]>()));
      for (const colour of this.all) this.insert(index, choice, colour);
    }
    return index.get(this.keyOf(choice, digits)) ?? NONE;
  }

  private insert(index: Map<number, number[][]>, choice: number, digits: number[]): void {
    const key = this.keyOf(choice, digits);
    if (!index.get(key)?.push(digits)) index.set(key, [digits]);
  }

  private keyOf(choice: number, digits: readonly number[]): number {
    let key = 0;
    for (let i = 0, rest = choice; rest > 0; i++, rest = Math.floor(rest / 2))
      if (rest % 2 === 1) key = key * this.sort[i].size + digits[i];
    return key;
  }
}
