import type { Geometry } from './geometry.js';
import type { Point } from './picture.js';

/** How hard a drawing is to read. Coordinates are in units of a side, and y grows downwards. */
export function clutterOf(points: readonly Point[], { sides, squares }: Geometry, initial: number): number {
  let clutter = 0;
  const cross = (a: Point, b: Point, c: Point): number =>
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  for (let i = 0; i < points.length; i++) {
    const [x, y] = points[i];
    for (let j = 0; j < i; j++) {
      const squared = (x - points[j][0]) ** 2 + (y - points[j][1]) ** 2;
      if (squared < 0.3) clutter += 400 * (0.3 - squared) ** 2 + (squared < 0.03 ? 100 : 0);
    }
    // Nothing should lie left of the initial vertex, or below it.
    clutter += 1.5 * (Math.max(0, points[initial][0] - x) + Math.max(0, y - points[initial][1]));
  }
  for (let i = 0; i < sides.length; i++) {
    const { from, to } = sides[i];
    if (from === to) continue;
    const a = points[from];
    const b = points[to];
    const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
    const squared = dx * dx + dy * dy + 1e-9;
    clutter +=
      0.5 * Math.max(1, squared) ** 0.75 +
      (Math.abs(dx * dy) > 1e-6 ? 0.25 : 0) +
      (dx < -1e-6 || dy > 1e-6 ? 0.1 : 0);
    for (let vertex = 0; vertex < points.length; vertex++) {
      const along = ((points[vertex][0] - a[0]) * dx + (points[vertex][1] - a[1]) * dy) / squared;
      if (along > 0.01 && along < 0.99 && cross(a, b, points[vertex]) ** 2 < 0.025 * squared) clutter += 14;
    }
    for (let j = 0; j < i; j++) {
      const c = points[sides[j].from];
      const d = points[sides[j].to];
      if (cross(a, b, c) * cross(a, b, d) < -1e-9 && cross(c, d, a) * cross(c, d, b) < -1e-9) clutter += 0.8;
    }
  }
  for (const {
    sides: [first, , second],
  } of squares) {
    const area = Math.abs(
      cross(points[sides[first].from], points[sides[first].to], points[sides[second].to]),
    );
    if (first !== second && area < 0.3) clutter += 20 * (0.3 - area);
  }
  const extent = (axis: number): number =>
    Math.max(...points.map((point) => point[axis])) - Math.min(...points.map((point) => point[axis]));
  return clutter + 0.4 * extent(1) + 0.3 * extent(0);
}
