import { pointOn, samples, type Curve } from './curves.js';
import { boxOf, FONT_SIZE, overlap, widthOfText, type Box, type Point, type TextShape } from './picture.js';

const ALONG = [0.5, 0.4, 0.6, 0.3, 0.7, 0.22, 0.78];

/** Finds places for labels where they cover no vertex and no other label, and as few lines as can be. */
export class LabelPlacer {
  private readonly lines: Point[];

  constructor(
    private readonly taken: Box[],
    curves: readonly Curve[],
  ) {
    this.lines = curves.flatMap(samples);
  }

  /** Beside one of these curves: its index and the label, or nothing if there is no room. */
  beside(curves: readonly Curve[], text: string, style: string): [number, TextShape] | undefined {
    const [halfWidth, halfHeight] = [widthOfText(text) / 2 + 3, FONT_SIZE / 2 + 3];
    const spots = curves.flatMap((curve) =>
      ALONG.flatMap((t) => {
        const [[x, y], [u, v]] = [pointOn(curve, t), pointOn(curve, t + 0.01)];
        const length = Math.hypot(u - x, v - y) || 1;
        const [nx, ny] = [(v - y) / length, (x - u) / length];
        const away = Math.abs(nx) * halfWidth + Math.abs(ny) * halfHeight + 1;
        return [1, -1].map((side): Point => [x + side * away * nx, y + side * away * ny]);
      }),
    );
    const [index, shape] = this.at(spots, text, style, 2 * ALONG.length) ?? [];
    return shape && [Math.floor(index! / (2 * ALONG.length)), shape];
  }

  /** At one of these spots. Within each `period` of them, the earlier are better. */
  at(
    spots: readonly Point[],
    text: string,
    style: string,
    period = spots.length,
  ): [number, TextShape] | undefined {
    let best: { index: number; cost: number; shape: TextShape } | undefined;
    spots.forEach((at, index) => {
      const shape: TextShape = { kind: 'text', style, at, text };
      const [left, top, right, bottom] = boxOf(shape);
      if (this.taken.some((box) => overlap(box, [left - 2, top, right + 2, bottom]))) return;
      const covered = this.lines.reduce(
        (count, [x, y]) => count + +(x > left && x < right && y > top && y < bottom),
        0,
      );
      const cost = covered + 0.05 * (index % period);
      if (!best || cost < best.cost) best = { index, cost, shape };
    });
    if (best) this.taken.push(boxOf(best.shape));
    return best && [best.index, best.shape];
  }
}
