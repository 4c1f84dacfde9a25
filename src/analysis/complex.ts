import type { Keys } from '../base/keys/key-buffer.js';
import { KeyMap } from '../base/keys/key-map.js';
import { reaching } from '../base/keys/words.js';
import { type CellBatch, JOINT, TERMINATOR } from '../cells/batch.js';
import { copiesAt, targetEvents } from '../cells/record.js';

const UNLISTED = -1;
/** A table entry for an id of the usual length, with room to spare. */
const BYTES_PER_CELL = 110;

/** For each cell a list of cells, which lies in `cells` from `start[c]` to `start[c + 1]`. */
export interface Incidence {
  start: Int32Array;
  cells: Int32Array;
}

/** A chain complex over GF(2). */
export interface Complex {
  dimensions: Int32Array;
  faces: Incidence;
}

/** Groups pairs by their first member. `pairs` calls back with each, and is run twice. */
export function incidence(
  size: number,
  pairs: (visit: (cell: number, other: number) => void) => void,
): Incidence {
  const start = new Int32Array(size + 2);
  pairs((cell) => start[cell + 2]++);
  for (let cell = 2; cell < start.length; cell++) start[cell] += start[cell - 1];
  const cells = new Int32Array(start[size + 1]);
  pairs((cell, other) => (cells[start[cell + 1]++] = other));
  return { start, cells };
}

/** Gathers the boundary of every cell in memory, up to a number of cells. */
export class ComplexBuilder {
  isTooLarge = false;
  private numbers: KeyMap | undefined;
  private size = 0;
  private dimensions: Int32Array = new Int32Array(0);
  /** By cell, its faces seen so far, copies counted. */
  private bounded: Int32Array = new Int32Array(0);
  private isUpperFace: Int32Array = new Int32Array(0);
  /** Pairs (cell, face), for the faces that occur an odd number of times. */
  private pairs: Int32Array = new Int32Array(0);
  private pairsEnd = 0;

  constructor(private readonly limit: number) {
    this.numbers = new KeyMap(BYTES_PER_CELL * limit, 5);
  }

  add(batch: CellBatch): void {
    const ids = batch.ids.words;
    for (let index = 0; index < batch.size && !this.isTooLarge; index++) {
      const record = batch.record(index);
      const cell = this.numberOf(ids, batch.id[index]);
      this.dimensions[cell] = record.events.length;
      for (let edge = batch.edgeStart[index], i = 0; edge < batch.edgeStart[index + 1]; edge++, i++) {
        const other = this.numberOf(ids, batch.edgeTarget[edge]);
        const [event, at] = [batch.edgeEvent[edge], batch.edgeAt[edge]];
        if (event === TERMINATOR) {
          this.isUpperFace[other] = 1;
          this.addFace(cell, other, copiesAt(record.events, at));
        } else if (event !== JOINT)
          this.addFace(other, cell, copiesAt(targetEvents(record, record.starters[i]), at));
      }
    }
  }

  /** The complex of the listed cells, unless one of them lacks a face. A starter to an unlisted cell does no harm. */
  *finish(): Generator<void, Complex | undefined> {
    const { pairs, pairsEnd, bounded, isUpperFace } = this;
    const named = this.dimensions.subarray(0, this.size);
    this.numbers = undefined;
    const isLacking = (dimension: number, cell: number): boolean =>
      dimension === UNLISTED ? isUpperFace[cell] === 1 : bounded[cell] !== 2 * dimension;
    if (named.some(isLacking)) return undefined;
    let size = 0;
    const renumbered = named.map((dimension) => (dimension === UNLISTED ? UNLISTED : size++));
    const dimensions = new Int32Array(size);
    renumbered.forEach((cell, old) => cell !== UNLISTED && (dimensions[cell] = named[old]));
    yield;
    const faces = incidence(size, (visit) => {
      for (let at = 0; at < pairsEnd; at += 2) {
        if (renumbered[pairs[at]] !== UNLISTED) visit(renumbered[pairs[at]], renumbered[pairs[at + 1]]);
      }
    });
    this.pairs = new Int32Array(0);
    yield;
    return { dimensions, faces: yield* withoutPairs(faces, size) };
  }

  private numberOf(ids: Keys, at: number): number {
    const known = this.numbers!.get(ids, at);
    if (known >= 0) return known;
    this.isTooLarge ||= this.size === this.limit || !this.numbers!.set(ids, at, this.size);
    if (this.isTooLarge) return 0;
    this.dimensions = reaching(this.dimensions, this.size + 1, this.limit);
    this.bounded = reaching(this.bounded, this.size + 1, this.limit);
    this.isUpperFace = reaching(this.isUpperFace, this.size + 1, this.limit);
    this.dimensions[this.size] = UNLISTED;
    return this.size++;
  }

  private addFace(cell: number, face: number, copies: number): void {
    this.bounded[cell] += copies;
    if (copies % 2 === 0) return;
    this.pairs = reaching(this.pairs, this.pairsEnd + 2, Math.max(48 * this.limit, this.pairsEnd + 2));
    this.pairs[this.pairsEnd++] = cell;
    this.pairs[this.pairsEnd++] = face;
  }
}

/** A cell that is both a lower and an upper face, as along a loop, cancels out. */
function* withoutPairs({ start, cells }: Incidence, size: number): Generator<void, Incidence> {
  let end = 0;
  for (let cell = 0; cell < size; cell++) {
    if (cell % 4096 === 0) yield;
    const faces = cells.subarray(start[cell], start[cell + 1]).sort();
    start[cell] = end;
    for (const face of faces) {
      if (end > start[cell] && cells[end - 1] === face) end--;
      else cells[end++] = face;
    }
  }
  start[size] = end;
  return { start, cells };
}
