import { filter, Observable, type OperatorFunction } from 'rxjs';
import { batched, columnsOf } from '../cells/batch.js';
import type { Header } from '../cells/header.js';
import { deliver, type Item, type Packet } from '../cells/packet.js';
import type { CellRecord } from '../cells/record.js';

/** An operator on cell streams that keeps their backpressure. */
export type Stage = OperatorFunction<Packet, Packet>;

export interface Rewriting {
  header(header: Header): Header;
  /** Any number of cells for one; they are produced only as fast as they are consumed. */
  cell(cell: CellRecord): Iterable<CellRecord>;
  /** Whether the ids of unexplored targets still mean the same. */
  keepsUnexplored: boolean;
}

export function stage(rewriting: Rewriting): Stage {
  function* rewrite(packet: Packet): Generator<Item, void, void> {
    if (packet.type === 'header') return yield { type: 'header', header: rewriting.header(packet.header) };
    if (packet.type !== 'cells') return yield packet;
    const batch = columnsOf(packet.cells);
    const records = (function* (): Generator<CellRecord, void> {
      for (const cell of batch.records()) yield* rewriting.cell(cell);
    })();
    for (const cells of batched(records, batch.vocabulary)) yield { type: 'cells', cells };
  }
  return (source) =>
    new Observable<Packet>((subscriber) => {
      const pass = async (packet: Packet): Promise<void> => {
        for (const item of rewrite(packet)) {
          if (subscriber.closed) return;
          await deliver(item, (next) => subscriber.next(next));
        }
      };
      return source.pipe(filter(({ type }) => type !== 'unexplored' || rewriting.keepsUnexplored)).subscribe({
        next: (packet) => packet.hold(pass(packet)),
        error: (error: unknown) => subscriber.error(error),
        complete: () => subscriber.complete(),
      });
    });
}
