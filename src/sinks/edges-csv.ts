import type { Running } from '../cells/record.js';
import { eventLabels, eventMemories } from './cells-csv.js';
import type { Sink, SinkContext } from './sink.js';
import { TableSink } from './table.js';
import type { Row } from './text/csv-text.js';

/** One row for each starter and terminator. */
export function edgesCsv(context: SinkContext): Sink {
  const { vocabulary } = context;
  const columns = ['source', 'target', 'kind', 'size', 'events', 'memory'];
  return new TableSink(context, columns, ({ id, events, starters, terminators }) => {
    const row = (kind: string, to: string, moved: Running[]): Row => [
      id,
      to,
      kind,
      moved.length,
      eventLabels(moved, vocabulary),
      eventMemories(moved, vocabulary),
    ];
    const ended = (positions: readonly number[]): Running[] => positions.map((at) => events[at]);
    return [
      ...starters.map((starter) => row('starter', starter.to, [starter])),
      ...terminators.map(({ at, to }) => row('terminator', to, ended(at))),
    ];
  });
}
