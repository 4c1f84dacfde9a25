export type Point = readonly [x: number, y: number];

/** A cubic Bézier curve. */
export type Curve = readonly [Point, Point, Point, Point];

export const mix = (a: Point, b: Point, t: number): Point => [
  a[0] + t * (b[0] - a[0]),
  a[1] + t * (b[1] - a[1]),
];

export const mean = (points: readonly Point[]): Point =>
  points.reduce((sum, point, i) => mix(sum, point, 1 / (i + 1)));

export const pointOn = (curve: Curve, t: number): Point => section(curve, t, t)[0];

export const samples = (curve: Curve): Point[] =>
  Array.from({ length: 61 }, (_, i) => pointOn(curve, i / 60));

export const straight = (a: Point, b: Point): Curve => bent(a, b, 0);

export function isStraight([a, b, c, d]: Curve): boolean {
  const isAt = ([x, y]: Point, t: number): boolean =>
    Math.hypot(x - mix(a, d, t)[0], y - mix(a, d, t)[1]) < 0.01;
  return isAt(b, 1 / 3) && isAt(c, 2 / 3);
}

/** The part of a curve between two values of its parameter. */
export function section([a, b, c, d]: Curve, from: number, to: number): Curve {
  const blossom = (r: number, s: number, t: number): Point =>
    mix(mix(mix(a, b, r), mix(b, c, r), s), mix(mix(b, c, r), mix(c, d, r), s), t);
  return [blossom(from, from, from), blossom(from, from, to), blossom(from, to, to), blossom(to, to, to)];
}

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
