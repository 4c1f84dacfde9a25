import type { Graphviz } from '../sinks/graphviz/graphviz.js';
import type { Curve } from './curves.js';
import { widthOfText, type NodeShape, type Point } from './picture.js';

/** A picture is a tenth larger than Graphviz makes it. */
const PIXELS_PER_INCH = 79;

/** What is used of Graphviz's JSON. Sizes are in inches, and positions in points with y upwards. */
interface Layouted {
  objects?: { pos: string; width: string; height: string }[];
  edges?: { id: string; pos: string; lp?: string }[];
}

export interface LaidOutEdge {
  id: number;
  /** Of a spline that ends where the arrowhead begins. */
  controls: Point[];
  tip: Point;
  label?: Point;
}

const pointOf = (text: string): Point =>
  text.split(',').map((value, axis) => (axis === 0 ? 1.1 : -1.1) * Number(value)) as unknown as Point;

/** The width of a node with this text, as DOT wants it. */
export const inchesFor = (text: string): number => (widthOfText(text) + 14) / PIXELS_PER_INCH;

export const splineThrough = (controls: readonly Point[]): Curve[] =>
  Array.from(
    { length: (controls.length - 1) / 3 },
    (_, i) => controls.slice(3 * i, 3 * i + 4) as unknown as Curve,
  );

/** The nodes of a directed graph, in the order of its text, and its edges, whose ids are numbers. */
export async function layOut(
  graphviz: Graphviz,
  dot: string,
): Promise<{ nodes: Pick<NodeShape, 'kind' | 'at' | 'width' | 'height'>[]; edges: LaidOutEdge[] }> {
  const { objects = [], edges = [] } = JSON.parse(await graphviz(dot, { format: 'json0' })) as Layouted;
  return {
    nodes: objects.map(({ pos, width, height }) => ({
      kind: 'node',
      at: pointOf(pos),
      width: PIXELS_PER_INCH * Number(width),
      height: PIXELS_PER_INCH * Number(height),
    })),
    edges: edges.map(({ id, pos, lp }) => {
      const [tip, ...controls] = pos.split(/[ ;]+/).map((point) => pointOf(point.replace('e,', '')));
      return { id: Number(id), controls, tip, label: lp ? pointOf(lp) : undefined };
    }),
  };
}
