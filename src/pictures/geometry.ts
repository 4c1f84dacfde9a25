import { compareRunning, type CellRecord, type Running } from '../cells/record.js';

/** A corner in the drawing: a 0-cell, or a stand-in for one that is missing. */
export interface Vertex {
  cell?: number;
  /** Set if a stand-in may well be a cell, which a limit has left out. */
  isUnexplored?: boolean;
}

/** A side in the drawing: a 1-cell, or a stand-in. An end is open if the 1-cell lacks that face. */
export interface Side {
  cell?: number;
  from: number;
  to: number;
  openStart?: boolean;
  openEnd?: boolean;
  /** The same for a stand-in, or for an open end. */
  isUnexplored?: boolean;
}

export interface Square {
  cell: number;
  /** Two paths from the lowest corner to the highest: sides 0 and 1, and sides 2 and 3. */
  sides: number[];
  /** The cell at the highest corner, if a joint terminator leads there. */
  joint?: number;
}

/** Cells up to dimension 2 as vertices, sides and squares. Cells are numbered by their position in the list. */
export class Geometry {
  readonly vertices: Vertex[] = [];
  readonly sides: Side[] = [];
  readonly squares: Square[] = [];
  private readonly numbers: Map<string, number>;
  private readonly lowerFaces: { event: Running; face: number }[][];
  /** By cell, its vertex or its side. */
  private readonly drawn = new Map<number, number>();

  /** In a part of an automaton, a face is known to be missing only where a cell lacks the terminator. */
  constructor(
    private readonly cells: readonly CellRecord[],
    private readonly isPartOnly = false,
  ) {
    this.numbers = new Map(cells.map(({ id }, cell) => [id, cell]));
    this.lowerFaces = cells.map(() => []);
    cells.forEach(({ starters }, face) => {
      for (const event of starters) this.lowerFaces[this.numbers.get(event.to) ?? -1]?.push({ event, face });
    });
    const ofDimension = (dimension: number): number[] =>
      [...cells.keys()].filter((cell) => cells[cell].events.length === dimension);
    for (const cell of ofDimension(0)) this.drawn.set(cell, this.vertices.push({ cell }) - 1);
    for (const cell of ofDimension(1)) {
      const [from = -1, to = -1] = [this.lower(cell, 0), this.upper(cell, 0)];
      const isUnexplored = this.mayHaveFace(cell, 0);
      this.drawn.set(
        cell,
        this.sides.push({ cell, from, to, openStart: from < 0, openEnd: to < 0, isUnexplored }) - 1,
      );
    }
    for (const cell of ofDimension(2)) this.addSquare(cell);
    for (const side of this.sides) {
      if (side.from < 0) side.from = this.standIn([side]);
      if (side.to < 0) side.to = this.standIn([side]);
    }
  }

  /** The vertex or side of the face before the event at this position starts, if that face is there. */
  private lower(cell: number, at: number): number | undefined {
    const face = this.lowerFaces[cell].find(
      ({ event }) => compareRunning(event, this.cells[cell].events[at]) === 0,
    )?.face;
    return this.drawn.get(face ?? -1);
  }

  private upper(cell: number, ...positions: number[]): number | undefined {
    return this.drawn.get(this.numbers.get(this.targetOf(cell, positions) ?? '') ?? -1);
  }

  private mayHaveFace(cell: number, at: number): boolean {
    return this.isPartOnly && this.targetOf(cell, [at]) !== undefined;
  }

  private targetOf(cell: number, positions: number[]): string | undefined {
    const { events, terminators } = this.cells[cell];
    const ends = ({ at }: CellRecord['terminators'][number]): boolean =>
      at.length === positions.length &&
      at.every((position, i) => compareRunning(events[position], events[positions[i]]) === 0);
    return terminators.find(ends)?.to;
  }

  private standIn(sides: Side[]): number {
    return this.vertices.push({ isUnexplored: sides.some(({ isUnexplored }) => isUnexplored) }) - 1;
  }

  private addSquare(cell: number): void {
    const { sides } = this;
    const mayExist = [this.isPartOnly, this.mayHaveFace(cell, 0), this.isPartOnly, this.mayHaveFace(cell, 1)];
    // The first event runs along the side on which the second has not started, and so on.
    const numbers = [this.lower(cell, 1), this.upper(cell, 0), this.lower(cell, 0), this.upper(cell, 1)].map(
      (side, index) => side ?? sides.push({ from: -1, to: -1, isUnexplored: mayExist[index] }) - 1,
    );
    const [first, thenSecond, second, thenFirst] = numbers.map((side) => sides[side]);
    const joint = this.upper(cell, 0, 1);
    const meet = (ends: [Side, 'from' | 'to'][], known?: number): void => {
      const corner =
        ends.map(([side, end]) => side[end]).find((vertex) => vertex >= 0) ??
        known ??
        this.standIn(ends.map(([side]) => side));
      for (const [side, end] of ends) if (side[end] < 0) side[end] = corner;
    };
    meet([
      [first, 'from'],
      [second, 'from'],
    ]);
    meet([
      [first, 'to'],
      [thenSecond, 'from'],
    ]);
    meet([
      [second, 'to'],
      [thenFirst, 'from'],
    ]);
    meet(
      [
        [thenSecond, 'to'],
        [thenFirst, 'to'],
      ],
      joint,
    );
    this.squares.push({ cell, sides: numbers, joint: this.vertices[joint ?? -1]?.cell });
  }
}
