import { badUsage } from '../base/errors.js';
import { sizeAt, type Keys } from '../base/keys/key-buffer.js';
import type { Stop } from '../base/stop.js';
import { JOINT, type CellBatch } from '../cells/batch.js';
import type { Header } from '../cells/header.js';
import type { Outcome } from '../cells/packet.js';
import { compareMemories } from '../semantics/memory.js';
import { UNDEFINED, type Lookups } from '../store/numbering.js';
import { PARTITIONS } from '../store/spool.js';
import { GraphSink, KIND, NUMBER, PAYLOAD } from './numbering/graph-sink.js';
import type { SpoolRecord } from './numbering/record.js';
import { literal, Pieces, short } from './text/pieces.js';

const [POINT, COLON, ONE, PLUS_SIGN, BLANK, EQUALS, LINE_END] = ['.', ':', '1', '+ ', ' ', ' = ', '\n'].map(
  short,
);
const BOUNDARY = literal('boundary ');
/** In a face's record, in place of its position among the faces: the record has the cell's conclist instead. */
const CONCLIST_SLOT = -1;
const NO_EVENT = -1;

function notAComplex(): Error {
  return badUsage(
    'a cell lacks some of its faces, so this is no chain complex. That takes an HDA: constant weights, the a-posteriori semantics, and no cells removed',
  );
}

export const NO_COMPLEX =
  'state classes are no chain complex, since one may have several lower faces for an event';

export function checkChomp({ filtered, rules }: Header): void {
  if (rules.classes) throw badUsage(`${NO_COMPLEX}. Use --time in place of --classes`);
  if (filtered) throw notAComplex();
}

/** A name in this format holds no blank and no sign, so all but word characters are percent-encoded. */
function plain(label: string): string {
  return label.replace(/[^\p{L}\p{N}_.]/gu, (char) =>
    Buffer.from(char).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
}

/**
 * The chain complex over GF(2), in the text format that pg2hda writes for CHomP. A cell's kind is its dimension. Once
 * edges have numbers, each face goes to the cell that it bounds, in a spool sorted by the order of the output.
 */
export class ChompSink extends GraphSink {
  private readonly events = new Pieces(
    this.context.vocabulary.transitions.map((label) => `(${plain(label)})*`),
  );

  async end({ stop }: Outcome): Promise<void> {
    const { out } = this.context;
    if (stop) return this.giveUp(stop);
    if ((await this.numberEdges()).dangle) throw notAComplex();
    const counts = Array.from(this.numbering.counts, (count = 0) => count);
    /** By dimension, the rank of its first cell among all. */
    const firsts = counts.reduce((sums, count) => [...sums, sums.at(-1)! + count], [0]);
    const width = Math.ceil(firsts.at(-1)! / PARTITIONS);
    const faces = await this.facesByRank(firsts, width);
    if (counts.includes(0)) throw notAComplex();
    out.text(`chain complex\n\nmax dimension = ${Math.max(0, counts.length - 1)}\n\n`);
    await this.flowing(this.boundaries(faces, firsts, width));
  }

  /** CHomP must not compute the homology of a fragment, so this is deliberately no valid input for it. */
  giveUp({ reason }: Stop): void {
    this.context.out.text(`incomplete chain complex: ${reason}\n`);
  }

  /** Copies of an event share their faces. An edge says where its run of copies lies in the higher cell. */
  protected take(batch: CellBatch, cell: number): void {
    const ids = batch.ids.words;
    const { event, memory, vocabulary } = batch;
    const [first, end] = [batch.eventStart[cell], batch.eventStart[cell + 1]];
    this.addSource(ids, batch.id[cell], end - first, event, first, end);
    for (let edge = batch.edgeStart[cell]; edge < batch.edgeStart[cell + 1]; edge++) {
      if (batch.edgeEvent[edge] === JOINT) continue;
      const starts = +(batch.edgeEvent[edge] >= 0);
      const at = first + batch.edgeAt[edge];
      const own = starts ? batch.edgeEvent[edge] : event[at];
      const remembers = vocabulary.hasMemory ? (starts ? batch.edgeMemory[edge] : memory[at]) : undefined;
      let from = at;
      while (
        from > first &&
        event[from - 1] === own &&
        (!remembers || compareMemories(memory[from - 1], remembers) === 0)
      )
        from--;
      this.beginEdge(ids, batch.edgeTarget[edge], 1).word(
        ((from - first) << 15) | ((at - from + 1) << 1) | starts,
      );
      this.finishEdge();
    }
  }

  /** Records of a rank, and then either CONCLIST_SLOT and events, or a first slot, a number of copies and the face's number. */
  private async facesByRank(firsts: number[], width: number): Promise<Lookups> {
    const { record } = this;
    const faces = this.spool(1 / 6);
    const add = (rank: number, room: number): SpoolRecord => record.begin(room + 1).word(rank);
    const rankAt = (records: Keys, at: number): number => firsts[records[at + KIND]] + records[at + NUMBER];
    const onEdge = (sources: Keys, source: number, edges: Keys, edge: number): void => {
      const run = edges[edge + PAYLOAD];
      const starts = run & 1;
      if (edges[edge + KIND] !== sources[source + KIND] + (starts ? 1 : -1)) throw notAComplex();
      const rank = starts ? rankAt(edges, edge) : rankAt(sources, source);
      const slot = (starts ? 0 : sources[source + KIND]) + (run >>> 15);
      faces.add(
        Math.floor(rank / width),
        add(rank, 3)
          .word(slot)
          .word((run >>> 1) & 0x3fff)
          .word(starts ? sources[source + NUMBER] : edges[edge + NUMBER])
          .done(),
        0,
      );
    };
    const onSource = (sources: Keys, source: number): void => {
      const [rank, size] = [rankAt(sources, source), sizeAt(sources, source)];
      faces.add(
        Math.floor(rank / width),
        add(rank, size)
          .word(CONCLIST_SLOT)
          .copy(sources, source + PAYLOAD, source + size)
          .done(),
        0,
      );
    };
    await this.flowing(this.eachEdge(onEdge, onSource));
    return faces;
  }

  /** Gathers as many cells of one dimension as fit, each in a row of its events, its lower faces and its upper faces. */
  private async *boundaries(faces: Lookups, firsts: number[], width: number): AsyncGenerator<void> {
    const { out, bytes } = this.context;
    for (let dimension = 0; dimension + 1 < firsts.length; dimension++) {
      const rowWords = 3 * dimension;
      const most = Math.ceil(Math.max(bytes / 8, 2 ** 22) / (4 * rowWords + 4));
      out.text(`dimension ${dimension}: ${firsts[dimension + 1] - firsts[dimension]}\n\n`);
      for (let from = firsts[dimension], to; from < firsts[dimension + 1]; from = to) {
        const partition = Math.floor(from / width);
        to = Math.min(firsts[dimension + 1], (partition + 1) * width, from + most);
        const rows = new Int32Array((to - from) * rowWords).fill(UNDEFINED);
        for await (const page of faces.read(partition)) fillRows(rows, page, from, to, dimension);
        for (let rank = from; rank < to; rank++) {
          this.writeLine(rows, (rank - from) * rowWords, dimension, rank - firsts[dimension]);
          if (out.end > 2 ** 20) yield;
        }
      }
      out.text('\n');
    }
  }

  private writeLine(rows: Int32Array, row: number, dimension: number, number: number): void {
    const { out } = this.context;
    out.piece(BOUNDARY, 0);
    this.writeName(dimension, number, rows, row, row + dimension, NO_EVENT);
    out.short(EQUALS);
    for (let slot = 0; slot < 2 * dimension; slot++) {
      if (rows[row + dimension + slot] === UNDEFINED) throw notAComplex();
      out.short(PLUS_SIGN);
      this.writeName(
        dimension - 1,
        rows[row + dimension + slot],
        rows,
        row,
        row + dimension,
        row + (slot < dimension ? slot : slot - dimension),
      );
      out.short(BLANK);
    }
    out.short(LINE_END);
  }

  private writeName(
    dimension: number,
    number: number,
    events: Int32Array,
    from: number,
    to: number,
    without: number,
  ): void {
    const { out } = this.context;
    out.natural(dimension);
    out.short(POINT);
    out.natural(number + 1);
    out.short(COLON);
    for (let at = from; at < to; at++) if (at !== without) out.piece(this.events, events[at]);
    if (dimension === 0) out.short(ONE);
    else out.end--;
  }
}

function fillRows(rows: Int32Array, page: Keys, from: number, to: number, dimension: number): void {
  for (let at = 0; at < page.length; at += sizeAt(page, at)) {
    if (page[at + 1] < from || page[at + 1] >= to) continue;
    const row = (page[at + 1] - from) * 3 * dimension;
    if (page[at + 2] === CONCLIST_SLOT) for (let i = 0; i < dimension; i++) rows[row + i] = page[at + 3 + i];
    else
      for (let copy = 0; copy < page[at + 3]; copy++)
        rows[row + dimension + page[at + 2] + copy] = page[at + 4];
  }
}
