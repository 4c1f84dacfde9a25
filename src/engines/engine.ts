import type { Counted } from '../cells/counts.js';

export const ENGINES = ['auto', 'explicit', 'symbolic'] as const;
export type EngineChoice = (typeof ENGINES)[number];

/** A way to count an automaton. The budget, the limits, the progress and the store are its run's, not its own. */
export interface Engine {
  count(rival?: Rival): Promise<Counted>;
}

/** Another engine that works on the same run. */
export interface Rival {
  /** Whether it still takes half of the memory, and a core if there are several. */
  readonly isActive: boolean;
  /** Once this is set, the other engine is to end at once, and what it returns does not count. */
  readonly hasAnswer: boolean;
  /** To be awaited often, with the states expanded so far once exploring has begun. Only this changes the two fields. */
  giveTurn(states?: number): Promise<void>;
}
