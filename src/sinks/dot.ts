import { grouped } from '../base/count.js';
import { badUsage } from '../base/errors.js';
import { JOINT, type CellBatch } from '../cells/batch.js';
import { IdMatcher } from '../cells/ids/id-words.js';
import type { Outcome } from '../cells/packet.js';
import { missingFaces, type CellRecord } from '../cells/record.js';
import type { Sink, SinkContext } from './sink.js';
import {
  DIMENSION_COLOURS,
  DOT,
  dotClosing,
  dotOpening,
  dotString,
  INITIAL_ATTRIBUTES,
  MISSING_COLOUR,
} from './text/dot-text.js';
import { Notation, printCell } from './text/notation.js';
import { literal, Pieces, short } from './text/pieces.js';

const OPEN = short('  "');
const CONCLIST = short(', [');
const LABEL_END = short('])');
const MOST_NUMBERED = 100_000;
const CLOSE = short('];\n');
const TEXTS = {
  label: literal('" [label="('),
  arrow: literal('" -> "'),
  /** By dimension: 0-cells are round, and higher ones differ in colour. */
  styles: new Pieces(
    DIMENSION_COLOURS.map(
      (colour, dimension) =>
        `", style=${dimension === 0 ? '"rounded,filled"' : 'filled'}, fillcolor="${colour}"`,
    ),
  ),
};

/** The ST-automaton for Graphviz: a node for each cell, an edge for each starter and terminator. */
export class DotSink implements Sink {
  private batch!: CellBatch;
  private readonly texts = TEXTS;
  private readonly notation: Notation;
  /** Two for each event: how the line of its terminator ends, and that of its starter. */
  private readonly moves: Pieces;
  private readonly initial: IdMatcher;

  /** The cells so far, if they go by numbers. */
  private readonly legend: string[] | undefined;

  constructor(
    private readonly context: SinkContext,
    isShort = false,
  ) {
    this.legend = isShort ? [] : undefined;
    const { out, vocabulary, header } = context;

    this.notation = new Notation(out, vocabulary, DOT);
    this.moves = new Pieces(
      vocabulary.transitions.flatMap((label) =>
        ['-', '+'].map((sign) => `" [label=${dotString(label + sign)}];\n`),
      ),
    );
    this.initial = new IdMatcher(header.initial);
  }

  begin(): void {
    this.context.out.text(dotOpening(this.context.header));
  }

  cells(batch: CellBatch): void {
    if (this.batch !== batch) this.batch = batch;
    this.notation.turnTo(batch);
    for (let cell = 0; cell < batch.size; cell++) {
      this.node(cell);
      this.edges(cell);
    }
  }

  unexplored(ids: string[]): void {
    this.context.out.text(ids.map((id) => `  "${id}" [label="unexplored"];\n`).join(''));
  }

  end(outcome: Outcome): void {
    this.context.out.text(dotClosing(outcome, this.legend));
  }

  private readonly node = (cell: number): void => {
    const { batch } = this;
    const { out } = this.context;
    const { hasDomains } = batch.vocabulary;
    const ids = batch.ids.words;
    const dimension = batch.eventStart[cell + 1] - batch.eventStart[cell];
    out.short(OPEN);
    out.id(ids, batch.id[cell]);
    if (this.legend) this.number(batch.record(cell));
    else {
      out.piece(this.texts.label, 0);
      this.notation.marking(cell);
      out.short(CONCLIST);
      this.notation.conclist(cell);
      out.short(LABEL_END);
      if (hasDomains)
        for (const constraint of batch.domains[cell]) out.text(`\\n${DOT.joiner}${DOT.escape(constraint)}`);
    }
    out.piece(this.texts.styles, Math.min(dimension, DIMENSION_COLOURS.length - 1));
    if (this.initial.matches(ids, batch.id[cell])) out.text(`, ${INITIAL_ATTRIBUTES}`);
    // An event that cannot be the next to end is nothing unusual in a class.
    if (!hasDomains && batch.missingFaces(cell) > 0) this.markMissing(batch.record(cell));
    out.short(CLOSE);
  };

  private readonly edges = (cell: number): void => {
    const { batch } = this;
    const { out } = this.context;
    const first = batch.edgeStart[cell];
    const last = batch.edgeStart[cell + 1];
    if (first === last) return;
    const firstEvent = batch.eventStart[cell];
    const head = out.end;
    out.short(OPEN);
    out.id(batch.ids.words, batch.id[cell]);
    out.piece(this.texts.arrow, 0);
    const headEnd = out.end;
    for (let edge = first; edge < last; edge++) {
      const started = batch.edgeEvent[edge];
      if (edge > first) out.repeat(head, headEnd);
      out.id(batch.ids.words, batch.edgeTarget[edge]);
      if (started === JOINT) this.endJoint(batch, firstEvent, batch.joints[batch.edgeAt[edge]]);
      else
        out.piece(
          this.moves,
          started >= 0 ? 2 * started + 1 : 2 * batch.event[firstEvent + batch.edgeAt[edge]],
        );
    }
  };

  private number(cell: CellRecord): void {
    const { out, vocabulary } = this.context;
    const number = this.legend!.length;
    if (number === MOST_NUMBERED)
      throw badUsage(
        `a legend holds at most ${grouped(MOST_NUMBERED)} cells. Use --max-cells or --max-dim, or drop --short`,
      );
    this.legend!.push(`${number}: ${printCell(cell, vocabulary)}`);
    out.text(`" [width=0.4, tooltip=${dotString(printCell(cell, vocabulary))}, label="${number}`);
  }

  private markMissing(cell: CellRecord): void {
    const { out, vocabulary } = this.context;
    const faces = missingFaces(cell).map((at) => `${vocabulary.transitions[cell.events[at].event]}-`);
    out.text(
      `, color="${MISSING_COLOUR}", penwidth=2, xlabel=${dotString(`missing ${faces.join(', ')}`)}, fontcolor="${MISSING_COLOUR}"`,
    );
  }

  private endJoint({ event }: CellBatch, firstEvent: number, positions: readonly number[]): void {
    const { out, vocabulary } = this.context;
    const ended = positions.map((at) => `${vocabulary.transitions[event[firstEvent + at]]}-`);
    out.text(`" [label=${dotString(ended.join(', '))}, penwidth=2.5];\n`);
  }
}
