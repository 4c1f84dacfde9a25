import { stringify } from 'csv-stringify/sync';
import type { CellBatch } from '../../cells/batch.js';
import type { Vocabulary } from '../../cells/header.js';
import type { Bytes } from './bytes.js';
import { Notation, type Dialect } from './notation.js';
import { short } from './pieces.js';

export type Row = readonly (string | number | bigint | undefined)[];

/** Text that a spreadsheet would take for a formula gets a leading apostrophe. */
export function csvRows(rows: readonly Row[]): string {
  return stringify(rows as unknown[], { escape_formulas: true, quoted_match: /[\r\n]/ });
}

export function csvField(text: string): string {
  return csvRows([[text, '']]).slice(0, -',\n'.length);
}

/** Doubles quotes. A field that holds any is quoted as a whole, so that is right for its parts too. */
export const CSV: Dialect = { escape: (text) => text.replaceAll('"', '""') };

const [QUOTED, FORMULA] = [1, 2];
const [QUOTE, APOSTROPHE] = [short('"'), short("'")];

/** Quotes a field that is written piece by piece, as `csvRows` would quote the whole. */
export class CsvQuoting {
  private readonly flags: Uint8Array;
  private readonly isPlain: boolean;

  constructor(
    private readonly out: Bytes,
    labels: readonly string[],
  ) {
    const flagsOf = (label: string): number => {
      const field = /^\w[\w.-]*$/.test(label) ? label : csvField(label);
      const isQuoted = field.startsWith('"');
      return (isQuoted ? QUOTED : 0) | (field[+isQuoted] === "'" && label[0] !== "'" ? FORMULA : 0);
    };
    this.flags = Uint8Array.from(labels, flagsOf);
    this.isPlain = this.flags.every((flags) => flags === 0);
  }

  /** Begins a field with these labels, and says whether `close` must end a quote. `leads` is whether the first one begins it. */
  open(labels: Int32Array, from: number, to: number, leads: boolean, hasComma = false): boolean {
    let isQuoted = hasComma;
    for (let i = from; i < to && !this.isPlain; i++) isQuoted ||= (this.flags[labels[i]] & QUOTED) !== 0;
    if (isQuoted) this.out.short(QUOTE);
    if (leads && to > from && (this.flags[labels[from]] & FORMULA) !== 0) this.out.short(APOSTROPHE);
    return isQuoted;
  }

  close(isQuoted: boolean): void {
    if (isQuoted) this.out.short(QUOTE);
  }
}

/** Writes the markings of a batch as fields. */
export class CsvMarkings {
  readonly notation: Notation;
  private readonly quoting: CsvQuoting;

  constructor(out: Bytes, vocabulary: Vocabulary) {
    this.notation = new Notation(out, vocabulary, CSV);
    this.quoting = new CsvQuoting(out, vocabulary.places);
  }

  write(batch: CellBatch, cell: number): void {
    const first = batch.markingStart[cell];
    const isQuoted = this.quoting.open(
      batch.place,
      first,
      batch.markingStart[cell + 1],
      batch.tokens[first] === 1,
    );
    this.notation.turnTo(batch);
    this.notation.marking(cell);
    this.quoting.close(isQuoted);
  }
}
