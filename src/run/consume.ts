import { lastValueFrom, type Observable, tap } from 'rxjs';
import { Budget } from '../base/budget.js';
import { badUsage } from '../base/errors.js';
import type { Item, Outcome, Packet } from '../cells/packet.js';
import type { ExploreOptions } from '../engines/options.js';
import { FanOut } from '../sinks/fan-out.js';
import type { SinkOutput } from '../sinks/files/outputs.js';
import { TemporaryStore } from '../store/store.js';

/** Runs a stream to its end, holding each packet until `accept` is done with it. */
export async function consume(
  packets: Observable<Packet>,
  accept: (item: Item) => Promise<void>,
): Promise<Outcome> {
  const last = await lastValueFrom(packets.pipe(tap((packet) => packet.hold(accept(packet)))), {
    defaultValue: undefined,
  });
  if (last?.type !== 'end') throw badUsage('the cell stream stopped before its end packet');
  return last.outcome;
}

/** Feeds sinks from a stream that has no store of its own to lend them. */
export async function feed(
  packets: Observable<Packet>,
  sinks: readonly SinkOutput[],
  { memory, signal }: Pick<ExploreOptions, 'memory' | 'signal'>,
): Promise<Outcome> {
  const store = new TemporaryStore();
  let fanOut: FanOut | undefined;
  try {
    return await consume(packets, (item) => {
      if (item.type === 'header') {
        const bytes = new Budget(memory, item.header.net, true).forSinks(1);
        fanOut = new FanOut(sinks, { pages: store.pages, bytes, counted: () => undefined, signal });
      }
      if (fanOut === undefined) throw badUsage('the cell stream lacks its header packet');
      return fanOut.accept(item);
    });
  } finally {
    await fanOut?.close();
    await store.close();
  }
}
