import { add, type Count, multiply } from '../../../base/count.js';
import { type Keys, sizeAt } from '../../../base/keys/key-buffer.js';
import { KeyMap } from '../../../base/keys/key-map.js';
import { tooLittleMemory } from '../../../base/keys/key-table.js';
import { atLeast } from '../../../base/keys/words.js';
import { heapBytes } from './polynomial-cache.js';
import type { StepPolynomial } from './step-polynomial.js';

/** Bounds the multiplying that is left for `addUp`, which a checkpoint has to wait for. */
const MOST_DEFERRED_WORK = 40_000_000;

/**
 * Markings whose groups have the same polynomials are of one class, named by a signature. A marking only bumps
 * its class's counter, and the exact sums are made late. The polynomials of a class are large, so those that do not fit are
 * multiplied out again then.
 */
export class MarkingClasses {
  /** The cells of dimension 2 and more, as a double: good for progress and limits. */
  cells = 0;
  /** The exact sums, as of the last `addUp`. */
  readonly cellsByDim: Count[] = [];
  edges: Count = 0;
  private readonly numbers: KeyMap;
  private polynomials: (StepPolynomial | undefined)[] = [];
  /** Two numbers for each class: its markings not yet added up, and roughly the cells over one of them. */
  private sizes = new Float64Array(64);
  private heap = 0;
  private deferredWork = 0;

  constructor(
    private readonly bytes: number,
    private readonly multiplyOut: (signature: Keys, at: number) => StepPolynomial,
    private readonly onForget: () => void,
  ) {
    this.numbers = new KeyMap(0.5 * bytes, 8);
  }

  /** The number of a class, which lasts until `onForget` is called. */
  numberOf(signature: Keys): number {
    const known = this.numbers.get(signature, 0);
    if (known >= 0) return known;
    const polynomial = this.multiplyOut(signature, 0);
    if (this.deferredWork > MOST_DEFERRED_WORK || !this.numbers.table.hasRoom(sizeAt(signature, 0), 1))
      this.forget();
    const classId = this.polynomials.length;
    if (!this.numbers.set(signature, 0, classId)) throw tooLittleMemory();
    const keeps = this.heap < 0.35 * this.bytes;
    this.polynomials.push(keeps ? polynomial : undefined);
    if (keeps) this.heap += heapBytes(polynomial);
    else this.deferredWork += (polynomial.cells.length * heapBytes(polynomial)) / 100;
    this.sizes = atLeast(this.sizes, 2 * classId + 2);
    this.sizes[2 * classId + 1] = polynomial.cells
      .slice(2)
      .reduce<number>((sum, cells) => sum + Number(cells), 0);
    return classId;
  }

  addMarking(classId: number): void {
    this.sizes[2 * classId]++;
    this.cells += this.sizes[2 * classId + 1];
  }

  addUp(): void {
    const { sizes } = this;
    // Signatures lie in the arena in the order of their numbers.
    const { arena } = this.numbers.table;
    for (let classId = 0, at = 0; classId < this.polynomials.length; classId++, at += sizeAt(arena, at)) {
      if (sizes[2 * classId] > 0)
        this.addPolynomial(this.polynomials[classId] ?? this.multiplyOut(arena, at), sizes[2 * classId]);
      sizes[2 * classId] = 0;
    }
  }

  addPolynomial(polynomial: StepPolynomial, markings: number): void {
    const { cellsByDim } = this;
    for (let d = 2; d < polynomial.cells.length; d++) {
      while (cellsByDim.length <= d) cellsByDim.push(0);
      cellsByDim[d] = add(cellsByDim[d], multiply(polynomial.cells[d], markings));
      this.edges = add(this.edges, multiply(polynomial.edges[d], markings));
    }
  }

  forget(): void {
    this.addUp();
    this.numbers.clear();
    this.polynomials = [];
    this.heap = this.deferredWork = 0;
    this.onForget();
  }
}
