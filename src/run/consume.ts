import { lastValueFrom, type Observable } from 'rxjs';
import { Budget } from '../base/budget.js';
import { stopOf } from '../base/clock.js';
import { badUsage } from '../base/errors.js';
import { eachPacket } from '../cells/flow.js';
import { outcomeOf, type Item, type Outcome, type Packet } from '../cells/packet.js';
import type { ExploreOptions } from '../engines/options.js';
import { FanOut } from '../sinks/fan-out.js';
import type { SinkOutput } from '../sinks/files/outputs.js';
import { TemporaryStore } from '../store/store.js';

/** Runs a stream of our own into sinks. The source waits for them to close before it records its end. */
export async function consume(packets: Observable<Packet>, fanOut: FanOut): Promise<Outcome> {
  let outcome: Outcome | undefined;
  const accept = (item: Item): Promise<void> => {
    if (item.type === 'end') ({ outcome } = item);
    return fanOut.accept(item);
  };
  await lastValueFrom(eachPacket(packets, accept), { defaultValue: undefined });
  return fanOut.stop ? outcomeOf(fanOut.stop) : outcome!;
}

/** Feeds sinks from any stream, which has no store to lend them. Its operators may have let the end overtake some cells. */
export async function feed(
  packets: Observable<Packet>,
  sinks: readonly SinkOutput[],
  { memory, signal }: Pick<ExploreOptions, 'memory' | 'signal'>,
): Promise<Outcome> {
  const store = new TemporaryStore();
  let fanOut: FanOut | undefined;
  let outcome: Outcome | undefined;
  const accept = async (item: Item): Promise<void> => {
    if (item.type === 'header') {
      if (fanOut) throw badUsage('the cell stream has a second header packet. Write each stream on its own');
      const bytes = new Budget(memory, item.header.net, true).forSinks(1);
      fanOut = new FanOut(sinks, { pages: store.pages, bytes, counted: () => undefined, signal });
    }
    if (fanOut === undefined) throw badUsage('the cell stream lacks its header packet');
    if (item.type === 'end') ({ outcome } = item);
    else await fanOut.accept(item);
  };
  try {
    await lastValueFrom(eachPacket(packets, accept), { defaultValue: undefined });
    outcome ??= signal?.aborted ? outcomeOf(stopOf(signal)) : undefined;
    if (outcome === undefined) throw badUsage('the cell stream stopped before its end packet');
    await fanOut?.accept({ type: 'end', outcome });
    return fanOut?.stop ? outcomeOf(fanOut.stop) : outcome;
  } finally {
    await Promise.resolve(fanOut?.close()).finally(() => store.close());
  }
}
