import { constantOf, plus, UNBOUNDED } from './bounds.js';
import type { Domain, Renewal } from './domain.js';

/** Whether the least or the most time is asked for. */
export type Extreme = 'earliest' | 'latest';

/**
 * One more variable of a domain: a moment in the past. For the earliest time only its row of the matrix matters, and for the
 * latest only its column. They grow without limit, so they are doubles, with Infinity for no bound.
 */
export type Chronometer = Float64Array;

const entry = ({ size, bounds }: Domain, extreme: Extreme, variable: number): number => {
  const found = bounds[extreme === 'earliest' ? variable : size * variable];
  return found === UNBOUNDED ? Infinity : found;
};

/** One that starts now. */
export const startedIn = (domain: Domain, extreme: Extreme): Chronometer =>
  Float64Array.from({ length: domain.size }, (_, variable) => entry(domain, extreme, variable));

/** For the latest time, the bound on it when the next move comes at last. */
export const deadlineOf = (column: Chronometer, isUrgent: boolean): number =>
  column.reduce(
    (least, each, variable) => (variable > 0 || isUrgent ? Math.min(least, each) : least),
    Infinity,
  );

/** The same after a firing that has led to `next`. `now` is its new first entry. */
export function advanced(
  chronometer: Chronometer,
  now: number,
  { sources }: Renewal,
  next: Domain,
  extreme: Extreme,
): Chronometer {
  return Float64Array.from(sources, (source, variable) => {
    if (variable === 0) return now;
    return Math.min(plus(now, entry(next, extreme, variable)), source > 0 ? chronometer[source] : Infinity);
  });
}

/** The ticks from its start until now. */
export const ticksOf = ([now]: Chronometer, extreme: Extreme): number =>
  extreme === 'earliest' ? 0 - constantOf(now) : constantOf(now);
