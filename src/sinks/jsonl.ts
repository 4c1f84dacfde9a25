import { remembered } from '../base/remembered.js';
import { JOINT, TERMINATOR, type CellBatch } from '../cells/batch.js';
import { CELLS_FORMAT, CELLS_VERSION, type Header } from '../cells/header.js';
import type { Outcome } from '../cells/packet.js';
import type { Multiset } from '../net/multiset.js';
import { netDocument } from '../net/net.js';
import type { Memory } from '../semantics/memory.js';
import type { SavedSink, Sink, SinkContext } from './sink.js';
import { COUNTS, literal, Pieces, short, termPiece, termPieces } from './text/pieces.js';

const TEXTS = {
  cell: literal('{"type":"cell","id":"'),
  marking: literal('","marking":{'),

  conclist: literal('},"conclist":['),
  starters: literal('],"starters":['),
  terminators: literal('],"terminators":['),
};
const COMMA = short(',');
const EDGE_END = short('"},');
const CELL_END = short(']}\n');

export function headerLine(
  { net, rules, initial, symmetric, filtered, sample }: Header,
  part?: object,
): string {
  const { semantics, maxDim, autoconcurrency, order, labels, time, classes } = rules;
  const format = { type: 'header', format: CELLS_FORMAT, version: CELLS_VERSION };
  const marks = { symmetric: symmetric || undefined, filtered: filtered || undefined, sample, part };
  const header = {
    ...format,
    semantics,
    initial,
    maxDim,
    autoconcurrency,
    order,
    labels,
    time,
    classes,
    ...marks,
  };
  return `${JSON.stringify({ ...header, net: netDocument(net) })}\n`;
}

/** The cell stream. Every list item is written with a comma, and the last comma is taken back. */
export class JsonlSink implements Sink {
  private batch!: CellBatch;
  private readonly texts = TEXTS;
  /** The cell lines so far. NaN in a file that was begun without counting them. */
  private count = 0;
  private readonly placeKeys: string[];
  private readonly labels: string[];
  private readonly terms: Pieces;
  private readonly events: Pieces;
  private readonly edges: Pieces;
  /** Whether labels alone may not say which position an edge concerns. */
  private readonly explicit: boolean;

  constructor(private readonly context: Pick<SinkContext, 'header' | 'vocabulary' | 'out'>) {
    const { places, transitions, hasMemory, hasDomains } = context.vocabulary;
    this.placeKeys = places.map((label) => `${JSON.stringify(label)}:`);
    this.labels = transitions.map((label) => JSON.stringify(label));
    this.terms = termPieces(this.placeKeys, (key, tokens) => (tokens ? `${key}${tokens},` : key));
    this.events = new Pieces(this.labels.map((label) => `${label},`));
    this.edges = new Pieces(this.labels.map((label) => `{"events":[${label}],"to":"`));
    this.explicit = hasMemory || hasDomains || context.header.symmetric;
  }

  begin(): void {
    this.context.out.text(headerLine(this.context.header));
  }

  cells(batch: CellBatch): void {
    if (this.batch !== batch) this.batch = batch;
    this.count += batch.size;
    const { bytes, bounds } = batch.lines ?? {};
    for (let cell = 0; cell < batch.size; cell++) {
      if (!bounds?.[2 * cell + 1]) {
        this.line(cell);
        continue;
      }
      // Lines that were read as hdaflow writes them are copied, as many at a time as lie together.
      const start = bounds[2 * cell];
      while (cell + 1 < batch.size && bounds[2 * cell + 2] === bounds[2 * cell + 1]) cell++;
      this.context.out.copy(bytes!, start, bounds[2 * cell + 1]);
    }
  }

  unexplored(ids: string[]): void {
    this.context.out.text(ids.map((id) => `{"type":"unexplored","id":"${id}"}\n`).join(''));
  }

  end({ complete, stop, filtered }: Outcome): void {
    const cells = Number.isNaN(this.count) ? undefined : this.count;
    this.context.out.text(`${JSON.stringify({ type: 'end', complete, ...stop, cells, filtered })}\n`);
  }

  save(): Promise<SavedSink> {
    return Promise.resolve({ state: this.count, pages: [] });
  }

  restore(state: unknown): void {
    this.count = (state as number | null | undefined) ?? NaN;
  }

  private readonly line = (cell: number): void => {
    const { batch } = this;
    const { out } = this.context;
    out.piece(this.texts.cell, 0);
    out.id(batch.ids.words, batch.id[cell]);
    out.piece(this.texts.marking, 0);
    this.marking(cell);
    out.piece(this.texts.conclist, 0);
    this.conclist(cell);
    const first = batch.edgeStart[cell];
    const last = batch.edgeStart[cell + 1];
    let split = first;
    while (split < last && batch.edgeEvent[split] >= 0) split++;
    out.piece(this.texts.starters, 0);
    this.edgeList(cell, first, split);
    out.piece(this.texts.terminators, 0);
    this.edgeList(cell, split, last);
    out.short(CELL_END);
  };

  private readonly marking = (cell: number): void => {
    const { markingStart, place, tokens } = this.batch;
    const { out } = this.context;
    const first = markingStart[cell];
    const last = markingStart[cell + 1];
    for (let i = first; i < last; i++) {
      out.piece(this.terms, termPiece(place[i], tokens[i]));
      if (tokens[i] < COUNTS) continue;
      out.natural(tokens[i]);
      out.short(COMMA);
    }
    if (last > first) out.end--;
  };

  private readonly conclist = (cell: number): void => {
    const { eventStart, event, memory } = this.batch;
    const { out, vocabulary } = this.context;
    const first = eventStart[cell];
    const last = eventStart[cell + 1];
    for (let i = first; i < last; i++) out.piece(this.events, event[i]);
    if (last > first) out.end--;
    if (vocabulary.hasDomains)
      out.text(`],"domain":${JSON.stringify(this.batch.domains[cell]).slice(0, -1)}`);
    if (vocabulary.hasMemory)
      out.text(
        `],"memory":[${memory
          .slice(first, last)
          .map((entry) => this.memory(entry))
          .join()}`,
      );
  };

  private readonly edgeList = (cell: number, first: number, last: number): void => {
    const { batch } = this;
    const { out } = this.context;
    const { edgeEvent, edgeAt, event } = batch;
    for (let edge = first; edge < last; edge++) {
      if (this.explicit || edgeEvent[edge] === JOINT) out.text(this.edgeOpening(batch, cell, edge));
      else
        out.piece(
          this.edges,
          edgeEvent[edge] === TERMINATOR ? event[batch.eventStart[cell] + edgeAt[edge]] : edgeEvent[edge],
        );
      out.id(batch.ids.words, batch.edgeTarget[edge]);
      out.short(EDGE_END);
    }
    if (last > first) out.end--;
  };

  private edgeOpening(batch: CellBatch, cell: number, edge: number): string {
    const started = batch.edgeEvent[edge];
    const positions = started === JOINT ? batch.joints[batch.edgeAt[edge]] : [batch.edgeAt[edge]];
    const events = started >= 0 ? [started] : positions.map((at) => batch.event[batch.eventStart[cell] + at]);
    const at = this.explicit ? `,"at":[${positions.join()}]` : '';
    const memory =
      started >= 0 && this.context.vocabulary.hasMemory
        ? `,"memory":[${this.memory(batch.edgeMemory[edge])}]`
        : '';
    return `{"events":[${events.map((event) => this.labels[event]).join()}]${at}${memory},"to":"`;
  }

  private readonly memory = remembered(({ pre, post }: Memory): string => {
    const tokens = (terms: Multiset): string =>
      terms.map(([place, count]) => this.placeKeys[place] + count).join();
    return `{"pre":{${tokens(pre)}},"post":{${tokens(post)}}}`;
  });
}
