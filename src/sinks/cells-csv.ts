import type { CellBatch } from '../cells/batch.js';
import type { Vocabulary } from '../cells/header.js';
import { IdMatcher } from '../cells/ids/id-words.js';
import { missingFaces, type CellRecord, type Running } from '../cells/record.js';
import type { SinkContext } from './sink.js';
import { TableSink } from './table.js';
import { CSV, CsvMarkings, CsvQuoting } from './text/csv-text.js';
import { Notation, printMemory } from './text/notation.js';
import { short } from './text/pieces.js';

const COLUMNS = ['id', 'dimension', 'marking', 'conclist', 'memory', 'missing', 'role'];

export function eventLabels(events: readonly Running[], { transitions }: Vocabulary): string {
  return events.map(({ event }) => transitions[event]).join(', ');
}

export function eventMemories(events: readonly Running[], { places, hasMemory }: Vocabulary): string {
  return hasMemory ? events.map(({ memory }) => printMemory(memory!, places)).join(', ') : '';
}

const [COMMA, OPEN, CLOSE, NO_MORE] = [',', '[', ']', ',,,\n'].map(short);

/** One row for each cell. */
export class CellsCsvSink extends TableSink {
  private readonly markings: CsvMarkings;
  /** Memory has a column of its own. */
  private readonly conclists: Notation;
  private readonly quoting: CsvQuoting;
  private readonly initial: IdMatcher;

  constructor(context: SinkContext) {
    super(context, context.vocabulary.hasDomains ? [...COLUMNS, 'domain'] : COLUMNS);
    const { out, vocabulary, header } = context;
    this.markings = new CsvMarkings(out, vocabulary);
    this.conclists = new Notation(out, { ...vocabulary, places: [], hasMemory: false }, CSV);
    this.quoting = new CsvQuoting(out, vocabulary.transitions);
    this.initial = new IdMatcher(header.initial);
  }

  cells(batch: CellBatch): void {
    const { out, vocabulary } = this.context;
    this.conclists.turnTo(batch);
    for (let cell = 0; cell < batch.size; cell++) {
      const first = batch.eventStart[cell];
      const last = batch.eventStart[cell + 1];
      out.id(batch.ids.words, batch.id[cell]);
      out.short(COMMA);
      out.natural(last - first);
      out.short(COMMA);
      this.markings.write(batch, cell);
      out.short(COMMA);
      const isQuoted = this.quoting.open(batch.event, first, last, false, last - first > 1);
      out.short(OPEN);
      this.conclists.conclist(cell);
      out.short(CLOSE);
      this.quoting.close(isQuoted);
      const isInitial = this.initial.matches(batch.ids.words, batch.id[cell]);
      if (isInitial || vocabulary.hasMemory || vocabulary.hasDomains || batch.missingFaces(cell) > 0)
        this.endRow(batch.record(cell), isInitial);
      else out.short(NO_MORE);
    }
  }

  unexplored(ids: string[]): void {
    const domain = this.context.vocabulary.hasDomains ? [''] : [];
    this.write(ids.map((id) => [id, ...COLUMNS.slice(2).map(() => ''), 'unexplored', ...domain]));
  }

  private endRow(cell: CellRecord, isInitial: boolean): void {
    const { vocabulary } = this.context;
    const missing = missingFaces(cell).map((at) => cell.events[at]);
    this.write([
      [
        '',
        eventMemories(cell.events, vocabulary),
        eventLabels(missing, vocabulary),
        isInitial ? 'initial' : '',
        ...(cell.domain ? [cell.domain.join(', ')] : []),
      ],
    ]);
  }
}
