import { sizeOfSort, type Sort } from './sorts.js';
import { UNBOUND, type Binding } from './values.js';

/** The bindings of one transition, each as one number whose digits are its colours. */
export class BindingSet {
  private readonly numbers = new Set<number | bigint>();
  private readonly isSmall: boolean;

  /** `order` lists the slots from the most significant. */
  constructor(
    private readonly slots: Sort,
    private readonly order: readonly number[],
  ) {
    this.isSmall = Number.isSafeInteger(sizeOfSort(slots));
  }

  /** Whether it is new. */
  add(binding: Binding): boolean {
    const { slots, order, numbers } = this;
    const number = this.isSmall
      ? order.reduce((sum, slot) => sum * slots[slot].size + binding[slot], 0)
      : order.reduce((sum, slot) => sum * BigInt(slots[slot].size) + BigInt(binding[slot]), 0n);
    return numbers.size < numbers.add(number).size;
  }

  /** Each is valid until the next. */
  *inOrder(): Generator<Binding> {
    const { slots, numbers } = this;
    const binding = slots.map(() => UNBOUND);
    const backwards = this.order.toReversed();
    for (let rest of this.isSmall
      ? Float64Array.from(numbers as Set<number>).sort()
      : [...numbers].sort((a, b) => (a < b ? -1 : 1))) {
      for (const slot of backwards) {
        const { size } = slots[slot];
        binding[slot] = typeof rest === 'number' ? rest % size : Number(rest % BigInt(size));
        rest = typeof rest === 'number' ? (rest - binding[slot]) / size : rest / BigInt(size);
      }
      yield binding;
    }
  }
}
