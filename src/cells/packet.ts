import { concatMap, defer, EMPTY, Observable, of, repeat } from 'rxjs';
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
  /** Keeps the source from going on until the promise settles. Call it while handling the packet. */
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

/**
 * Pulls items one at a time, each once the one before is no longer held. The generator has cleaned up
 * by the time a subscriber sees an error or the end, and cleans up when one unsubscribes.
 */
export function paced(open: () => AsyncGenerator<Item>): Observable<Packet> {
  return new Observable<Packet>((subscriber) => {
    const items = open();
    const close = (): Promise<unknown> => items.return(undefined).catch(() => undefined);
    let done = false;
    const pulling = defer(() => items.next())
      .pipe(
        concatMap(async (next) => {
          done = next.done === true;
          if (!next.done) await deliver(next.value, (packet) => subscriber.next(packet));
        }),
        repeat({ delay: () => (done ? EMPTY : of(0)) }),
      )
      .subscribe({
        error: (error: unknown) => void close().then(() => subscriber.error(error)),
        complete: () => subscriber.complete(),
      });
    return (): void => {
      pulling.unsubscribe();
      void close();
    };
  });
}
