import type { Skeleton } from '../../../structure/skeleton.js';

/** Products of two residues stay within 31 bits. */
const PRIME = 32_749;
const NONE = -1;
const MOST_ENTRIES = 6_000_000;
const MOST_WORK = 3_000_000;

const residue = (value: number): number => ((value % PRIME) + PRIME) % PRIME;

/** A basis of the place invariants modulo a prime, with a coefficient for each variable. Nothing, if that is too much work. */
export function invariantsOf({ events, places }: Skeleton): Uint16Array[] | undefined {
  const variableOf = new Map(places.map((place, variable) => [place, variable]));
  const rows = new Set(places.map((_, variable) => new Map([[variable, 1]])));
  const holders = [...rows].map((row) => new Set([row]));
  let work = 0;
  for (const { effect } of events.toSorted((a, b) => a.effect.length - b.effect.length)) {
    const sums = new Map<Map<number, number>, number>();
    for (const [place, gain] of effect) {
      const variable = variableOf.get(place)!;
      for (const row of holders[variable])
        sums.set(row, (residue(gain) * row.get(variable)! + (sums.get(row) ?? 0)) % PRIME);
      work += holders[variable].size;
    }
    const [pivot, ...others] = [...sums].filter(([, sum]) => sum !== 0).sort(([a], [b]) => a.size - b.size);
    if (pivot === undefined) continue;
    for (const [row, sum] of others) {
      const factor = PRIME - ((sum * inverse(pivot[1])) % PRIME);
      for (const [variable, coefficient] of pivot[0]) {
        const value = ((row.get(variable) ?? 0) + factor * coefficient) % PRIME;
        if (value === 0) holders[variable].delete(row);
        else holders[variable].add(row);
        if (value === 0) row.delete(variable);
        else row.set(variable, value);
      }
      if ((work += pivot[0].size) > MOST_WORK) return undefined;
    }
    rows.delete(pivot[0]);
    for (const variable of pivot[0].keys()) holders[variable].delete(pivot[0]);
  }
  if (rows.size * places.length > MOST_ENTRIES) return undefined;
  return [...rows].map((row) => {
    const dense = new Uint16Array(places.length);
    for (const [variable, coefficient] of row) dense[variable] = coefficient;
    return dense;
  });
}

function inverse(value: number): number {
  let result = 1;
  for (let exponent = PRIME - 2, base = value; exponent > 0; exponent >>>= 1, base = (base * base) % PRIME) {
    if (exponent & 1) result = (result * base) % PRIME;
  }
  return result;
}

/**
 * How many independent invariants span each cut of an arrangement: that many sums a diagram must remember there. It is
 * the iRank score of Amparore, Ciardo, Donatelli and Miner. The basis is kept in a form where no two rows share a
 * first or a last variable, and then the rows that span a cut are as few as can be.
 */
export class InvariantRanks {
  /** At index `i`, for the cut just before position `i`. */
  readonly ranks: Int32Array;
  work = 0;
  private readonly rows: Uint16Array[];
  /** By row, its first and last position; and by position, the row that begins there and the row that ends there. */
  private readonly bounds: Int32Array[];
  private readonly owners: Int32Array[];

  /** It shares the `arrangement` with its caller. */
  constructor(
    invariants: readonly Uint16Array[],
    private readonly arrangement: number[],
  ) {
    const { length } = arrangement;
    this.rows = invariants.map((row) => row.slice());
    this.bounds = [new Int32Array(invariants.length), new Int32Array(invariants.length).fill(length - 1)];
    this.owners = [0, 1].map(() => new Int32Array(length).fill(NONE));
    for (const side of [0, 1]) for (const row of invariants.keys()) this.settle(row, side);
    this.ranks = new Int32Array(length + 1);
    for (let at = 0; at < length; at++) this.count(at);
  }

  /** Follows a swap of the variables at `at` and `at + 1`. It changes at most four rows, and one rank. */
  swapped(at: number): void {
    const { owners, bounds } = this;
    const [beginA, beginB, endA, endB] = [owners[0][at], owners[0][at + 1], owners[1][at], owners[1][at + 1]];
    owners[0][at] = owners[0][at + 1] = owners[1][at] = owners[1][at + 1] = NONE;
    if (beginB !== NONE) bounds[0][beginB] = at;
    if (endA !== NONE) bounds[1][endA] = at + 1;
    if (beginA !== NONE) this.settle(beginA, 0);
    if (beginB !== NONE) this.settle(beginB, 0);
    if (endA !== NONE) this.settle(endA, 1);
    if (endB !== NONE) this.settle(endB, 1);
    this.count(at);
  }

  private count(at: number): void {
    this.ranks[at + 1] = this.ranks[at] + +(this.owners[0][at] !== NONE) - +(this.owners[1][at] !== NONE);
  }

  /** Gives a row an end of its own on one side. Of two rows that meet there, the shorter is subtracted from the longer. */
  private settle(unsettled: number, side: number): void {
    const { rows, arrangement } = this;
    const [near, far, owners] = [this.bounds[side], this.bounds[1 - side], this.owners[side]];
    const step = side === 0 ? 1 : -1;
    for (let row = unsettled; ;) {
      while (rows[row][arrangement[near[row]]] === 0) near[row] += step;
      const at = near[row];
      let shorter = owners[at];
      if (shorter === NONE) return void (owners[at] = row);
      if (step * far[shorter] > step * far[row]) [shorter, row] = [row, shorter];
      owners[at] = shorter;
      const [target, source] = [rows[row], rows[shorter]];
      const factor = PRIME - ((target[arrangement[at]] * inverse(source[arrangement[at]])) % PRIME);
      for (let i = at; i !== far[shorter] + step; i += step) {
        const variable = arrangement[i];
        if (source[variable] !== 0) target[variable] = (target[variable] + factor * source[variable]) % PRIME;
      }
      this.work += 20 + Math.abs(far[shorter] - at) / 2;
    }
  }
}
