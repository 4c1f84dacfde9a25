import type { CellBatch } from '../cells/batch.js';
import type { Vocabulary } from '../cells/header.js';
import type { CellRecord, Running } from '../cells/record.js';
import { coefficientGap, type Memory, printMultiset } from '../net/multiset.js';
import { type Bytes, literal, Pieces } from './bytes.js';

const ZERO = literal('0');
const PLUS = ' + ';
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

export function printCell(
  { marking, events }: Pick<CellRecord, 'marking' | 'events'>,
  vocabulary: Vocabulary,
): string {
  return `(${printMultiset(marking, vocabulary.places)}, ${printConclist(events, vocabulary)})`;
}

export interface Dialect {
  /** Makes text safe in the format. */
  escape(text: string): string;
  /** Some formats need long text cut into parts, with `joiner` between them. */
  longest?: number;
  joiner?: string;
}

/** Writes markings and conclists as the functions above print them, but straight from a batch. */
export class Notation {
  /** Each piece ends with its separator, and the last separator is taken back. */
  private readonly places: Pieces;
  private readonly multiples: Pieces;
  private readonly events: Pieces;
  private readonly longest: number;
  private partStart = 0;

  constructor(
    private readonly out: Bytes,
    private readonly vocabulary: Vocabulary,
    private readonly dialect: Dialect,
  ) {
    this.places = new Pieces(vocabulary.places.map((label) => dialect.escape(label) + PLUS));
    this.multiples = new Pieces(
      vocabulary.places.map((label) => coefficientGap(label) + dialect.escape(label) + PLUS),
    );
    this.events = new Pieces(vocabulary.transitions.map((label) => dialect.escape(label) + COMMA));
    this.longest = dialect.longest ?? 2 ** 30;
  }

  marking({ markingStart, place, tokens }: CellBatch, cell: number): void {
    const { out } = this;
    const first = markingStart[cell];
    const last = markingStart[cell + 1];
    this.partStart = out.end;
    if (first === last) return out.piece(ZERO);
    for (let i = first; i < last; i++) {
      if (out.end - this.partStart > this.longest) this.cut();
      if (tokens[i] !== 1) out.natural(tokens[i]);
      out.piece(tokens[i] === 1 ? this.places : this.multiples, place[i]);
    }
    out.end -= PLUS.length;
  }

  /** The events between the brackets. It follows `marking` in the same text. */
  conclist({ eventStart, event, memory }: CellBatch, cell: number): void {
    const { out, vocabulary } = this;
    const first = eventStart[cell];
    const last = eventStart[cell + 1];
    for (let i = first; i < last; i++) {
      if (out.end - this.partStart > this.longest) this.cut();
      if (vocabulary.hasMemory)
        out.text(this.dialect.escape(printEvent({ event: event[i], memory: memory[i] }, vocabulary)) + COMMA);
      else out.piece(this.events, event[i]);
    }
    if (last > first) out.end -= COMMA.length;
  }

  private cut(): void {
    this.out.text(this.dialect.joiner!);
    this.partStart = this.out.end;
  }
}
