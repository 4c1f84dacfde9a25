import { DiagramFull } from '../diagrams/diagram.js';

/** Offsets must be 32-bit integers. */
const MOST_WORDS = 2 ** 30;
const WIDENING = 1.3;

/**
 * Polynomials modulo one number, as the rows of a table. They are added in place. A bigint is made anew for each sum,
 * and with thousands of those in hand most of the time goes into collecting them.
 */
export class ResidueRows {
  /** The coefficients that it has added or copied. */
  work = 0;
  private modulus = 0;
  private readonly words: Float64Array;
  private touchedWords = 0;
  /** By row, how many of its coefficients are in use. */
  private lengths: number[] = [];
  private free: number[] = [];
  private width = 1;

  /** Terms from `mostTerms` on are dropped. The system provides only the words that are touched. */
  constructor(
    words: number,
    readonly mostTerms: number,
  ) {
    this.words = new Float64Array(Math.min(words, MOST_WORDS));
  }

  get bytes(): number {
    return 8 * this.touchedWords;
  }

  clear(modulus: number): void {
    [this.modulus, this.lengths, this.free, this.width] = [modulus, [], [], 1];
  }

  emptyRow(): number {
    const row = this.free.pop() ?? this.lengths.length;
    this.reserve((row + 1) * this.width);
    this.lengths[row] = 0;
    return row;
  }

  rowOf(coefficients: readonly bigint[]): number {
    const [row, modulus] = [this.emptyRow(), BigInt(this.modulus)];
    const residues = coefficients.slice(0, this.mostTerms).map((each) => Number(each % modulus));
    this.extend(row, residues.length);
    this.words.set(residues, row * this.width);
    return row;
  }

  /** They are valid until the next change. */
  residuesIn(row: number): Float64Array {
    return this.words.subarray(row * this.width, row * this.width + this.lengths[row]);
  }

  release(row: number): void {
    this.free.push(row);
  }

  /** Adds a row, times x to the power of `shift`, to `sum`. The two may be the same if the shift is 0. */
  add(sum: number, row: number, shift: number): void {
    const count = Math.min(this.lengths[row], this.mostTerms - shift);
    if (count <= 0) return;
    const isEmpty = this.lengths[sum] === 0;
    this.extend(sum, shift + count, isEmpty ? shift : shift + count);
    const [from, to] = [row * this.width, sum * this.width + shift];
    if (isEmpty) this.words.copyWithin(to, from, from + count);
    else addResidues(this.words, to, from, count, this.modulus);
    this.work += count;
  }

  /** By doubling, since the product of a residue and a factor would not be exact. */
  addMultiple(sum: number, row: number, shift: number, factor: number): void {
    const doubled = this.emptyRow();
    this.add(doubled, row, 0);
    for (let rest = factor; rest > 0; rest >>>= 1) {
      if (rest & 1) this.add(sum, doubled, shift);
      if (rest > 1) this.add(doubled, doubled, 0);
    }
    this.release(doubled);
  }

  /** Where most rows are free, it moves the others to the top, so that few long rows fit where many short ones did. */
  compact(rows: Int32Array): void {
    const { lengths, free } = this;
    const inUse = lengths.length - free.length;
    if (free.length < inUse) return;
    this.free = free.filter((row) => row < inUse);
    rows.forEach((row, index) => row >= inUse && this.add((rows[index] = this.emptyRow()), row, 0));
    lengths.length = inUse;
  }

  /** Makes a row at least so long. Of its new coefficients, those below `zeros` are 0. */
  private extend(row: number, length: number, zeros = length): void {
    const { words, lengths } = this;
    if (length <= lengths[row]) return;
    if (length > this.width) this.widen(Math.min(Math.ceil(WIDENING * length), this.mostTerms));
    for (let at = row * this.width + lengths[row], end = row * this.width + zeros; at < end; at++)
      words[at] = 0;
    lengths[row] = length;
  }

  private widen(width: number): void {
    const { words, lengths } = this;
    this.reserve(lengths.length * width);
    for (let row = lengths.length - 1; row > 0; row--)
      words.copyWithin(row * width, row * this.width, row * this.width + lengths[row]);
    this.width = width;
  }

  private reserve(words: number): void {
    if (words > this.words.length) throw new DiagramFull();
    this.touchedWords = Math.max(this.touchedWords, words);
  }
}

/** It has no branch, since no processor could predict which sums pass the modulus. */
function addResidues(words: Float64Array, to: number, from: number, count: number, modulus: number): void {
  const distance = (from - to) | 0;
  for (let at = to | 0, end = (to + count) | 0; at < end; at++) {
    const sum = words[at] + words[(at + distance) | 0];
    words[at] = sum - modulus * +(sum >= modulus);
  }
}
