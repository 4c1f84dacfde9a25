import type { Point } from './placement.js';

/** A cubic Bézier curve. */
export type Curve = readonly [Point, Point, Point, Point];

export const mix = (a: Point, b: Point, t: number): Point => [
  a[0] + t * (b[0] - a[0]),
  a[1] + t * (b[1] - a[1]),
];

export const mean = (points: readonly Point[]): Point =>
  points.reduce((sum, point, i) => mix(sum, point, 1 / (i + 1)));

export function pointOn([a, b, c, d]: Curve, t: number): Point {
  return mix(mix(mix(a, b, t), mix(b, c, t), t), mix(mix(b, c, t), mix(c, d, t), t), t);
}

export const samples = (curve: Curve): Point[] =>
  Array.from({ length: 61 }, (_, i) => pointOn(curve, i / 60));

/** An arc between two points that leans sideways by a share of their distance. */
export function bent(a: Point, b: Point, share: number): Curve {
  const aside = ([x, y]: Point): Point => [x + share * (b[1] - a[1]), y - share * (b[0] - a[0])];
  return [a, aside(mix(a, b, 1 / 3)), aside(mix(a, b, 2 / 3)), b];
}

/** An arc between two points that leans away from a third. */
export function bulge(a: Point, b: Point, from: Point): Curve {
  const side = (from[0] - a[0]) * (b[1] - a[1]) - (from[1] - a[1]) * (b[0] - a[0]);
  return bent(a, b, side > 0 ? -0.18 : 0.18);
}
