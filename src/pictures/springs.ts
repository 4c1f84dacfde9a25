import type { Graphviz } from '../sinks/graphviz/graphviz.js';
import type { Geometry } from './geometry.js';
import type { Point } from './picture.js';

/**
 * Positions for the vertices, in units of one side. Graphviz finds them from the lengths of sides and
 * diagonals; the result is then turned to lie along the axes, with the initial vertex at the bottom left.
 */
export async function springLayout(
  graphviz: Graphviz,
  { vertices, sides, squares }: Geometry,
  initial: number,
): Promise<Point[]> {
  const spring = (a: number, b: number, length: number): string[] =>
    a === b ? [] : [`${a} -- ${b} [len=${length}]`];
  const edges = [
    ...sides.flatMap(({ from, to }) => spring(from, to, 1)),
    ...squares.flatMap(({ sides: [a, b, c] }) => [
      ...spring(sides[a].from, sides[b].to, Math.SQRT2),
      ...spring(sides[a].to, sides[c].to, Math.SQRT2),
    ]),
  ];
  const layouts: Point[][] = [];
  for (const start of [1, 2, 3, 4]) {
    const dot = `graph { start=${start}; ${[...vertices.keys(), ...edges].join('; ')} }`;
    const { objects = [] } = JSON.parse(await graphviz(dot, { engine: 'neato', format: 'json0' })) as {
      objects?: { pos: string }[];
    };
    layouts.push(
      objects.map(({ pos }) => pos.split(',').map((points) => Number(points) / 72) as unknown as Point),
    );
  }
  const points = layouts.reduce((best, layout) =>
    closestPair(layout) > closestPair(best) + 0.01 ? layout : best,
  );
  const spread = Math.min(2, Math.max(1, 0.6 / closestPair(points)));
  return orient(
    points.map(([x, y]) => [spread * x, spread * y]),
    sides,
    Math.max(initial, 0),
  );
}

function closestPair(points: Point[]): number {
  let closest = Infinity;
  points.forEach(([x, y], i) =>
    points.slice(0, i).forEach(([u, v]) => (closest = Math.min(closest, Math.hypot(x - u, y - v)))),
  );
  return closest;
}

function orient(points: Point[], sides: Geometry['sides'], initial: number): Point[] {
  // Four times an angle is the same for all four directions along the axes.
  const angles = sides
    .filter(({ from, to }) => from !== to)
    .map(({ from, to }) => 4 * Math.atan2(points[to][1] - points[from][1], points[to][0] - points[from][0]));
  const total = (wave: (angle: number) => number): number =>
    angles.reduce((sum, angle) => sum + wave(angle), 0);
  const turn = -Math.atan2(total(Math.sin), total(Math.cos)) / 4;
  const turned = points.map(([x, y]): Point => [
    x * Math.cos(turn) - y * Math.sin(turn),
    x * Math.sin(turn) + y * Math.cos(turn),
  ]);
  const extent = (axis: 0 | 1): number =>
    Math.max(...turned.map((p) => p[axis])) - Math.min(...turned.map((p) => p[axis]));
  const wide = extent(1) > extent(0) + 0.05 ? turned.map(([x, y]): Point => [y, x]) : turned;
  const mean = (axis: 0 | 1): number => wide.reduce((sum, point) => sum + point[axis], 0) / wide.length;
  const [flipX, flipY] = [wide[initial][0] > mean(0), wide[initial][1] < mean(1)];
  return wide.map(([x, y]) => [flipX ? -x : x, flipY ? -y : y]);
}
