/**
 * A bound on a difference is one integer, as in Uppaal's UDBM: twice its constant, and 1 more if the difference may equal that.
 * So a tighter bound is a smaller number.
 */
export type Bound = number;

export const UNBOUNDED: Bound = 2 ** 30 - 1;
export const AT_MOST_ZERO: Bound = 1;

export const bound = (constant: number, isStrict: boolean): Bound => 2 * constant + +!isStrict;
export const constantOf = (given: Bound): number => Math.floor(given / 2);
export const isStrict = (given: Bound): boolean => (given & 1) === 0;

/** Neither may be `UNBOUNDED`. */
export const plus = (a: Bound, b: Bound): Bound => a + b - ((a | b) & 1);
