export const ENGINES = ['auto', 'explicit', 'symbolic'] as const;
export type EngineChoice = (typeof ENGINES)[number];
export type EngineName = Exclude<EngineChoice, 'auto'>;

/** The symbolic engine, as the explicit one sees it while both count. */
export interface OtherEngine {
  /** Whether it still takes half of the memory, and a core if there are several. */
  readonly isActive: boolean;
  /** Once this is set, the explicit engine is to end at once, and what it returns does not count. */
  readonly hasAnswer: boolean;
  /** To be awaited often, with the states expanded so far once exploring has begun. Only this changes the two fields. */
  giveTurn(states?: number): Promise<void>;
}
