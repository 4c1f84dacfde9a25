/** What the page's script reads. Cells, places and events are numbers. */
export interface PageData {
  explorers: ExplorerData[];
}

export interface ExplorerData {
  initial: number;
  cells: CellData[];
  /** One for each formula. */
  witnesses: WitnessData[];
}

export interface WitnessData {
  id: string;
  /** With the initial one. The last is the one at `loop`, if that is set. */
  cells: number[];
  loop?: number;
}

export interface CellData {
  text: string;
  marking: string;
  conclist: string;
  dimension: number;
  tokens: (readonly [place: number, tokens: number])[];
  running: number[];
  starters: Link[];
  terminators: Link[];
  /** The sources of the starters that lead here. */
  lowerFaces: Link[];
  missing: string[];
}

export interface Link {
  label: string;
  /** Absent if it was left unexplored. */
  cell?: number;
}
