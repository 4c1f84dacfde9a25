/** A set of numbered states. Bits past the last state mean nothing. */
export type BitSet = Int32Array;

export const emptyBits = (size: number): BitSet => new Int32Array((size + 31) >>> 5);

export const hasBit = (set: BitSet, state: number): boolean => (set[state >>> 5] & (1 << state)) !== 0;

export function addBit(set: BitSet, state: number): void {
  set[state >>> 5] |= 1 << state;
}

export function removeBit(set: BitSet, state: number): void {
  set[state >>> 5] &= ~(1 << state);
}

export const complementOf = (set: BitSet): BitSet => set.map((word) => ~word);
export const intersectionOf = (one: BitSet, other: BitSet): BitSet => one.map((word, i) => word & other[i]);
export const unionOf = (one: BitSet, other: BitSet): BitSet => one.map((word, i) => word | other[i]);

/** The members below `size`, in order. */
export function membersOf(set: BitSet, size: number): Int32Array {
  let count = 0;
  for (let state = 0; state < size; state++) count += +hasBit(set, state);
  const members = new Int32Array(count);
  for (let state = 0, next = 0; next < count; state++) if (hasBit(set, state)) members[next++] = state;
  return members;
}

export function hasNoBit(set: BitSet, size: number): boolean {
  return set.every(
    (word, i) => (32 * i + 32 <= size ? word : word & ((1 << (size - 32 * i)) - 1)) === 0 || 32 * i >= size,
  );
}
