import { type CellBatch, JOINT, TERMINATOR } from '../cells/batch.js';
import { IdMatcher } from '../cells/id-words.js';
import type { Outcome } from '../cells/packet.js';
import { missingFaces } from '../cells/record.js';
import { literal, Pieces } from './bytes.js';
import {
  DIMENSION_COLOURS,
  DOT,
  dotClosing,
  dotOpening,
  dotString,
  dotUnexplored,
  INITIAL_ATTRIBUTES,
  MISSING_COLOUR,
} from './dot-text.js';
import { Notation } from './notation.js';
import type { Sink, SinkContext } from './sink.js';

const OPEN = literal('  "');
const LABEL = literal('" [label="(');
const CONCLIST = literal(', [');
const CLOSE = literal('];\n');
const ARROW = literal('" -> "');
/** By dimension: 0-cells are round, and higher ones differ in colour. */
const STYLES = new Pieces(
  DIMENSION_COLOURS.map(
    (colour, dimension) =>
      `])", style=${dimension === 0 ? '"rounded,filled"' : 'filled'}, fillcolor="${colour}"`,
  ),
);

/** The ST-automaton for Graphviz: a node for each cell, an edge for each starter and terminator. */
export class DotSink implements Sink {
  private readonly notation: Notation;
  private readonly starters: Pieces;
  private readonly terminators: Pieces;
  private readonly initial: IdMatcher;

  constructor(private readonly context: SinkContext) {
    const { out, vocabulary, header } = context;
    const edges = (sign: string): Pieces =>
      new Pieces(vocabulary.transitions.map((label) => `" [label=${dotString(label + sign)}];\n`));
    this.notation = new Notation(out, vocabulary, DOT);
    this.starters = edges('+');
    this.terminators = edges('-');
    this.initial = new IdMatcher(header.initial);
  }

  begin(): void {
    this.context.out.text(dotOpening(this.context.header));
  }

  cells(batch: CellBatch): void {
    for (let cell = 0; cell < batch.size; cell++) {
      this.node(batch, cell);
      this.edges(batch, cell);
    }
  }

  unexplored(ids: string[]): void {
    this.context.out.text(dotUnexplored(ids));
  }

  end(outcome: Outcome): void {
    this.context.out.text(dotClosing(outcome));
  }

  private node(batch: CellBatch, cell: number): void {
    const { out, vocabulary } = this.context;
    const ids = batch.ids.words;
    out.piece(OPEN);
    out.id(ids, batch.id[cell]);
    out.piece(LABEL);
    this.notation.marking(batch, cell);
    out.piece(CONCLIST);
    this.notation.conclist(batch, cell);
    out.piece(
      STYLES,
      Math.min(batch.eventStart[cell + 1] - batch.eventStart[cell], DIMENSION_COLOURS.length - 1),
    );
    if (this.initial.matches(ids, batch.id[cell])) out.text(`, ${INITIAL_ATTRIBUTES}`);
    if (batch.missingFaces(cell) > 0) {
      const record = batch.record(cell);
      const faces = missingFaces(record).map((at) => `${vocabulary.transitions[record.events[at].event]}-`);
      out.text(
        `, color="${MISSING_COLOUR}", penwidth=2, xlabel=${dotString(`missing ${faces.join(', ')}`)}, fontcolor="${MISSING_COLOUR}"`,
      );
    }
    out.piece(CLOSE);
  }

  private edges(batch: CellBatch, cell: number): void {
    const { out, vocabulary } = this.context;
    const { edgeStart, edgeEvent, edgeAt, edgeTarget, event } = batch;
    const ids = batch.ids.words;
    const firstEvent = batch.eventStart[cell];
    for (let edge = edgeStart[cell]; edge < edgeStart[cell + 1]; edge++) {
      out.piece(OPEN);
      out.id(ids, batch.id[cell]);
      out.piece(ARROW);
      out.id(ids, edgeTarget[edge]);
      if (edgeEvent[edge] === TERMINATOR) out.piece(this.terminators, event[firstEvent + edgeAt[edge]]);
      else if (edgeEvent[edge] !== JOINT) out.piece(this.starters, edgeEvent[edge]);
      else {
        const ended = batch.joints[edgeAt[edge]].map(
          (at) => `${vocabulary.transitions[event[firstEvent + at]]}-`,
        );
        out.text(`" [label=${dotString(ended.join(', '))}, penwidth=2.5];\n`);
      }
    }
  }
}
