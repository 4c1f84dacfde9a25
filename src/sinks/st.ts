import { type CellBatch, JOINT } from '../cells/batch.js';
import type { Vocabulary } from '../cells/header.js';
import type { Outcome } from '../cells/packet.js';
import { targetEvents } from '../cells/record.js';
import { literal, Pieces, short } from './bytes.js';
import { Notation, printConclist } from './notation.js';
import type { Sink, SinkContext } from './sink.js';

const STATE = literal('state ');
const MARKING = short(' (');
const CONCLIST = literal(', [');
const STATE_END = literal('])\n');
const STARTER = literal('starter ');
const TERMINATOR = literal('terminator ');
const BLANK = short(' ');
const LABEL = short(' [');
const LABEL_END = literal(']\n');

/** A label that is not a plain word is a JSON string, so none can pass for notation or break a line. */
export function word(label: string): string {
  if (/^[\p{L}_][\p{L}\p{M}\p{N}_.]*$/u.test(label)) return label;
  return JSON.stringify(label).replace(
    /[\p{Cc}\u2028\u2029]/gu,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function inWords(vocabulary: Vocabulary): Vocabulary {
  return {
    ...vocabulary,
    places: vocabulary.places.map(word),
    transitions: vocabulary.transitions.map(word),
  };
}

/** The ST-automaton, a state or an edge on each line. An edge's label is the whole conclist of its higher cell. */
export class StSink implements Sink {
  private readonly vocabulary: Vocabulary;
  private readonly notation: Notation;
  private readonly running: Pieces;
  private readonly started: Pieces;
  private readonly ended: Pieces;

  constructor(private readonly context: SinkContext) {
    const vocabulary = (this.vocabulary = inWords(context.vocabulary));
    const marked = (mark: string): Pieces =>
      new Pieces(vocabulary.transitions.map((label) => `${label}${mark}, `));
    this.notation = new Notation(context.out, vocabulary, { escape: (text) => text });
    [this.running, this.started, this.ended] = ['', '+', '-'].map(marked);
  }

  begin(): void {
    const { net, rules, initial } = this.context.header;
    this.context.out.text(
      `hdaflow-st 1\nnet ${word(net.id)}\nsemantics ${rules.semantics}\ninitial ${initial}\n`,
    );
  }

  cells(batch: CellBatch): void {
    const { out } = this.context;
    for (let cell = 0; cell < batch.size; cell++) {
      out.piece(STATE);
      out.id(batch.ids.words, batch.id[cell], MARKING);
      this.notation.marking(batch, cell);
      out.piece(CONCLIST);
      this.notation.conclist(batch, cell);
      out.piece(STATE_END);
      const last = batch.edgeStart[cell + 1] - 1;
      if (
        this.vocabulary.hasMemory ||
        (last >= 0 &&
          batch.joints.length > 0 &&
          batch.edgeEvent.subarray(batch.edgeStart[cell], last + 1).includes(JOINT))
      ) {
        this.anyEdges(batch, cell);
      } else {
        for (let edge = batch.edgeStart[cell]; edge <= last; edge++) this.plainEdge(batch, cell, edge);
      }
    }
  }

  unexplored(ids: string[]): void {
    this.context.out.text(ids.map((id) => `unexplored ${id}\n`).join(''));
  }

  end({ stop }: Outcome): void {
    this.context.out.text(stop ? `end incomplete ${stop.reason}\n` : 'end complete\n');
  }

  private plainEdge(batch: CellBatch, cell: number, edge: number): void {
    const { out } = this.context;
    const { event, eventStart } = batch;
    const ids = batch.ids.words;
    const started = batch.edgeEvent[edge];
    const marked = eventStart[cell] + batch.edgeAt[edge];
    out.piece(started >= 0 ? STARTER : TERMINATOR);
    out.id(ids, batch.id[cell], BLANK);
    out.id(ids, batch.edgeTarget[edge], LABEL);
    let at = eventStart[cell];
    for (; at < marked; at++) out.piece(this.running, event[at]);
    if (started >= 0) out.piece(this.started, started);
    else out.piece(this.ended, event[at++]);
    for (; at < eventStart[cell + 1]; at++) out.piece(this.running, event[at]);
    out.end -= ', '.length;
    out.piece(LABEL_END);
  }

  private anyEdges(batch: CellBatch, cell: number): void {
    const { out } = this.context;
    const record = batch.record(cell);
    for (const starter of record.starters) {
      out.text(
        `starter ${record.id} ${starter.to} ${printConclist(targetEvents(record, starter), this.vocabulary, [starter.at], '+')}\n`,
      );
    }
    for (const { at, to } of record.terminators) {
      out.text(`terminator ${record.id} ${to} ${printConclist(record.events, this.vocabulary, at, '-')}\n`);
    }
  }
}
