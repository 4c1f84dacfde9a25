import { HIDDEN, type Actions } from '../net/actions.js';
import type { CellBatch } from './batch.js';

/** Which transitions run together in some cell: a symmetric matrix of bits. The diagonal is autoconcurrency. */
export class Concurrency {
  private readonly rowBytes: number;
  private readonly bits: Uint8Array;

  constructor(readonly size: number) {
    this.rowBytes = Math.ceil(size / 8);
    this.bits = new Uint8Array(size * this.rowBytes);
  }

  /** From a bit mask for each transition, which need name each pair only once. */
  static ofMasks(masks: readonly bigint[]): Concurrency {
    const matrix = new Concurrency(masks.length);
    masks.forEach((mask, one) => {
      const digits = mask.toString(2);
      for (let at = digits.indexOf('1'); at >= 0; at = digits.indexOf('1', at + 1))
        matrix.add(one, digits.length - 1 - at);
    });
    return matrix;
  }

  has(one: number, other: number): boolean {
    return (this.bits[one * this.rowBytes + (other >>> 3)] & (1 << (other & 7))) !== 0;
  }

  row(event: number): Uint8Array {
    return this.bits.subarray(event * this.rowBytes, (event + 1) * this.rowBytes);
  }

  addCells({ size, event, eventStart }: CellBatch): void {
    for (let cell = 0; cell < size; cell++) {
      for (let i = eventStart[cell], end = eventStart[cell + 1]; i < end; i++)
        for (let j = i + 1; j < end; j++) this.add(event[i], event[j]);
    }
  }

  /** Each pair once, in event order. */
  forEachPair(visit: (one: number, other: number) => void): void {
    for (let one = 0; one < this.size; one++)
      for (let other = one; other < this.size; other++) if (this.has(one, other)) visit(one, other);
  }

  /** The matrix in which each transition has the row that is given, or none if that is negative. */
  merged(rowOf: ArrayLike<number>, size: number): Concurrency {
    if (size === this.size && Array.from(rowOf).every((row, event) => row === event)) return this;
    const matrix = new Concurrency(size);
    this.forEachPair(
      (one, other) => rowOf[one] >= 0 && rowOf[other] >= 0 && matrix.add(rowOf[one], rowOf[other]),
    );
    return matrix;
  }

  private add(one: number, other: number): void {
    this.bits[one * this.rowBytes + (other >>> 3)] |= 1 << (other & 7);
    this.bits[other * this.rowBytes + (one >>> 3)] |= 1 << (one & 7);
  }
}

/** The matrix without the hidden transitions, and with one row for those that have one name. `events` has the first of each row. */
export function visiblePart(
  whole: Concurrency,
  { names, isHidden }: Actions,
): { matrix: Concurrency; events: number[] } {
  const [rows, events] = [new Map<string, number>(), [] as number[]];
  const rowOf = names.map((name, event) => {
    if (isHidden[event]) return HIDDEN;
    if (!rows.has(name)) rows.set(name, events.push(event) - 1);
    return rows.get(name)!;
  });
  return { matrix: whole.merged(rowOf, events.length), events };
}
