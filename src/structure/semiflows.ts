import type { Skeleton } from './skeleton.js';
import { multiset, type Multiset } from '../net/multiset.js';

/** There may be exponentially many, and any that are found are of use. */
const [MOST_NODES, MOST_ROWS, MOST_WORK, LARGEST_WEIGHT] = [600, 800, 3_000_000, 2 ** 20];

/** A weighted sum of places, and what each transition adds to it. `support` has a bit for each of the places. */
interface Row {
  weights: Multiset;
  gains: Multiset;
  support: bigint;
}

const divisorOf = (a: number, b: number): number => (b === 0 ? Math.abs(a) : divisorOf(b, a % b));

/** The sum of two rows in which the gains `up` and `down` of one transition cancel, unless its numbers grow large. */
function cancelled(rising: Row, up: number, falling: Row, down: number): Row[] {
  const sum = (side: 'weights' | 'gains'): Multiset =>
    multiset([
      ...rising[side].map(([at, n]) => [at, -down * n] as const),
      ...falling[side].map(([at, n]) => [at, up * n] as const),
    ]);
  const [weights, gains] = [sum('weights'), sum('gains')];
  const divisor = weights.reduce((common, [, weight]) => divisorOf(common, weight), 0);
  const divided = (terms: Multiset): Multiset => terms.map(([at, n]) => [at, n / divisor]);
  const row = { weights: divided(weights), gains: divided(gains), support: rising.support | falling.support };
  return isSmall(row) ? [row] : [];
}

const isSmall = ({ weights, gains }: Row): boolean =>
  [...weights, ...gains].every(([, n]) => Math.abs(n) <= LARGEST_WEIGHT);

/** Some sums of places with positive weights that no transition raises, by the algorithm of Farkas. It leaves a large net alone. */
export function semiflowsOf({ places, events }: Skeleton): Multiset[] {
  if (places.length + events.length > MOST_NODES) return [];
  const gainsOf = (place: number): Multiset =>
    events.flatMap(({ effect }, index) =>
      effect.filter(([at]) => at === place).map(([, gain]) => [index, gain] as const),
    );
  let rows = places
    .map((place, bit): Row => ({ weights: [[place, 1]], gains: gainsOf(place), support: 1n << BigInt(bit) }))
    .filter(isSmall);
  const found = new Set<Multiset>();
  for (let work = 0; work < MOST_WORK;) {
    for (const { weights, gains } of rows) if (gains.every(([, gain]) => gain < 0)) found.add(weights);
    const event = cheapestEvent(rows);
    if (event === undefined) break;
    const gainIn = ({ gains }: Row): number => gains.find(([at]) => at === event)?.[1] ?? 0;
    const [rising, falling, others] = [1, -1, 0].map((sign) =>
      rows.filter((row) => Math.sign(gainIn(row)) === sign),
    );
    for (const one of rising) {
      for (const other of falling) {
        const support = one.support | other.support;
        work += 20 + others.length;
        // A row that contains another says nothing new.
        const isMinimal =
          others.length < MOST_ROWS &&
          work < MOST_WORK &&
          others.every((row) => (row.support & support) !== row.support);
        if (isMinimal) others.push(...cancelled(one, gainIn(one), other, gainIn(other)));
      }
    }
    rows = others;
    work += 10 * rows.length;
  }
  return [...found];
}

/** The transition whose cancelling makes the fewest new rows. */
function cheapestEvent(rows: readonly Row[]): number | undefined {
  const signs = new Map<number, [rising: number, falling: number]>();
  for (const { gains } of rows)
    for (const [event, gain] of gains)
      (signs.get(event) ?? signs.set(event, [0, 0]).get(event)!)[+(gain < 0)]++;
  const costs = [...signs].map(([event, [rising, falling]]) => [event, rising * falling - rising - falling]);
  return costs.sort((a, b) => a[1] - b[1]).at(0)?.[0];
}
