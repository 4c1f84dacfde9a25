import type { Running } from '../cells/record.js';
import { eventLabels, eventMemories } from './cells-csv.js';
import type { SinkContext } from './sink.js';
import { TableSink } from './table.js';
import type { Row } from './text/csv-text.js';

/** One row for each starter and terminator. */
export class EdgesCsvSink extends TableSink {
  constructor(context: SinkContext) {
    const { vocabulary } = context;
    super(
      context,
      ['source', 'target', 'kind', 'size', 'events', 'memory'],
      ({ id, events, starters, terminators }) => {
        const row = (kind: string, to: string, moved: Running[]): Row => [
          id,
          to,
          kind,
          moved.length,
          eventLabels(moved, vocabulary),
          eventMemories(moved, vocabulary),
        ];
        return [
          ...starters.map((starter) => row('starter', starter.to, [starter])),
          ...terminators.map(({ at, to }) =>
            row(
              'terminator',
              to,
              at.map((position) => events[position]),
            ),
          ),
        ];
      },
    );
  }
}
