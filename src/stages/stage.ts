import type { OperatorFunction } from 'rxjs';
import { stopOf } from '../base/clock.js';
import { Halt, type Stop } from '../base/stop.js';
import { columnsOf, type CellBatch } from '../cells/batch.js';
import { eachPacket, paced } from '../cells/flow.js';
import type { Header } from '../cells/header.js';
import { originOf } from '../cells/origin.js';
import { outcomeOf, type Item, type Outcome, type Packet } from '../cells/packet.js';

/** An operator on cell streams that keeps their backpressure. */
export type Stage = OperatorFunction<Packet, Packet>;

export interface Rewriting {
  header?(header: Header): Header;
  /** Any number of batches for one; they are produced only as fast as they are consumed. A `Halt` ends the stream. */
  cells(batch: CellBatch): Iterable<CellBatch>;
  outcome?(outcome: Outcome): Outcome;
  /** Whether the ids of unexplored targets still mean the same. */
  keepsUnexplored: boolean;
}

/** `create` is called for each subscription. */
export function stage(create: () => Rewriting): Stage {
  return (source) =>
    paced((emit, subscriber) => {
      const rewriting = create();
      let signal: AbortSignal | undefined;
      let stop: Stop | undefined;
      const rewrite = async (batch: CellBatch): Promise<void> => {
        let count = 0;
        try {
          for (const cells of rewriting.cells(batch)) {
            // One batch can become millions, and its source looks at the clock only afterwards.
            const late = count++ > 0 ? stopOf(signal) : undefined;
            if (late) throw new Halt(late.reason, late.message);
            if (cells.size > 0) await emit({ type: 'cells', cells });
          }
        } catch (error) {
          if (error instanceof Halt) stop = error.stop;
          throw error;
        }
      };
      const accept = async (item: Item): Promise<void> => {
        if (item.type === 'header') {
          ({ signal } = originOf(item.header.net));
          await emit({ type: 'header', header: rewriting.header?.(item.header) ?? item.header });
        } else if (item.type === 'end') {
          const outcome = stop && item.outcome.complete ? outcomeOf(stop) : item.outcome;
          await emit({ type: 'end', outcome: rewriting.outcome?.(outcome) ?? outcome });
        } else if (item.type === 'cells') {
          if (!stop) await rewrite(columnsOf(item.cells));
        } else if (rewriting.keepsUnexplored) await emit(item);
      };
      return new Promise<void>((complete, error) =>
        subscriber.add(eachPacket(source, accept).subscribe({ complete, error })),
      );
    });
}
