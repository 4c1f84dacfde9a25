import { remembered } from '../../base/remembered.js';
import type { CellBatch } from '../../cells/batch.js';
import type { Vocabulary } from '../../cells/header.js';
import { targetEvents, type CellRecord, type Running } from '../../cells/record.js';
import { coefficientGap, printMultiset } from '../../net/multiset.js';
import type { Memory } from '../../semantics/memory.js';
import type { Bytes } from './bytes.js';
import { COUNTS, Pieces, short, termPiece, termPieces } from './pieces.js';

const ZERO = short('0');
export const PLUS = ' + ';
const COMMA = ', ';

export function printMemory({ pre, post }: Memory, places: readonly string[]): string {
  return `{${printMultiset(pre, places)} -> ${printMultiset(post, places)}}`;
}

function printEvent({ event, memory }: Running, { places, transitions }: Vocabulary): string {
  return transitions[event] + (memory ? printMemory(memory, places) : '');
}

/** A conclist, with `mark` after the events at the `marked` positions. */
export function printConclist(
  events: readonly Running[],
  vocabulary: Vocabulary,
  marked: readonly number[] = [],
  mark = '',
): string {
  return `[${events.map((event, at) => printEvent(event, vocabulary) + (marked.includes(at) ? mark : '')).join(COMMA)}]`;
}

/** For each edge of a cell, the conclist of its higher end, with the events that it starts or ends marked. */
export function edgeLabels(cell: CellRecord, vocabulary: Vocabulary): string[] {
  return [
    ...cell.starters.map((starter) =>
      printConclist(targetEvents(cell, starter), vocabulary, [starter.at], '+'),
    ),
    ...cell.terminators.map(({ at }) => printConclist(cell.events, vocabulary, at, '-')),
  ];
}

export function printCell(
  { marking, events, domain }: Pick<CellRecord, 'marking' | 'events' | 'domain'>,
  vocabulary: Vocabulary,
): string {
  const cell = `(${printMultiset(marking, vocabulary.places)}, ${printConclist(events, vocabulary)})`;
  return domain ? `${cell} ${printDomain(domain)}` : cell;
}

export const printDomain = (domain: readonly string[]): string => `{${domain.join(COMMA)}}`;

export interface Dialect {
  /** Makes text safe in the format. */
  escape(text: string): string;
  /** Some formats need long text cut into parts, with `joiner` between them. */
  longest?: number;
  joiner?: string;
}

/** The terms of sums such as `2p + q`, each with the plus after it. */
export function sumPieces(labels: readonly string[], dialect: Dialect): Pieces {
  return termPieces(
    labels,
    (label, tokens) =>
      (tokens === 1 ? '' : `${tokens ?? ''}${coefficientGap(label)}`) + dialect.escape(label) + PLUS,
  );
}

/** Writes markings and conclists as the functions above print them, but straight from a batch. */
export class Notation {
  /** After `conclist`, where in the output each event begins, and where one more would. */
  offsets = new Int32Array(256);
  private batch!: CellBatch;

  /** Each piece ends with its separator, and the last separator is taken back. */
  private readonly terms: Pieces;
  private readonly events: Pieces;
  private readonly longest: number;
  private partStart = 0;
  private readonly memoryText = remembered((memory: Memory) => printMemory(memory, this.vocabulary.places));

  constructor(
    private readonly out: Bytes,
    private readonly vocabulary: Vocabulary,
    private readonly dialect: Dialect,
  ) {
    this.terms = sumPieces(vocabulary.places, dialect);

    this.events = new Pieces(vocabulary.transitions.map((label) => dialect.escape(label) + COMMA));
    this.longest = dialect.longest ?? 2 ** 30;
  }

  turnTo(batch: CellBatch): void {
    if (this.batch !== batch) this.batch = batch;
  }

  readonly marking = (cell: number): void => {
    const { markingStart, place, tokens } = this.batch;
    const { out } = this;
    const first = markingStart[cell];
    const last = markingStart[cell + 1];
    this.partStart = out.end;
    if (first === last) return out.short(ZERO);
    for (let i = first; i < last; i++) {
      if (out.end - this.partStart > this.longest) this.cut();
      if (tokens[i] >= COUNTS) out.natural(tokens[i]);
      out.piece(this.terms, termPiece(place[i], tokens[i]));
    }
    out.end -= PLUS.length;
  };

  /** The events between the brackets. It follows `marking` in the same text. */
  readonly conclist = (cell: number): void => {
    const { eventStart, event, memory } = this.batch;
    const { out, vocabulary } = this;
    const first = eventStart[cell];
    const last = eventStart[cell + 1];
    if (last - first >= this.offsets.length) this.offsets = new Int32Array(2 * (last - first));
    const { offsets } = this;
    offsets[0] = out.end;
    for (let i = first; i < last; i++) {
      if (out.end - this.partStart > this.longest) this.cut();
      if (vocabulary.hasMemory)
        out.text(this.dialect.escape(vocabulary.transitions[event[i]] + this.memoryText(memory[i])) + COMMA);
      else out.piece(this.events, event[i]);
      offsets[i - first + 1] = out.end;
    }
    if (last > first) out.end -= COMMA.length;
  };

  private cut(): void {
    this.out.text(this.dialect.joiner!);
    this.partStart = this.out.end;
  }
}
