import { word } from '../base/word.js';
import type { CellBatch } from '../cells/batch.js';
import type { Vocabulary } from '../cells/header.js';
import type { Outcome } from '../cells/packet.js';
import type { Sink, SinkContext } from './sink.js';
import { edgeLabels, Notation, printDomain } from './text/notation.js';
import { literal, Pieces, short } from './text/pieces.js';

const TEXTS = {
  state: literal('state '),
  /** By whether the edge is a starter. */
  kinds: new Pieces(['terminator ', 'starter ']),
};
const MARKING = short(' (');
const CONCLIST = short(', [');
const STATE_END = short('])\n');
const LABEL = short(' [');
const COMMA = short(', ');
const LABEL_END = short(']\n');

/** The ST-automaton, a state or an edge on each line. An edge's label is the whole conclist of its higher cell. */
export class StSink implements Sink {
  private batch!: CellBatch;
  private readonly texts = TEXTS;
  private readonly vocabulary: Vocabulary;
  private readonly notation: Notation;
  /** Two for each event: ending and starting. */
  private readonly moves: Pieces;
  /** Edges copy from their state's line. This is where its id lies in the output, with the blank after it. */
  private idStart = 0;
  private idEnd = 0;

  constructor(private readonly context: SinkContext) {
    const [places, transitions] = [context.vocabulary.places, context.vocabulary.transitions].map((labels) =>
      labels.map(word),
    );
    const vocabulary = (this.vocabulary = { ...context.vocabulary, places, transitions });

    this.notation = new Notation(context.out, vocabulary, { escape: (text) => text });
    this.moves = new Pieces(vocabulary.transitions.flatMap((label) => [`${label}-`, `${label}+`]));
  }

  begin(): void {
    const { net, rules, initial } = this.context.header;
    this.context.out.text(
      `hdaflow-st 1\nnet ${word(net.id)}\nsemantics ${rules.semantics}\ninitial ${initial}\n`,
    );
  }

  cells(batch: CellBatch): void {
    if (this.batch !== batch) this.batch = batch;
    this.notation.turnTo(batch);
    for (let cell = 0; cell < batch.size; cell++) {
      this.state(cell);
      if (this.vocabulary.hasMemory || batch.hasJoints(cell)) this.anyEdges(batch, cell);
      else this.plainEdges(cell);
    }
  }

  unexplored(ids: string[]): void {
    this.context.out.text(ids.map((id) => `unexplored ${id}\n`).join(''));
  }

  end({ stop }: Outcome): void {
    this.context.out.text(stop ? `end incomplete ${stop.reason}\n` : 'end complete\n');
  }

  private readonly state = (cell: number): void => {
    const { batch } = this;
    const { out } = this.context;
    out.piece(this.texts.state, 0);
    this.idStart = out.end;
    out.id(batch.ids.words, batch.id[cell]);
    this.idEnd = out.end + 1;
    out.short(MARKING);
    this.notation.marking(cell);
    out.short(CONCLIST);
    this.notation.conclist(cell);
    if (this.vocabulary.hasDomains) out.text(`]) ${printDomain(batch.domains[cell])}\n`);
    else out.short(STATE_END);
  };

  private readonly plainEdges = (cell: number): void => {
    const { batch } = this;
    const { out } = this.context;
    const first = batch.eventStart[cell];
    const dimension = batch.eventStart[cell + 1] - first;
    for (let edge = batch.edgeStart[cell], last = batch.edgeStart[cell + 1]; edge < last; edge++) {
      const started = batch.edgeEvent[edge];
      const starts = +(started >= 0);
      const at = batch.edgeAt[edge];
      out.piece(this.texts.kinds, starts);
      out.repeat(this.idStart, this.idEnd);
      out.id(batch.ids.words, batch.edgeTarget[edge]);
      this.label(at, starts ? 2 * started + 1 : 2 * batch.event[first + at], at + 1 - starts, dimension);
    }
  };

  /** The state's events up to position `before`, one of `moves`, and the state's events from `after` on. */
  private readonly label = (before: number, move: number, after: number, dimension: number): void => {
    const { out } = this.context;
    const { offsets } = this.notation;
    out.short(LABEL);
    if (before > 0) {
      out.repeat(offsets[0], offsets[before] - ', '.length);
      out.short(COMMA);
    }
    out.piece(this.moves, move);
    if (after < dimension) {
      out.short(COMMA);
      out.repeat(offsets[after], offsets[dimension] - ', '.length);
    }
    out.short(LABEL_END);
  };

  private anyEdges(batch: CellBatch, cell: number): void {
    const { out } = this.context;
    const record = batch.record(cell);
    const edges = [...record.starters, ...record.terminators];
    edgeLabels(record, this.vocabulary).forEach((label, i) =>
      out.text(
        `${i < record.starters.length ? 'starter' : 'terminator'} ${record.id} ${edges[i].to} ${label}\n`,
      ),
    );
  }
}
