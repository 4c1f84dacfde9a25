import { isStraight, pointOn, samples, type Curve } from './curves.js';
import { boxOf, FONT_SIZE, overlap, widthOfText, type Box, type Point, type TextShape } from './picture.js';

const ALONG = [0.5, 0.4, 0.6, 0.3, 0.7, 0.22, 0.78];
/** Another line this near to the label of a line could be taken for the one that it names. */
const CLEARANCE = 7;

/** A place for a label, and what speaks against it apart from the lines that it would cover. */
interface Spot {
  shape: TextShape;
  cost: number;
  /** The line that it names. */
  own?: Curve;
}

/** Finds places for labels where they cover no vertex and no other label, and as few lines as can be. */
export class LabelPlacer {
  private readonly lines: { curve: Curve; points: Point[] }[];

  constructor(
    private readonly taken: Box[],
    curves: readonly Curve[],
  ) {
    this.lines = curves.map((curve) => ({ curve, points: samples(curve) }));
  }

  /**
   * For one of these curves: its index and the label, or nothing if there is no room. A label goes beside a straight line.
   * A bent one has a neighbour between the same ends, so its label goes on it.
   */
  along(curves: readonly Curve[], text: string, style: string): [number, TextShape] | undefined {
    const [halfWidth, halfHeight] = [widthOfText(text) / 2 + 3, FONT_SIZE / 2 + 3];
    const spots = curves.flatMap((own) =>
      ALONG.flatMap((t, rank): Spot[] => {
        const [[x, y], [u, v]] = [pointOn(own, t), pointOn(own, t + 0.01)];
        const spot = (at: Point, isOnLine?: true): Spot => ({
          shape: { kind: 'text', style, at, text, isOnLine },
          cost: 0.1 * rank,
          own,
        });
        if (!isStraight(own)) return [spot([x, y], true)];
        const length = Math.hypot(u - x, v - y) || 1;
        const [nx, ny] = [(v - y) / length, (x - u) / length];
        const away = Math.abs(nx) * halfWidth + Math.abs(ny) * halfHeight + 1;
        return [spot([x + away * nx, y + away * ny]), spot([x - away * nx, y - away * ny])];
      }),
    );
    const best = this.choose(spots);
    return best && [curves.indexOf(best.own!), best.shape];
  }

  /** At one of these points, of which the earlier are better. */
  at(points: readonly Point[], text: string, style: string): TextShape | undefined {
    return this.choose(
      points.map((at, rank) => ({ shape: { kind: 'text', style, at, text }, cost: 0.05 * rank })),
    )?.shape;
  }

  private choose(spots: readonly Spot[]): Spot | undefined {
    let best: Spot | undefined;
    for (const spot of spots) {
      const [left, top, right, bottom] = boxOf(spot.shape);
      if (this.taken.some((box) => overlap(box, [left - 2, top, right + 2, bottom]))) continue;
      const cost = spot.cost + this.linesAt(spot, 0) + (spot.own ? this.linesAt(spot, CLEARANCE) / 4 : 0);
      if (!best || cost < best.cost) best = { ...spot, cost };
    }
    if (best) this.taken.push(boxOf(best.shape));
    return best;
  }

  /** How much of other lines lies within a margin around a label. */
  private linesAt({ shape, own }: Spot, margin: number): number {
    const [left, top, right, bottom] = boxOf(shape);
    let count = 0;
    for (const { curve, points } of this.lines) {
      if (curve === own) continue;
      for (const { 0: x, 1: y } of points)
        count += +(x > left - margin && x < right + margin && y > top - margin && y < bottom + margin);
    }
    return count;
  }
}
