export interface Progress {
  /** Cells so far. Beyond 2^53 this is approximate. */
  cells: number;
  /** Stored states that have been expanded: markings, or cells under the general expander. */
  states: number;
  /** Stored states that wait to be expanded. */
  frontier: number;
  /** The nodes of the decision diagram, while there is one. On that alone, `cells` and `states` estimate the markings found. */
  nodes?: number;
  /** In a check. */
  formulas?: { decided: number; all: number };
}
