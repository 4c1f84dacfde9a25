import { remembered } from '../base/remembered.js';
import { JOINT, type CellBatch } from '../cells/batch.js';
import type { CellRecord } from '../cells/record.js';
import type { Memory } from '../semantics/memory.js';
import { eventLabels, eventMemories } from './cells-csv.js';
import type { SinkContext } from './sink.js';
import { TableSink } from './table.js';
import { csvField } from './text/csv-text.js';
import { printMemory } from './text/notation.js';
import { Pieces, short } from './text/pieces.js';

const COMMA = short(',');

/** One row for each starter and terminator. */
export class EdgesCsvSink extends TableSink {
  /** Two for each event: what follows the target in the row of its terminator, and in that of its starter, up to the memory. */
  private readonly moves: Pieces;
  private readonly memoryField = remembered(
    (memory: Memory) => `${csvField(printMemory(memory, this.context.vocabulary.places))}\n`,
  );

  constructor(context: SinkContext) {
    super(context, ['source', 'target', 'kind', 'size', 'events', 'memory']);
    const { transitions, hasMemory } = context.vocabulary;
    this.moves = new Pieces(
      transitions.flatMap((label) =>
        ['terminator', 'starter'].map((kind) => `,${kind},1,${csvField(label)},${hasMemory ? '' : '\n'}`),
      ),
    );
  }

  cells(batch: CellBatch): void {
    const { out, vocabulary } = this.context;
    const { edgeStart, edgeEvent, edgeAt, edgeTarget, event } = batch;
    const ids = batch.ids.words;
    for (let cell = 0; cell < batch.size; cell++) {
      for (let edge = edgeStart[cell]; edge < edgeStart[cell + 1]; edge++) {
        const started = edgeEvent[edge];
        const ended = batch.eventStart[cell] + edgeAt[edge];
        out.id(ids, batch.id[cell]);
        out.short(COMMA);
        out.id(ids, edgeTarget[edge]);
        if (started === JOINT) this.endJoint(batch.record(cell), batch.joints[edgeAt[edge]]);
        else out.piece(this.moves, started >= 0 ? 2 * started + 1 : 2 * event[ended]);
        if (vocabulary.hasMemory && started !== JOINT)
          out.text(this.memoryField(started >= 0 ? batch.edgeMemory[edge] : batch.memory[ended]));
      }
    }
  }

  private endJoint({ events }: CellRecord, positions: readonly number[]): void {
    const { vocabulary } = this.context;
    const ended = positions.map((at) => events[at]);
    this.write([
      ['', 'terminator', ended.length, eventLabels(ended, vocabulary), eventMemories(ended, vocabulary)],
    ]);
  }
}
