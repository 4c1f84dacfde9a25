import { KeyBuffer, sizeAt, type Keys } from '../base/keys/key-buffer.js';
import type { Stop } from '../base/stop.js';
import type { CellBatch } from '../cells/batch.js';
import { pushId } from '../cells/ids/id-words.js';
import type { Outcome } from '../cells/packet.js';
import { GraphSink, KIND, NUMBER, PAYLOAD } from './numbering/graph-sink.js';
import { textAt } from './numbering/record.js';
import { edgeLabels } from './text/notation.js';
import { Pieces, short } from './text/pieces.js';

const [OTHER, INITIAL] = [0, 1];
const [OPEN, LABEL, LABEL_END, CLOSE, LIST, LIST_END] = ['(', ', "', '", ', ')\n', '[', ']'].map(short);
/** In place of an event: the label is spelt out. */
const SPELT = -3;

/** An Aldebaran label can hold neither a quote nor a line break, so they are percent-encoded. */
export function autLabel(label: string): string {
  return label.replace(/["%\p{Cc}]/gu, (char) => encodeURIComponent(char));
}

/**
 * A transition system in Aldebaran format, with state 0 initial. States that are named but not listed
 * become one extra state, which an incomplete system always has, with a loop that says so.
 */
export abstract class AldebaranSink extends GraphSink {
  protected abstract readonly initial: string;

  begin(): void {
    const key = new KeyBuffer();
    pushId(key, this.initial);
    this.addSource(key.words, 0, INITIAL, key.words);
  }

  async end({ stop }: Outcome): Promise<void> {
    const { out, signal } = this.context;
    signal?.throwIfAborted();
    const { edges, dangle } = await this.numberEdges();
    const extra = 1 + (this.numbering.counts[OTHER] ?? 0);
    const cause = stop?.reason ?? (dangle ? 'cells were removed' : undefined);
    const stateAt = (records: Keys, at: number): number =>
      records[at + KIND] === OTHER ? records[at + NUMBER] + 1 : records[at + KIND] === INITIAL ? 0 : extra;
    out.text(`des (0, ${edges + (cause ? 1 : 0)}, ${extra + (cause ? 1 : 0)})\n`);
    await this.flowing(
      this.eachEdge((sources, source, page, edge) => {
        out.short(OPEN);
        out.natural(stateAt(sources, source));
        out.short(LABEL);
        this.writeLabel(sources, source, page, edge);
        out.short(LABEL_END);
        out.natural(stateAt(page, edge));
        out.short(CLOSE);
      }),
    );
    if (cause) out.text(`(${extra}, "incomplete: ${cause}", ${extra})\n`);
  }

  giveUp({ reason }: Stop): void {
    this.context.out.text(`des (0, 1, 1)\n(0, "incomplete: ${reason}", 0)\n`);
  }

  protected addState(ids: Keys, at: number, events: Int32Array, from?: number, to?: number): void {
    this.addSource(ids, at, OTHER, events, from, to);
  }

  protected abstract writeLabel(sources: Keys, source: number, edges: Keys, edge: number): void;
}

/** The ST-automaton. A label is made from its source's conclist, the event that starts, if any, and a position. */
export class AutSink extends AldebaranSink {
  protected readonly initial = this.context.header.initial;
  /** Three for each event: running, ending and starting. Each has the comma after it. */
  private readonly events = new Pieces(
    this.context.vocabulary.transitions.flatMap((label) =>
      ['', '-', '+'].map((mark) => `${autLabel(label)}${mark}, `),
    ),
  );

  protected take(batch: CellBatch, cell: number): void {
    const { vocabulary } = this.context;
    const ids = batch.ids.words;
    const spelt =
      vocabulary.hasMemory || batch.hasJoints(cell) ? edgeLabels(batch.record(cell), vocabulary) : undefined;
    this.addState(ids, batch.id[cell], batch.event, batch.eventStart[cell], batch.eventStart[cell + 1]);
    for (let edge = batch.edgeStart[cell], i = 0; edge < batch.edgeStart[cell + 1]; edge++, i++) {
      const record = this.beginEdge(ids, batch.edgeTarget[edge], 2);
      if (spelt) record.word(SPELT).text(autLabel(spelt[i]));
      else record.word(batch.edgeEvent[edge]).word(batch.edgeAt[edge]);
      this.finishEdge();
    }
  }

  protected writeLabel(sources: Keys, source: number, edges: Keys, edge: number): void {
    const { out } = this.context;
    const { events } = this;
    const started = edges[edge + PAYLOAD];
    if (started === SPELT) return out.text(textAt(edges, edge + PAYLOAD + 1));
    const moved = source + PAYLOAD + edges[edge + PAYLOAD + 1];
    let at = source + PAYLOAD;
    out.short(LIST);
    for (; at < moved; at++) out.piece(events, 3 * sources[at]);
    out.piece(events, started >= 0 ? 3 * started + 2 : 3 * sources[at++] + 1);
    for (const end = source + sizeAt(sources, source); at < end; at++) out.piece(events, 3 * sources[at]);
    out.end -= ', '.length;
    out.short(LIST_END);
  }
}
