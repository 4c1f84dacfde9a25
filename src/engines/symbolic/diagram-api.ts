import type { Count } from '../../base/count.js';
import type { Stop } from '../../base/stop.js';
import type { Net } from '../../net/net.js';
import type { Move } from '../../semantics/moves.js';
import type { Rules } from '../../semantics/options.js';
import type { PagesAddress } from '../../store/pages.js';
import type { PlainCell } from './cells/cell-levels.js';
import type { Finding, Findings } from './findings.js';
import type { PlaceOrder } from './levels.js';
import type { SavedDiagrams } from './saving.js';
import type { Goal } from './witness.js';

/** In the memory that both threads share: whether to pause, the leading order's nodes, log₂ of the markings, and the most work on an order. */
export const [PAUSE, NODES, LOG_MARKINGS, MOST_WORK, SHARED_WORDS] = [0, 1, 2, 3, 4];

export interface DiagramSetup {
  net: Net;
  rules: Rules;
  bytes: number;
  shared: Int32Array;
  pages?: PagesAddress;
  saved?: SavedDiagrams;
  order?: PlaceOrder;
}

/** How a call has ended. With neither a value nor a failure, it has paused, and the same call goes on. */
export interface Attempted<T> {
  value?: T;
  failure?: Stop;
  found: Findings;
}

/** A set of cells. */
export interface Selection {
  of: 'cells' | 'maximal';
  dimension?: number;
}

/** The thread in which the diagrams live. */
export interface DiagramApi {
  open(setup: DiagramSetup): Promise<void>;
  find(wanted: Finding[]): Attempted<true>;
  witness(goal: Goal): Attempted<Move[] | null>;
  /** Chooses the set that the next two calls read, and gives its size. Its cells have the ranks below that. */
  select(selection: Selection): Attempted<Count>;
  cellsAt(ranks: readonly Count[]): PlainCell[];
  /** So many cells from this rank on. */
  cellsFrom(rank: Count, count: number): PlainCell[];
  save(): Promise<SavedDiagrams>;
}

export const OUT_OF_MEMORY: Stop = {
  reason: 'memory-limit',
  message: 'the decision diagram does not fit into --memory. Raise it, or try --engine explicit',
};
