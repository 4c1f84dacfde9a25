import type { Stop } from '../base/stop.js';
import type { Cells } from './batch.js';
import type { Header } from './header.js';

export interface Outcome {
  complete: boolean;
  /** Why it is not complete. */
  stop?: Stop;
  /** Set if cells were removed from the stream on its way. */
  filtered?: true;
}

/** A stream is one header, any number of cells, the ids of targets that a limit left unexplored, and one end. */
export type Item =
  | { type: 'header'; header: Header }
  | { type: 'cells'; cells: Cells }
  | { type: 'unexplored'; ids: string[] }
  | { type: 'end'; outcome: Outcome };

/** RxJS has no backpressure of its own, so each item carries the means. */
export type Packet = Item & {
  /** Keeps the source from going on until the promise settles. It is best called while handling the packet. */
  hold(until: Promise<unknown>): void;
};

export function outcomeOf(stop: Stop | undefined): Outcome {
  return stop ? { complete: false, stop } : { complete: true };
}

/** Hands an item on, and resolves once it is no longer held. */
export type Emit = (item: Item) => Promise<void>;
