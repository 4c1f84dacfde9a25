import { seededRandom } from '../base/random.js';
import { clutterOf } from './clutter.js';
import type { Geometry } from './geometry.js';
import type { Point } from './picture.js';

/** Bounds the search, in pairs of shapes looked at. */
const MOST_WORK = 200_000_000;
const MOST_MOVES = 6000;
const STARTS = 4;

/** The vectors that a side may have: along the axes, and oblique as in the drawing of a cube. */
const DIRECTIONS = [
  [1, 0],
  [0, 1],
  [0.5, 0.35],
  [0.35, 0.5],
  [0.75, 0.5],
  [1, 0.5],
  [0.5, 1],
  [1, 1],
  [1.5, 0],
  [0, 1.5],
  [2, 0],
  [0, 2],
  [1.5, 0.5],
  [0.5, 1.5],
  [3, 0],
  [0, 3],
  [2, 1.25],
].flatMap(([x, y]): Point[] => [
  [x, -y],
  [x, y],
  [-x, -y],
  [-x, y],
]);

/** By side, the least side that a chain of squares makes it parallel to. */
export function parallelClasses({ sides, squares }: Geometry): number[] {
  const parent = [...sides.keys()];
  const find = (side: number): number => (parent[side] === side ? side : (parent[side] = find(parent[side])));
  for (const {
    sides: [a, b, c, d],
  } of squares) {
    // The square of two copies of one event is folded, and has no opposite sides.
    for (const pair of a === c
      ? []
      : [
          [a, d],
          [b, c],
        ])
      parent[Math.max(...pair.map(find))] = Math.min(...pair.map(find));
  }
  return parent.map((_, side) => find(side));
}

/** Each vertex as a linear combination of the vectors of the classes. Each cycle of sides takes one of them away. */
function combinationsOf(geometry: Geometry, initial: number): number[][] {
  const { vertices, sides } = geometry;
  const classOf = parallelClasses(geometry);
  const zero = (): number[] => new Array<number>(sides.length + vertices.length).fill(0);
  const rows = new Map<number, number[]>();
  const moved = (row: number[], side: number, sign: number): number[] =>
    row.with(classOf[side], row[classOf[side]] + sign);
  for (const root of [initial, ...vertices.keys()]) {
    if (rows.has(root)) continue;
    rows.set(root, root === initial ? zero() : zero().with(sides.length + root, 1));
    for (const [vertex, row] of rows) {
      sides.forEach(({ from, to }, side) => {
        if (from === vertex && !rows.has(to)) rows.set(to, moved(row, side, 1));
        if (to === vertex && !rows.has(from)) rows.set(from, moved(row, side, -1));
      });
    }
  }
  const vectors = sides.map((_, side) => moved(zero(), side, 1));
  sides.forEach(({ from, to }, side) => {
    const cycle = vectors[side].map((own, i) => rows.get(from)![i] + own - rows.get(to)![i]);
    const pivot = cycle.findLastIndex((factor) => Math.abs(factor) > 1e-9);
    for (const row of pivot < 0 ? [] : [...rows.values(), ...vectors]) {
      const factor = row[pivot] / cycle[pivot];
      if (factor !== 0) cycle.forEach((value, i) => (row[i] -= factor * value));
    }
  });
  const all = vertices.map((_, vertex) => rows.get(vertex)!);
  const used = [...zero().keys()].filter((i) => all.some((row) => Math.abs(row[i]) > 1e-9));
  return all.map((row) => used.map((i) => row[i]));
}

/** Positions as the paper would have them: opposite sides of a square are equal vectors. Annealing chooses those that are free. */
export function* parallelLayout(geometry: Geometry, initial: number): Generator<void, Point[]> {
  const rows = combinationsOf(geometry, initial);
  const free = rows[0].length;
  const random = seededRandom(7);
  const pick = <T>(list: readonly T[]): T => list[Math.floor(random() * list.length)];
  const pointsOf = (vectors: Point[]): Point[] =>
    rows.map((row) =>
      row.reduce<Point>(
        ([x, y], factor, i) => [x + factor * vectors[i][0], y + factor * vectors[i][1]],
        [0, 0],
      ),
    );
  const size = geometry.vertices.length + geometry.sides.length;
  const moves = Math.min(MOST_MOVES, 600 * free, MOST_WORK / STARTS / size ** 2);
  let best = { points: pointsOf(new Array<Point>(free).fill(DIRECTIONS[0])), clutter: Infinity };
  for (let start = 0; start < STARTS; start++) {
    let vectors = Array.from({ length: free }, (_, i) => DIRECTIONS[4 * ((i + start) % 3)]);
    for (let move = 0, clutter = Infinity; move < moves; move++, yield) {
      const changed = move === 0 ? vectors : vectors.with(Math.floor(random() * free), pick(DIRECTIONS));
      if (random() < 0.25) changed[Math.floor(random() * free)] = pick(DIRECTIONS);
      const points = pointsOf(changed);
      const found = clutterOf(points, geometry, initial);
      if (found < best.clutter) best = { points, clutter: found };
      if (found < clutter - 0.15 * size * (1 - move / moves) ** 3 * Math.log(random()))
        [vectors, clutter] = [changed, found];
    }
  }
  return best.points;
}
