import type { Count } from '../../base/count.js';
import type { Stop } from '../../base/stop.js';
import type { Formula, Over } from '../../logic/formula.js';
import type { BasicQuery, Result, Value } from '../../logic/queries.js';
import type { Net } from '../../net/net.js';
import type { Rules } from '../../semantics/options.js';
import type { PagesAddress } from '../../store/pages.js';
import type { PlainCell } from './cells/cell-levels.js';
import type { Diagnosis } from './diagnosis.js';
import type { Finding, Findings } from './findings.js';
import type { PlaceOrder } from './levels.js';
import type { SavedDiagrams } from './saved-diagrams.js';

/**
 * In the memory that both threads share: whether to pause, and whether to keep to the orders in the lead; the leader's
 * nodes, log₂ of the markings found, and the most work on an order.
 */
export const [PAUSE, KEEP_TO_LEADERS, NODES, LOG_MARKINGS, MOST_WORK, SHARED_WORDS] = [0, 1, 2, 3, 4, 5];

export interface DiagramSetup {
  net: Net;
  rules: Rules;
  bytes: number;
  shared: Int32Array;
  pages?: PagesAddress;
  saved?: SavedDiagrams;
  order?: PlaceOrder;
  /** Whether another thread has tried the first orders already. */
  isHelper?: boolean;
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
  where?: Formula;
}

/** A query's turn on the diagram. It is for the value, or if that is `known`, for the witness. */
export interface QueryTurn {
  query: BasicQuery;
  known?: Value;
  milliseconds: number;
}

/** The calls that may take long, and so can pause. */
export interface DiagramTasks {
  find(wanted: Finding[]): Attempted<true>;
  /** Finds the reachable states, and from then on keeps to the order that was first. */
  reach(over: Over, milliseconds: number): Attempted<true>;
  /** Takes as many of the turns as fit into a moment, and at least one. */
  answer(turns: QueryTurn[]): Attempted<{ value?: Result; failure?: Stop }[]>;
  /** The values that queries would have if the markings found so far were all. It gives those that it has time for. */
  preview(queries: BasicQuery[], milliseconds: number): Attempted<Value[]>;
  /** Chooses the set that the next three calls read, and gives its size. Its cells have the ranks below that. */
  select(selection: Selection): Attempted<Count>;
}

/** The thread in which the diagrams live. */
export interface DiagramApi extends DiagramTasks {
  open(setup: DiagramSetup): Promise<void>;
  cellsAt(ranks: readonly Count[]): PlainCell[];
  /** So many cells from this rank on. */
  cellsFrom(rank: Count, count: number): PlainCell[];
  /** For each edge of each cell, 1 if it leads into the set. */
  edgesWithin(cells: readonly PlainCell[]): Uint8Array[];
  diagnosis(): Diagnosis;
  /** With what others have `found`. */
  save(found?: Findings): Promise<SavedDiagrams>;
}

export const OUT_OF_MEMORY: Stop = {
  reason: 'memory-limit',
  message: 'the decision diagram does not fit into --memory. Raise it, or try --engine explicit',
};
