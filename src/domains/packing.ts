import { AT_MOST_ZERO, UNBOUNDED } from './bounds.js';
import type { Domain } from './domain.js';

/** Writes the entries of a domain, but for the diagonal, as bit fields. */
export class DomainPacking {
  private readonly width: number;
  /** A field of all ones is no bound. */
  private readonly mask: number;
  private readonly offset: number;
  /** With no open end, no bound is strict, and the lowest bit is dropped. */
  private readonly dropped: number;

  /** No finite bound is further from 0 than the `longest` of the intervals. */
  constructor(longest: number, hasOpenEnds: boolean) {
    this.offset = 2 * longest;
    this.dropped = +!hasOpenEnds;
    this.width = 32 - Math.clz32(((4 * longest + 1) >> this.dropped) + 1);
    this.mask = 2 ** this.width - 1;
  }

  wordsFor(size: number): number {
    return Math.ceil((size * (size - 1)) / Math.floor(32 / this.width));
  }

  /** It gives the offset after what it has written. */
  pack({ size, bounds }: Domain, words: Int32Array, from: number): number {
    const { width, mask, offset, dropped } = this;
    let end = from;
    let word = 0;
    let shift = 0;
    // Between two entries of the diagonal lie `size` others.
    for (let diagonal = 0; diagonal < size * size - 1; diagonal += size + 1)
      for (let at = diagonal + 1; at <= diagonal + size; at++) {
        if (shift + width > 32) {
          words[end++] = word;
          word = shift = 0;
        }
        word |= Math.min((bounds[at] + offset) >> dropped, mask) << shift;
        shift += width;
      }
    if (shift > 0) words[end++] = word;
    return end;
  }

  unpack(words: Int32Array, from: number, size: number, domain: Domain): void {
    const { width, mask, offset, dropped } = this;
    const bounds = domain.resize(size);
    let next = from;
    let word = 0;
    let shift = 32;
    for (let diagonal = 0; diagonal < size * size - 1; diagonal += size + 1) {
      bounds[diagonal] = AT_MOST_ZERO;
      for (let at = diagonal + 1; at <= diagonal + size; at++) {
        if (shift + width > 32) {
          word = words[next++];
          shift = 0;
        }
        const field = (word >>> shift) & mask;
        bounds[at] = field === mask ? UNBOUNDED : (field << dropped) + dropped - offset;
        shift += width;
      }
    }
    bounds[size * size - 1] = AT_MOST_ZERO;
  }
}
