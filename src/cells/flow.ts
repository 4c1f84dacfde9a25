import { AsyncLocalStorage } from 'node:async_hooks';
import { Observable, type Subscriber } from 'rxjs';
import { pause, unlessAborted } from '../base/pauses.js';
import { Halt } from '../base/stop.js';
import type { Emit, Item, Packet } from './packet.js';
import { setTimeout as sleep } from 'node:timers/promises';

/** So many packets may be on their way to a consumer that holds each. */
const WINDOW = 16;
const FIRST_PATIENCE_MS = 250;
const UNSUBSCRIBED = new Error('the subscriber has left');

const holdsEveryPacket = new AsyncLocalStorage<true>();

/** Subscribes as a consumer that will hold every packet that reaches it, however late. */
export function asHolder<T>(subscribe: () => T): T {
  return holdsEveryPacket.run(true, subscribe);
}

/**
 * Backpressure between one producer and its subscriber. An asynchronous operator between them delays the holds. So
 * where the consumer holds every packet, a hold also acknowledges it, and the producer stays a window ahead at most.
 * An operator may instead drop or gather packets, so a long silence widens the window.
 */
class Flow {
  private readonly left = new AbortController();
  private readonly holds: Promise<unknown>[] = [];
  private sent = 0;
  private acknowledged = holdsEveryPacket.getStore() ? 0 : Infinity;
  private onAcknowledged: (() => void) | undefined;
  private window = WINDOW;
  private patience = FIRST_PATIENCE_MS;

  constructor(private readonly subscriber: Subscriber<Packet>) {
    subscriber.add(() => this.left.abort(UNSUBSCRIBED));
  }

  readonly emit: Emit = async (item) => {
    const serial = ++this.sent;
    const hold = (until: Promise<unknown>): void => {
      // A failure surfaces at the next wait.
      Promise.resolve(until).catch(() => undefined);
      this.holds.push(until);
      this.acknowledged = Math.max(this.acknowledged, serial);
      this.window = WINDOW;
      this.onAcknowledged?.();
    };
    this.subscriber.next({ ...item, hold });
    const signal = item.type === 'end' ? undefined : this.left.signal;
    while (signal && this.sent - this.acknowledged >= this.window) await this.acknowledgement(signal);
    while (this.holds.length > 0) await unlessAborted(Promise.resolve(this.holds.shift()), signal);
    await pause(signal);
  };

  private async acknowledgement(signal: AbortSignal): Promise<void> {
    const done = new AbortController();
    this.onAcknowledged = (): void => done.abort();
    const isSilent = await unlessAborted(
      sleep(this.patience, true, done).catch(() => false),
      signal,
    ).finally(() => done.abort());
    this.onAcknowledged = undefined;
    if (isSilent) [this.window, this.patience] = [4 * (this.sent - this.acknowledged), 2 * this.patience];
  }
}

/**
 * The items of a producer, which waits for each. It has cleaned up by the time a subscriber sees an error or the end.
 * When one unsubscribes, `emit` throws, so that it cleans up too.
 */
export function paced(
  produce: (emit: Emit, subscriber: Subscriber<Packet>) => Promise<unknown>,
): Observable<Packet> {
  return new Observable<Packet>((subscriber) => {
    produce(new Flow(subscriber).emit, subscriber).then(
      () => subscriber.complete(),
      (error: unknown) => subscriber.closed || subscriber.error(error),
    );
  });
}

/**
 * Takes packets one at a time, whenever they arrive, and holds each until `accept` is done with it. A `Halt` from
 * `accept` goes back to the source, which then sends its end. Any other error ends the subscription.
 */
export function eachPacket(
  packets: Observable<Packet>,
  accept: (item: Item) => Promise<void>,
): Observable<never> {
  return new Observable<never>((subscriber) => {
    let last: Promise<unknown> = Promise.resolve();
    return packets.subscribe({
      next(packet) {
        const accepted = last.then(() => (subscriber.closed ? undefined : accept(packet)));
        last = accepted.catch((error: unknown) => error instanceof Halt || subscriber.error(error));
        // A packet that an operator has built anew may lack the means.
        packet.hold?.(accepted);
      },
      error: (error: unknown) => void last.then(() => subscriber.error(error)),
      complete: () => void last.then(() => subscriber.complete()),
    });
  });
}
