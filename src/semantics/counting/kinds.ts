import { add, type Count, multiply } from '../../base/count.js';
import { type Keys, sizeAt } from '../../base/key-buffer.js';
import { KeyMap } from '../../base/key-map.js';
import { tooLittleMemory } from '../../base/key-table.js';
import { atLeast } from '../../base/words.js';
import { heapBytes } from './shape-cache.js';
import type { Shape } from './shape.js';

/** Bounds the multiplying that is left for `addUp`, which a checkpoint has to wait for. */
const MOST_DEFERRED_WORK = 40_000_000;

/**
 * Markings whose groups have the same shapes are of one kind, named by a signature. A marking only bumps
 * its kind's counter, and the exact sums are made late. Shapes are large, so those that do not fit are
 * multiplied out again then.
 */
export class Kinds {
  /** The cells of dimension 2 and more, as a double: good for progress and limits. */
  cells = 0;
  /** The exact sums, as of the last `addUp`. */
  readonly cellsByDim: Count[] = [];
  edges: Count = 0;
  private readonly numbers: KeyMap;
  private shapes: (Shape | undefined)[] = [];
  /** Two numbers for each kind: its markings not yet added up, and roughly the cells over one of them. */
  private census = new Float64Array(64);
  private heap = 0;
  private deferredWork = 0;

  constructor(
    private readonly bytes: number,
    private readonly multiplyOut: (signature: Keys, at: number) => Shape,
    private readonly onForget: () => void,
  ) {
    this.numbers = new KeyMap(0.5 * bytes, 8);
  }

  /** The number of a kind, which lasts until `onForget` is called. */
  numberOf(signature: Keys): number {
    const known = this.numbers.get(signature, 0);
    if (known >= 0) return known;
    const shape = this.multiplyOut(signature, 0);
    if (this.deferredWork > MOST_DEFERRED_WORK || !this.numbers.table.hasRoom(sizeAt(signature, 0), 1))
      this.forget();
    const kind = this.shapes.length;
    if (!this.numbers.set(signature, 0, kind)) throw tooLittleMemory();
    const keeps = this.heap < 0.35 * this.bytes;
    this.shapes.push(keeps ? shape : undefined);
    if (keeps) this.heap += heapBytes(shape);
    else this.deferredWork += (shape.cells.length * heapBytes(shape)) / 100;
    this.census = atLeast(this.census, 2 * kind + 2);
    this.census[2 * kind + 1] = shape.cells.slice(2).reduce<number>((sum, cells) => sum + Number(cells), 0);
    return kind;
  }

  addMarking(kind: number): void {
    this.census[2 * kind]++;
    this.cells += this.census[2 * kind + 1];
  }

  addUp(): void {
    const { census } = this;
    // Signatures lie in the arena in the order of their numbers.
    const { arena } = this.numbers.table;
    for (let kind = 0, at = 0; kind < this.shapes.length; kind++, at += sizeAt(arena, at)) {
      if (census[2 * kind] > 0)
        this.addShape(this.shapes[kind] ?? this.multiplyOut(arena, at), census[2 * kind]);
      census[2 * kind] = 0;
    }
  }

  addShape(shape: Shape, markings: number): void {
    const { cellsByDim } = this;
    for (let d = 2; d < shape.cells.length; d++) {
      while (cellsByDim.length <= d) cellsByDim.push(0);
      cellsByDim[d] = add(cellsByDim[d], multiply(shape.cells[d], markings));
      this.edges = add(this.edges, multiply(shape.edges[d], markings));
    }
  }

  forget(): void {
    this.addUp();
    this.numbers.clear();
    this.shapes = [];
    this.heap = this.deferredWork = 0;
    this.onForget();
  }
}
