import { Observable } from 'rxjs';
import type { Stop } from '../base/stop.js';
import type { Cells } from './batch.js';
import type { Header } from './header.js';

export interface Outcome {
  complete: boolean;
  /** Why it is not complete. */
  stop?: Stop;
}

/** A stream is one header, any number of cells, the ids of targets that a limit left unexplored, and one end. */
export type Item =
  | { type: 'header'; header: Header }
  | { type: 'cells'; cells: Cells }
  | { type: 'unexplored'; ids: string[] }
  | { type: 'end'; outcome: Outcome };

/** RxJS has no backpressure of its own, so each item carries the means. */
export type Packet = Item & {
  /** Keeps the source from going on until the promise checks. Call it while handling the packet. */
  hold(until: Promise<unknown>): void;
};

export function outcomeOf(stop: Stop | undefined): Outcome {
  return stop ? { complete: false, stop } : { complete: true };
}

/** Emits an item, and waits for whoever holds it. */
export async function deliver(item: Item, emit: (packet: Packet) => void): Promise<void> {
  const holds: Promise<unknown>[] = [];
  emit({ ...item, hold: (until) => void holds.push(until) });
  await Promise.all(holds);
}

/** Hands an item on, and resolves once it is no longer held. */
export type Emit = (item: Item) => Promise<void>;

const UNSUBSCRIBED = new Error('the subscriber has left');

/**
 * The items of a producer, which waits for each. It has cleaned up by the time a subscriber sees an error or the end.
 * When one unsubscribes, `emit` throws, so that it cleans up too.
 */
export function paced(produce: (emit: Emit) => Promise<unknown>): Observable<Packet> {
  return new Observable<Packet>((subscriber) => {
    const emit: Emit = async (item) => {
      await deliver(item, (packet) => subscriber.next(packet));
      if (subscriber.closed && item.type !== 'end') throw UNSUBSCRIBED;
    };
    produce(emit).then(
      () => subscriber.complete(),
      (error: unknown) => subscriber.closed || subscriber.error(error),
    );
  });
}
