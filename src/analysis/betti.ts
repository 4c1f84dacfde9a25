import { type Complex, incidence } from './complex.js';

/** A sum of critical cells over GF(2), in increasing order. Chains are shared, and never changed. */
type Chain = readonly number[];

const ZERO: Chain = [];

function sum(a: Chain, b: Chain): Chain {
  if (a.length === 0 || b.length === 0) return a.length === 0 ? b : a;
  if (a === b) return ZERO;
  const result: number[] = [];
  let [i, j] = [0, 0];
  while (i < a.length || j < b.length) {
    if (a[i] === b[j]) [i, j] = [i + 1, j + 1];
    else result.push(j === b.length || a[i] < b[j] ? a[i++] : b[j++]);
  }
  return result.length === 0 ? ZERO : result;
}

/**
 * Shrinks the complex by coreductions: a cell with one face left goes, together with that face. When none
 * is left, a lowest cell is set aside as critical. The critical cells form a far smaller complex with the
 * same homology; this returns their boundaries, by dimension.
 */
function* criticalBoundaries({ dimensions, faces }: Complex): Generator<void, Chain[][]> {
  const size = dimensions.length;
  const cofaces = incidence(size, (visit) => {
    for (let cell = 0; cell < size; cell++) {
      for (let at = faces.start[cell]; at < faces.start[cell + 1]; at++) visit(faces.cells[at], cell);
    }
  });
  yield;
  /** For each removed cell, the chain of critical cells that it flows to. */
  const image = Array.from({ length: size }, (): Chain | undefined => undefined);
  const left = Int32Array.from(dimensions, (_, cell) => faces.start[cell + 1] - faces.start[cell]);
  const queue = new Int32Array(size);
  let [head, tail] = [0, 0];
  const remove = (cell: number, chain: Chain): void => {
    image[cell] = chain;
    for (let at = cofaces.start[cell]; at < cofaces.start[cell + 1]; at++) {
      if (--left[cofaces.cells[at]] === 1) queue[tail++] = cofaces.cells[at];
    }
  };
  const facesOf = (cell: number): Int32Array =>
    faces.cells.subarray(faces.start[cell], faces.start[cell + 1]);
  const boundary = (cell: number): Chain =>
    facesOf(cell).reduce((chain, face) => sum(chain, image[face] ?? ZERO), ZERO);

  const top = dimensions.reduce((a, b) => Math.max(a, b), 0);
  const boundaries = Array.from({ length: top + 1 }, (): Chain[] => []);
  const byDimension = incidence(top + 1, (visit) =>
    dimensions.forEach((dimension, cell) => visit(dimension, cell)),
  );
  left.forEach((count, cell) => count === 1 && (queue[tail++] = cell));
  for (const lowest of byDimension.cells) {
    for (; head < tail; head++) {
      if (head % 1024 === 0) yield;
      const cell = queue[head];
      if (image[cell] !== undefined || left[cell] !== 1) continue;
      remove(
        facesOf(cell).find((face) => image[face] === undefined)!,
        boundary(cell),
      );
      remove(cell, ZERO);
    }
    if (image[lowest] === undefined)
      remove(lowest, [boundaries[dimensions[lowest]].push(boundary(lowest)) - 1]);
  }
  return boundaries;
}

/** Sparse column reduction. */
function* rank(columns: readonly Chain[]): Generator<void, number> {
  const byPivot = new Map<number, Chain>();
  for (let column of columns) {
    while (column.length > 0 && byPivot.has(column.at(-1)!))
      column = sum(column, byPivot.get(column.at(-1)!)!);
    yield;
    if (column.length > 0) byPivot.set(column.at(-1)!, column);
  }
  return byPivot.size;
}

/** Betti numbers over GF(2), one for each dimension. */
export function* bettiNumbers(complex: Complex): Generator<void, number[]> {
  const boundaries = yield* criticalBoundaries(complex);
  const ranks: number[] = [];
  for (const columns of boundaries) ranks.push(yield* rank(columns));
  return boundaries.map((cells, dimension) => cells.length - ranks[dimension] - (ranks[dimension + 1] ?? 0));
}
