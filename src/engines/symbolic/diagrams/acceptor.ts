export const REJECT = -1;

/**
 * A set of vectors, which may be infinite, as an automaton that reads their values from the top level down. Its states
 * are natural numbers. It accepts what it has not rejected by level 1.
 */
export interface Acceptor {
  readonly start: number;
  /** The heap that it takes, unless that is counted elsewhere. */
  readonly bytes?: number;
  next(level: number, state: number, value: number): number;
}
