import type { Vocabulary } from '../cells/header.js';
import { missingFaces, type Running } from '../cells/record.js';
import { printMultiset } from '../net/multiset.js';
import type { SinkContext } from './sink.js';
import { TableSink } from './table.js';
import { printMemory } from './text/notation.js';

const COLUMNS = ['id', 'dimension', 'marking', 'conclist', 'memory', 'missing', 'role'];

export function eventLabels(events: readonly Running[], { transitions }: Vocabulary): string {
  return events.map(({ event }) => transitions[event]).join(', ');
}

export function eventMemories(events: readonly Running[], { places, hasMemory }: Vocabulary): string {
  return hasMemory ? events.map(({ memory }) => printMemory(memory!, places)).join(', ') : '';
}

/** One row for each cell. */
export class CellsCsvSink extends TableSink {
  constructor(context: SinkContext) {
    const { vocabulary, header } = context;
    super(context, COLUMNS, (cell) => [
      [
        cell.id,
        cell.events.length,
        printMultiset(cell.marking, vocabulary.places),
        `[${eventLabels(cell.events, vocabulary)}]`,
        eventMemories(cell.events, vocabulary),
        eventLabels(
          missingFaces(cell).map((at) => cell.events[at]),
          vocabulary,
        ),
        cell.id === header.initial ? 'initial' : '',
      ],
    ]);
  }

  unexplored(ids: string[]): void {
    this.write(ids.map((id) => [id, ...COLUMNS.slice(2).map(() => ''), 'unexplored']));
  }
}
